//! A depth-first search through the lattice of a vote. It branches where reads disagree, and the tree prunes it.

use std::ops::Range;

use tree_code::Prefix;

use super::forest::Side;
use super::lattice::{Edge, Lattice};
use super::vote::first_base;
use crate::align::MAX_LEN;
use crate::decode::codes::Code;
use crate::decode::tuning::{clusters::SELDOM_IN, vote::*};
use crate::format::{Beam, Decoded, ID_LEN, id_places, id_with_mask};
use crate::store::Store;

/// A code, by its number, and whether the cluster is its strand's reverse complement.
pub type Start = (u8, bool);

/// Which start the searches of a cluster favour, by the check bits that they passed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hint {
    pub best: Start,
    passed: u8,
    runner_up: u8,
}

impl Hint {
    fn note(&mut self, start: Start, passed: u8) {
        if start != self.best {
            self.runner_up = self.runner_up.max(passed.min(self.passed));
        }
        if passed > self.passed {
            (self.best, self.passed) = (start, passed);
        }
    }

    pub fn is_clear(&self) -> bool {
        self.passed >= self.runner_up.saturating_add(CLEAR_LEAD)
    }
}

/// Which words a search tries.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Walk {
    /// Those of the vote, from the roots that most messages take.
    Vote,
    /// Those one edit from a single read, from the same roots.
    OneEdit,
    /// That of the best edges from every root, for the share of the clusters that is still `unexplained`.
    AllRoots { unexplained: f32 },
}

/// A path of the search.
#[derive(Clone, Copy)]
struct Path {
    prefix: Prefix,
    node: u16,
    /// What it has lost against the best edges, and whether it has left them.
    loss: u8,
    has_turned: bool,
    /// The bytes of its id, or its index, that have been looked at, and whether they are unknown.
    checked: u8,
    is_foreign: bool,
    /// The odds against it: the other words that are likely to have got as far.
    doubt: f32,
}

/// What the search comes back to: an edge to take, or a node of which only the best one has been.
type Branch = (Path, Option<Edge>);

/// The slots of the table of paths that have been at a node.
const SEEN: usize = 512;

/// The memory of the search, for one thread.
#[derive(Default)]
pub struct Walks {
    pub lattices: [Lattice; 2],
    trail: Trail,
}

struct Trail {
    stack: Vec<Branch>,
    /// The symbols and the message bits of the path at hand, one in each byte.
    word: [u8; 512],
    bits: [u8; 1024],
    /// Hashes of a prefix, a node and the number of the search. Many alignments spell one prefix.
    seen: [u64; SEEN],
    searches: u64,
}

impl Default for Trail {
    fn default() -> Self {
        Self { stack: Vec::new(), word: [0; 512], bits: [0; 1024], seen: [0; SEEN], searches: 0 }
    }
}

const _: () = assert!(MAX_LEN < 512);

/// One search: a code, an orientation and a root.
struct Search<'a> {
    code: &'a Code,
    lattice: &'a mut Lattice,
    trail: &'a mut Trail,
    /// The bases that it may still walk, beyond the path of the best edges.
    budget: usize,
    /// The chance for each base of an error that no other read gives away.
    hidden_errors: f32,
    /// The most check bits that a path has passed.
    passed: usize,
}

impl Walks {
    /// The strand of `members` in one of the `codes` with these `numbers`, and that code's number.
    pub fn decode(
        &mut self,
        (store, members): (&Store, &[Side]),
        (codes, numbers): (&[Code], Range<usize>),
        kind: Walk,
        hint: &mut Hint,
    ) -> Option<(Start, Decoded)> {
        codes_cpu::dispatch!(Avx512, Avx2; |_| {
            let (mut is_filled, mut foreign) = ([false; 2], None);
            let len = members.iter().map(|side| store.len_of(*side as usize / 2)).max().unwrap_or(0);
            let count = if let Walk::AllRoots { .. } = kind { codes[0].walker.roots() } else { STEPS.len() };
            for is_seldom in [false, true] {
                for (root, side) in (0..2 * count).map(|start| (start / 2, start % 2)) {
                    let is_due = |code: &Code| code.is_seldom(side == 1, root) == is_seldom && len >= code.shortest_read();
                    for number in numbers.clone().filter(|&it| is_due(&codes[it])) {
                        if !std::mem::replace(&mut is_filled[side], true) {
                            self.lattices[side].fill(store, members, side == 1);
                        }
                        let start = (number as u8, side == 1);
                        let (found, passed) = self.search(&codes[number], side, root, kind);
                        hint.note(start, passed.min(u8::MAX.into()) as u8);
                        match found {
                            Some((found, false)) => return Some((start, found)),
                            Some((found, true)) => foreign = foreign.or(Some((start, found))),
                            None => {}
                        }
                    }
                }
            }
            foreign
        })
    }

