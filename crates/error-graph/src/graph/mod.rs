//! Error graphs, in their three forms.

mod cells;
mod list;
mod models;
mod patterns;

pub use cells::CellModel;
use codes_core::progress::{Cancelled, Meter};
use codes_core::{Error, ParameterError};
pub use list::EdgeList;
pub use models::{Drift, StuckCell};
pub use patterns::{ErrorPattern, PatternKind};

use self::cells::Cells;
use self::list::Listed;
use self::patterns::Patterns;
use crate::space::{self, Layout, Space};

/// The errors that can strike words of n cells with q levels each (Section II). An edge leads from
/// a stored word to the word that is read instead, and weighs as much as that error matters.
///
/// An undirected edge is two errors, one in each direction, and counts as two.
#[derive(Clone, Debug)]
pub struct ErrorGraph {
    pub(crate) space: Space,
    form: Form,
    weighted: bool,
}

#[derive(Clone, Debug)]
enum Form {
    Cells(Cells),
    Patterns(Patterns),
    Listed(Listed),
}

/// Which edges of a word are meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Out,
    In,
}

/// Asks every few milliseconds of visits whether to go on.
pub struct Poll<'a> {
    meter: &'a Meter<'a>,
    period: u64,
    left: u64,
}

impl Poll<'_> {
    /// A word is about to be visited.
    #[inline]
    pub fn tick(&mut self) -> Result<(), Cancelled> {
        self.left -= 1;
        if self.left > 0 {
            return Ok(());
        }
        self.left = self.period;
        self.meter.advance(0)
    }
}

/// Sums of probabilities that are this close to 1 are 1.
const ROUNDING: f64 = 1e-12;

fn check_weight(weight: f64) -> Result<(), ParameterError> {
    if (0.0..=ErrorGraph::MAX_WEIGHT).contains(&weight) {
        return Ok(());
    }
    let rule = match weight < 0.0 {
        true => "a weight cannot be negative".into(),
        false => format!("a weight is a number from 0 to {:e}", ErrorGraph::MAX_WEIGHT),
    };
    Err(ParameterError::invalid("weight", format_args!("{weight:?}"), rule))
}

impl ErrorGraph {
    /// The most words, qⁿ: 22 bits, or 11 cells of four levels.
    pub const MAX_WORDS: usize = space::MAX_WORDS;
    /// The most levels of a cell.
    pub const MAX_ALPHABET: u64 = space::MAX_ALPHABET;
    /// The largest weight of an edge, of a transition, and of a whole graph of cells.
    pub const MAX_WEIGHT: f64 = 1e280;
    /// The most error patterns.
    pub const MAX_PATTERNS: usize = 1 << 20;

    /// Words of `n` cells that all fail like `cell`, each on its own. An edge weighs the product
    /// over its cells, and none is stored.
    ///
    /// # Errors
    ///
    /// As for [`Self::from_cells`].
    pub fn from_cell(n: usize, cell: &CellModel) -> Result<Self, Error> {
        let space = Space::new(n, cell.alphabet())?;
        Ok(Self::new(space, Form::Cells(Cells::new(space, vec![cell.matrix()?; n])?)))
    }

    /// The same with a model for each position.
    ///
    /// # Errors
    ///
    /// If there are no cells, their alphabets differ, or they make more than [`Self::MAX_WORDS`]
    /// words or [`Self::MAX_WEIGHT`]; or if a level has no weight of staying and its other weights
    /// add up to more than 1.
    pub fn from_cells(cells: &[CellModel]) -> Result<Self, Error> {
        let q = cells.first().map_or(2, CellModel::alphabet);
        if let Some(other) = cells.iter().find(|cell| cell.alphabet() != q) {
            let rule = format!("all cells need the same number of levels, and the first has {q}");
            return Err(ParameterError::invalid("q", other.alphabet(), rule).into());
        }
        let space = Space::new(cells.len(), q)?;
        let matrices = cells.iter().map(CellModel::matrix).collect::<Result<_, _>>()?;
        Ok(Self::new(space, Form::Cells(Cells::new(space, matrices)?)))
    }

    /// Each of `patterns` can strike each word of `n` cells (Section IV). No edge is stored. The
    /// graph is weighted if a pattern has a weight.
    ///
    /// # Errors
    ///
    /// If a pattern is repeated, changes nothing, or does not suit `n`, `q` and `kind`; or beyond
    /// [`Self::MAX_WORDS`], [`Self::MAX_ALPHABET`] or [`Self::MAX_PATTERNS`].
    pub fn from_patterns(
        n: usize,
        q: u64,
        kind: PatternKind,
        patterns: impl IntoIterator<Item = ErrorPattern>,
    ) -> Result<Self, Error> {
        let (space, mut weighted) = (Space::new(n, q)?, false);
        let patterns = patterns.into_iter().inspect(|pattern| weighted |= pattern.is_weighted());
        let form = Form::Patterns(Patterns::new(space, kind, patterns)?);
        Ok(Self { space, form, weighted })
    }

    /// The graph with exactly these edges.
    pub fn from_edges(edges: &EdgeList) -> Self {
        Self::new(edges.space(), Form::Listed(Listed::new(edges)))
    }

    fn new(space: Space, form: Form) -> Self {
        Self { space, form, weighted: true }
    }

