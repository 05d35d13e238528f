//! What a code misses.

use codes_core::progress::{Cancelled, Meter, Progress};
use codes_core::{Error, ParameterError};

use crate::graph::Way;
use crate::space::Layout;
use crate::{CheckCode, ErrorGraph};

pub const MAX_EDGES: u64 = 40_000_000_000;

/// The errors that turn one codeword into another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Evaluation {
    /// Their number.
    pub undetected_edges: u64,
    /// The sum of their weights. The paper calls it the probability of undetected errors, and the
    /// methods make it small.
    pub undetected_weight: f64,
    /// The paper's "detected errors", from 0 to 1: the share of all other edges in the graph, even
    /// of those that start at no codeword.
    pub detected_share: f64,
    /// The chance that a uniformly chosen codeword is read as another. The weights that leave a
    /// word, with that of staying, are scaled to add up to 1.
    ///
    /// `None` if the graph is unweighted, or if a codeword has no weight of staying and its other
    /// weights add up to more than 1.
    pub undetected_probability: Option<f64>,
}

/// One error.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// The word that was stored.
    pub from: Vec<u8>,
    /// The word that is read.
    pub to: Vec<u8>,
    /// Its weight.
    pub weight: f64,
}

impl ErrorGraph {
    /// How well `code` detects these errors. For a graph of cells the time grows with the number
    /// of words, not of edges.
    ///
    /// # Errors
    ///
    /// If the codewords are not this graph's words, or a graph of patterns has to try more than
    /// [`Designer::MAX_EDGES`](crate::Designer::MAX_EDGES) edges.
    pub fn evaluate(&self, code: &CheckCode) -> Result<Evaluation, Error> {
        let codewords = self.codewords_of(code)?;
        self.check_edges(self.gather_steps(codewords.len()) / 2)?;
        Ok(self.evaluation(code.layout, &codewords, Progress::NONE)?)
    }

    /// The errors that `code` misses, in lexicographic order.
    ///
    /// # Errors
    ///
    /// If the codewords are not this graph's words, or more than
    /// [`Designer::MAX_EDGES`](crate::Designer::MAX_EDGES) edges leave them.
    pub fn undetected(
        &self,
        code: &CheckCode,
    ) -> Result<impl Iterator<Item = Edge> + use<'_>, Error> {
        let codewords = self.codewords_of(code)?;
        self.check_edges(self.tried_edges() / self.space.size() as u64 * codewords.len() as u64)?;
        let mut is_codeword = vec![false; self.space.size()];
        codewords.iter().for_each(|&word| is_codeword[word as usize] = true);
        Ok(codewords.into_iter().flat_map(move |from| {
            let (from, space, mut ends) = (from as usize, self.space, Vec::new());
            self.visit(from, Way::Out, |to, weight| {
                if to != from && is_codeword[to] {
                    ends.push((to, weight));
                }
            });
            ends.sort_by_key(|end| end.0);
            let edge =
                move |(to, weight)| Edge { from: space.word(from), to: space.word(to), weight };
            ends.into_iter().map(edge)
        }))
    }

    fn codewords_of(&self, code: &CheckCode) -> Result<Vec<u32>, Error> {
        let (ours, theirs) = (self.space, code.layout.words);
        if ours == theirs {
            return Ok(code.numbers().collect());
        }
        let value = format_args!("{} cells of {} levels", theirs.len, theirs.q);
        let rule = format!("the graph has {} cells of {} levels", ours.len, ours.q);
        Err(ParameterError::invalid("code", value, rule).into())
    }

    pub(crate) fn check_edges(&self, edges: u64) -> Result<(), Error> {
        if edges <= MAX_EDGES {
            return Ok(());
        }
        let rule = format!("there are {edges} edges to try, and the limit is {MAX_EDGES}");
        let error = ParameterError::invalid("n", self.space.len, rule);
        Err(error.with_hint("use fewer cells, or leave out the rarest errors").into())
    }

    pub(crate) fn evaluation(
        &self,
        layout: Layout,
        codewords: &[u32],
        progress: Progress,
    ) -> Result<Evaluation, Cancelled> {
        // Three passes over the edges of the codewords.
        let meter = progress.meter("scoring", 3);
        let undetected_edges =
            self.unweighted().undetected_weight(layout, codewords, &meter)? as u64;
        meter.advance(1)?;
        let missed = self.gather(layout, codewords, Way::Out, &meter)?;
        meter.advance(1)?;
        let mut poll = self.poll(&meter);
        let chance = |&word: &u32| {
            let share = |all: f64| if all > 0.0 { missed[word as usize] / all } else { 0.0 };
            poll.tick().map(|()| self.outcome_weight(word as usize).map(share))
        };
        let chances = codewords.iter().map(chance).sum::<Result<Option<f64>, _>>()?;
        meter.advance(1)?;
        Ok(Evaluation {
            undetected_edges,
            undetected_weight: codewords.iter().map(|&word| missed[word as usize]).sum(),
            detected_share: 1.0 - undetected_edges as f64 / self.edge_count().max(1) as f64,
            undetected_probability: chances.map(|sum| sum / codewords.len() as f64),
        })
    }

    pub(crate) fn undetected_weight(
        &self,
        layout: Layout,
        codewords: &[u32],
        meter: &Meter,
    ) -> Result<f64, Cancelled> {
        let missed = self.gather(layout, codewords, Way::Out, meter)?;
        Ok(codewords.iter().map(|&word| missed[word as usize]).sum())
    }
}