    /// The first word with enough odds, and whether it is foreign, and the check bits that were passed.
    #[inline(always)]
    fn search(
        &mut self,
        code: &Code,
        side: usize,
        root: usize,
        kind: Walk,
    ) -> (Option<(Decoded, bool)>, usize) {
        let (lattice, trail) = (&mut self.lattices[side], &mut self.trail);
        let (budget, doubt, hidden_errors) = match kind {
            Walk::OneEdit if code.is_seldom(side == 1, root) => return (None, 0),
            Walk::Vote if code.is_seldom(side == 1, root) => {
                (0, SELDOM_IN as f32, code.error_rate() as f32)
            }
            // Either orientation, and a quarter of the messages for each further root.
            Walk::Vote | Walk::OneEdit => {
                (STEPS[root], (2 << (2 * root)) as f32, code.error_rate() as f32)
            }
            Walk::AllRoots { unexplained } => {
                (0, 2.0 * code.walker.roots() as f32 * unexplained * LATE_ROOT_DOUBT, 0.0)
            }
        };
        // Reads that agree may be copies of one molecule.
        let hidden_errors = if lattice.ballot.count == 1 {
            hidden_errors
        } else {
            SHARED_ERRORS.min(hidden_errors)
        };
        trail.stack.clear();
        trail.searches += 1;
        let mut search = Search { code, lattice, trail, budget, hidden_errors, passed: 0 };
        let prefix = code.walker.root(root);
        let mut path = Path {
            prefix,
            node: 0,
            loss: 0,
            has_turned: false,
            checked: 0,
            is_foreign: false,
            doubt,
        };
        if kind == Walk::OneEdit {
            return (
                search.edited(path).and_then(|path| Some((search.result(&path, root)?, false))),
                0,
            );
        }
        let (mut foreign, mut edge) = (None, None);
        loop {
            if search.follow(&mut path, edge) {
                let found = search.result(&path, root).map(|found| (found, path.is_foreign));
                if !path.is_foreign {
                    return (found, passed(&path.prefix));
                }
                foreign = found;
            }
            search.passed = search.passed.max(passed(&path.prefix));
            let Some(branch) = search.backtrack() else { return (foreign, search.passed) };
            (path, edge) = branch;
        }
    }
}

#[inline(always)]
fn passed(prefix: &Prefix) -> usize {
    2 * prefix.symbols() - prefix.bits()
}

#[inline(always)]
fn halved(value: f32, times: usize) -> f32 {
    // The floor keeps subnormal numbers away.
    (value * f32::from_bits((127 - times.min(60) as u32) << 23)).max(1e-15)
}