    /// The same edges, each of weight 1. A design for this graph misses the fewest errors.
    #[must_use]
    pub fn unweighted(&self) -> Self {
        let form = match &self.form {
            Form::Cells(cells) => Form::Cells(cells.unweighted()),
            Form::Patterns(patterns) => Form::Patterns(patterns.unweighted()),
            Form::Listed(listed) => Form::Listed(listed.unweighted()),
        };
        Self { space: self.space, form, weighted: false }
    }

    /// The number of cells in a word.
    pub fn word_len(&self) -> usize {
        self.space.len
    }

    /// The number of levels of a cell.
    pub fn word_alphabet(&self) -> u64 {
        self.space.q as u64
    }

    /// The number of edges.
    pub fn edge_count(&self) -> u64 {
        self.total(|weight| f64::from(weight > 0.0)) as u64
    }

    /// The sum of the weights of all edges.
    pub fn total_weight(&self) -> f64 {
        self.total(|weight| weight)
    }

    fn total(&self, measure: fn(f64) -> f64) -> f64 {
        match &self.form {
            Form::Cells(cells) => cells.total(measure),
            Form::Patterns(patterns) => patterns.total(measure),
            Form::Listed(listed) => listed.total(measure),
        }
    }

    /// The edges that visiting all words in one way has to try.
    pub(crate) fn tried_edges(&self) -> u64 {
        match &self.form {
            Form::Patterns(patterns) => patterns.count() as u64 * self.space.size() as u64,
            Form::Listed(listed) => listed.count() as u64,
            Form::Cells(_) => self.edge_count(),
        }
    }

    /// About how many steps [`Self::visit`] takes in both ways together.
    pub(crate) fn visit_steps(&self) -> u64 {
        // Designs depend on these costs, since a search stops after a fixed number of steps.
        const STEPS_PER_CALL: u64 = 60;
        let steps_per_edge = if matches!(self.form, Form::Patterns(_)) { 4 } else { 2 };
        STEPS_PER_CALL + steps_per_edge * self.tried_edges() / self.space.size() as u64
    }

    pub(crate) fn poll<'a>(&self, meter: &'a Meter) -> Poll<'a> {
        const STEPS_PER_POLL: u64 = 1 << 23;
        let period = STEPS_PER_POLL.div_ceil(self.visit_steps());
        Poll { meter, period, left: period }
    }

    /// About how many steps [`Self::gather`] takes for this many members.
    pub(crate) fn gather_steps(&self, members: usize) -> u64 {
        let visits = members as u64 * self.visit_steps() / 2 + self.space.size() as u64;
        match &self.form {
            Form::Cells(cells) => cells.gather_steps().min(visits),
            _ => visits,
        }
    }

    /// Calls `each` with the other end and the weight of each edge of `word`. It may also be
    /// called with `word` itself.
    #[inline]
    pub(crate) fn visit(&self, word: usize, way: Way, mut each: impl FnMut(usize, f64)) {
        match &self.form {
            Form::Cells(cells) => cells.visit(word, way, &mut each),
            Form::Patterns(patterns) => patterns.visit(word, way, each),
            Form::Listed(listed) => listed.visit(word, way, each),
        }
    }

    /// For each word, the weight of its edges in one `way` to those `members` whose data differs
    /// from its own. Only sums are formed, so the smallest weights stay accurate.
    pub(crate) fn gather(
        &self,
        layout: Layout,
        members: &[u32],
        way: Way,
        meter: &Meter,
    ) -> Result<Vec<f64>, Cancelled> {
        let mut sums = vec![0.0; self.space.size()];
        if let Form::Cells(cells) = &self.form
            && cells.gather_steps() == self.gather_steps(members.len())
        {
            members.iter().for_each(|&member| sums[member as usize] = 1.0);
            return meter.advance(0).map(|()| cells.gather(layout, sums, way));
        }
        let back = if way == Way::Out { Way::In } else { Way::Out };
        let mut poll = self.poll(meter);
        for &member in members {
            poll.tick()?;
            let own = layout.group(member as usize / layout.checks.size());
            self.visit(member as usize, back, |word, weight| {
                if !own.contains(&word) {
                    sums[word] += weight;
                }
            });
        }
        Ok(sums)
    }

    /// The same for both ways together: the paper's weight of a vertex.
    pub(crate) fn vertex_weights(
        &self,
        layout: Layout,
        members: &[u32],
        meter: &Meter,
    ) -> Result<Vec<f64>, Cancelled> {
        let mut sums = self.gather(layout, members, Way::Out, meter)?;
        let inward = self.gather(layout, members, Way::In, meter)?;
        sums.iter_mut().zip(inward).for_each(|(sum, w)| *sum += w);
        Ok(sums)
    }

    /// The weight of all that can happen to `word`, staying included, if the weights are chances.
    pub(crate) fn outcome_weight(&self, word: usize) -> Option<f64> {
        if !self.weighted {
            return None;
        }
        let staying = match &self.form {
            Form::Cells(cells) => return Some(cells.outcome_weight(word)),
            Form::Patterns(_) => None,
            Form::Listed(listed) => listed.staying(word),
        };
        let mut leaving = 0.0;
        self.visit(word, Way::Out, |_, weight| leaving += weight);
        staying.map(|staying| staying + leaving).or((leaving <= 1.0 + ROUNDING).then_some(1.0))
    }
}