impl Search<'_> {
    /// Takes `first` and then the best edges, and says whether they lead to a whole word.
    #[inline(always)]
    fn follow(&mut self, path: &mut Path, mut first: Option<Edge>) -> bool {
        while path.prefix.symbols() < self.code.inner.shape.strand_len {
            let edge = match first.take() {
                Some(edge) => edge,
                None => {
                    let edge = self.lattice.best(path.node);
                    if edge.is_doubtful && !path.is_foreign {
                        let mark = path.prefix.hash() ^ u64::from(path.node);
                        let stamp = mark.wrapping_add(self.trail.searches << 16);
                        if std::mem::replace(&mut self.trail.seen[mark as usize % SEEN], stamp)
                            == stamp
                        {
                            return false;
                        }
                        self.trail.stack.push((*path, None));
                    }
                    edge
                }
            };
            if !self.take(path, edge) {
                return false;
            }
        }
        self.code.walker.is_whole(&path.prefix)
    }

    /// The path of a single read with one edit undone. Its length tells the kind of edit, and the place
    /// where it leaves the tree lies shortly after that.
    #[inline(always)]
    fn edited(&mut self, mut path: Path) -> Option<Path> {
        let len = self.code.inner.shape.strand_len;
        let advance =
            (self.lattice.ballot.len(0) + 1).checked_sub(len).filter(|&advance| advance <= 2)?;
        path.has_turned = true;
        while path.prefix.symbols() < len {
            self.trail.stack.push((path, None));
            let edge = self.lattice.base_at(path.prefix.symbols());
            if !self.take(&mut path, edge) {
                break;
            }
        }
        for _ in 0..EDIT_REACH {
            let (path, _) = self.trail.stack.pop()?;
            let at = path.prefix.symbols();
            let [read, next] = [at, at + 1].map(|at| first_base(self.lattice.base_at(at).window));
            for base in
                (0..4).filter(|&base| if advance == 2 { base == next } else { base != read })
            {
                let (mut path, edge) = (path, self.lattice.edit(base, at + advance));
                if self.follow(&mut path, Some(edge)) {
                    return Some(path);
                }
            }
        }
        None
    }

    /// The next edge to take.
    #[inline(always)]
    fn backtrack(&mut self) -> Option<Branch> {
        while self.budget > 0 && !self.lattice.is_full() {
            let (path, edge) = self.trail.stack.pop()?;
            if edge.is_some() {
                return Some((path, edge));
            }
            for &edge in self.lattice.others(path.node) {
                if i32::from(path.loss + edge.loss) <= MAX_LOSS {
                    self.trail.stack.push((
                        Path { loss: path.loss + edge.loss, has_turned: true, ..path },
                        Some(edge),
                    ));
                }
            }
        }
        None
    }

    /// Appends the bases of `edge`, and says whether the path is still possible.
    #[inline(always)]
    fn take(&mut self, path: &mut Path, edge: Edge) -> bool {
        let (mut prefix, walker, Trail { word, bits, .. }) =
            (path.prefix, &self.code.walker, &mut *self.trail);
        let (count, mut walked) =
            (usize::from(edge.len).min(self.code.inner.shape.strand_len - prefix.symbols()), 0);
        while walked < count {
            let (base, at, used) =
                (first_base(edge.window >> walked), prefix.symbols(), prefix.bits());
            let Some(value) = walker.step(&mut prefix, base) else { break };
            word[at % 512] = base;
            (bits[used % 1024], bits[(used + 1) % 1024]) = (value & 1, value >> 1);
            walked += 1;
        }
        let doubt = edge.doubt + self.hidden_errors * count as f32;
        // Beyond the message's last bit, no other word branches off.
        let rivals =
            if path.prefix.bits() < 8 * self.code.inner.shape.message_len { doubt } else { 0.0 };
        path.doubt =
            halved(path.doubt * (1.0 + doubt) + rivals, passed(&prefix) - passed(&path.prefix));
        (path.prefix, path.node) = (prefix, edge.to);
        self.budget = self.budget.saturating_sub(walked + 1);
        // Only the best edges may show what is not known yet.
        walked == count && (self.check(path) || !path.has_turned)
    }

    /// Looks at the id or the index as far as `path` has it, and says whether it may be a known one.
    #[inline(always)]
    fn check(&self, path: &mut Path) -> bool {
        let byte = |at: usize| u32::from(self.message_byte(at));
        let shape = &self.code.inner.shape;
        if let Some(ids) = &self.code.ids {
            let places = id_places(shape.message_len);
            while usize::from(path.checked) < ID_LEN
                && !path.is_foreign
                && path.prefix.bits() >= 8 * places[usize::from(path.checked)] + 8
            {
                path.checked += 1;
                let masked = places[..path.checked.into()]
                    .iter()
                    .rev()
                    .fold(0, |id, &at| id << 8 | byte(at));
                path.is_foreign = !ids.has_start(
                    id_with_mask(masked, (byte(0) | byte(1) << 8) as usize),
                    path.checked.into(),
                );
                let gain = (32 - ids.count().ilog2() as usize) / ID_LEN;
                path.doubt = halved(path.doubt, if path.is_foreign { 0 } else { gain });
            }
        } else if let Some(rows) = self.code.rows
            && let fields = shape.fields(1)
            && path.checked == 0
            && path.prefix.bits() >= 8 * fields.index_len
        {
            let index =
                (0..fields.index_len).rev().fold(0, |index, at| index << 8 | byte(at)) as usize;
            (path.checked, path.is_foreign) = (1, (rows..fields.first_header()).contains(&index));
            path.doubt *=
                if path.is_foreign { 1.0 } else { rows as f32 / fields.first_header() as f32 };
        }
        !path.is_foreign
    }

    #[inline(always)]
    fn message_byte(&self, at: usize) -> u8 {
        let bits = self.trail.bits.as_chunks().0[at];
        (u64::from_le_bytes(bits).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8
    }

    /// The word of a whole `path`, if its odds suffice.
    #[inline(always)]
    fn result(&self, path: &Path, root: usize) -> Option<Decoded> {
        let (shape, odds) = (&self.code.inner.shape, 1.0 / f64::from(path.doubt));
        (odds >= Beam::ROW_ODDS).then(|| Decoded {
            message: (0..shape.message_len).map(|at| self.message_byte(at)).collect(),
            word: self.trail.word[..shape.strand_len].to_vec(),
            root: Some(root),
            odds,
            independent_odds: odds,
        })
    }
}
