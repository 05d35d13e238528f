//! A beam search down the tree along a [`Profile`].
//!
//! The decoder of `tree-code` gives the odds of whole words within one placing of the reads. A contig has
//! many placings to weigh against each other and against being foreign, and may show only a strand's
//! start. So here a path's weight is absolute: its likelihood over that of a random strand.

use tree_code::{Prefix, Prior, Walker};

use super::profile::{Cell, Profile};
use crate::decode::tuning::judge::PATIENCE;

/// How many paths a pass keeps.
#[derive(Clone, Copy)]
pub struct Effort {
    pub width: usize,
    /// The least weight, as a share of the heaviest and in itself.
    pub depth: f64,
    pub floor: f64,
    /// Each blank cell makes so many paths of one, and lowers the floor by as much.
    pub blank_paths: f64,
}

#[derive(Clone, Copy)]
struct Path {
    prefix: Prefix,
    weight: f64,
    /// That of the prior.
    state: u64,
    /// The next cell.
    cell: usize,
    /// Its parent's place in the trace, and its last base.
    parent: u32,
    base: u8,
}

/// A path that was kept. One without a parent holds a root in place of a base.
#[derive(Clone, Copy)]
struct Step {
    parent: Option<u32>,
    base: u8,
    weight: f32,
}

/// The bases of a path, and the whole bytes of its message.
#[derive(Clone)]
pub struct Spelling {
    pub root: usize,
    pub word: Vec<u8>,
    pub message: Vec<u8>,
    pub weight: f64,
}

/// The memory of the search, for one thread.
#[derive(Default)]
pub struct Search {
    paths: Vec<Path>,
    children: Vec<Path>,
    trace: Vec<Step>,
    /// Where each level starts in the trace.
    levels: Vec<usize>,
    /// The weight that the dropped paths are expected to have reached.
    pub lost: f64,
}

impl Search {
    /// Follows `profile` for `len` bases, from the `roots` with their weights.
    pub fn run(
        &mut self,
        (walker, prior): (&Walker, &dyn Prior),
        roots: impl Iterator<Item = (usize, f64)>,
        profile: &Profile,
        len: usize,
        mut effort: Effort,
    ) {
        let start = |(root, weight): (usize, f64)| Path {
            prefix: walker.root(root),
            weight,
            state: 0,
            cell: 0,
            parent: 0,
            base: root as u8,
        };
        self.paths.clear();
        self.paths.extend(roots.take(walker.roots()).map(start));
        (self.lost, self.trace, self.levels) =
            (0.0, cleared(&mut self.trace), cleared(&mut self.levels));
        self.record();
        while self.levels.len() <= len && !self.paths.is_empty() {
            if profile.cells.get(self.levels.len() - 1).is_some_and(|cell| cell.is_blank()) {
                effort.floor /= effort.blank_paths;
            }
            let heaviest = self.paths.iter().map(|path| path.weight).fold(0.0, f64::max);
            let (least, first) =
                (effort.floor.max(effort.depth * heaviest), self.trace.len() - self.paths.len());
            let mut brood =
                Brood { walker, prior, least, lost: 0.0, children: cleared(&mut self.children) };
            for (path, parent) in self.paths.iter().zip(first as u32..) {
                brood.expand(&Path { parent, ..*path }, &profile.cells);
            }
            let Brood { mut children, lost, .. } = brood;
            if children.len() > effort.width {
                children.select_nth_unstable_by(effort.width, |a, b| b.weight.total_cmp(&a.weight));
            }
            self.lost += lost
                + children
                    .drain(effort.width.min(children.len())..)
                    .map(|it| it.weight)
                    .sum::<f64>();
            if PATIENCE * children.iter().map(|it| it.weight).sum::<f64>() < self.lost {
                children.clear();
            }
            self.children = std::mem::replace(&mut self.paths, children);
            self.record();
        }
    }

    fn record(&mut self) {
        let is_root = self.levels.is_empty();
        self.levels.push(self.trace.len());
        let step = |path: &Path| Step {
            parent: (!is_root).then_some(path.parent),
            base: path.base,
            weight: path.weight as f32,
        };
        self.trace.extend(self.paths.iter().map(step));
    }

    /// The whole words that the last run ended with: each one's place, its weight, and its next cell.
    pub fn words(&self, walker: &Walker) -> impl Iterator<Item = (usize, f64, usize)> {
        let places = (self.trace.len() - self.paths.len()..).zip(&self.paths);
        places
            .filter(|(_, path)| walker.is_whole(&path.prefix))
            .map(|(place, it)| (place, it.weight, it.cell))
    }

    /// The places and the weights of the paths that were kept at each level.
    pub fn levels(&self) -> impl DoubleEndedIterator<Item = Vec<(usize, f64)>> {
        (0..self.levels.len()).map(|level| {
            let places =
                self.levels[level]..self.levels.get(level + 1).copied().unwrap_or(self.trace.len());
            places.map(|place| (place, f64::from(self.trace[place].weight))).collect()
        })
    }

    pub fn spell(&self, walker: &Walker, (place, weight): (usize, f64)) -> Spelling {
        let steps = std::iter::successors(Some(self.trace[place]), |step| {
            Some(self.trace[step.parent? as usize])
        });
        let mut word = Vec::from_iter(steps.map(|step| step.base));
        let root = word.pop().map_or(0, usize::from);
        word.reverse();
        let (mut prefix, mut message) = (walker.root(root), vec![0; word.len() / 4 + 2]);
        for &base in &word {
            let at = prefix.bits();
            let [low, high] =
                (u16::from(walker.step(&mut prefix, base).unwrap_or(0)) << (at % 8)).to_le_bytes();
            (message[at / 8], message[at / 8 + 1]) =
                (message[at / 8] | low, message[at / 8 + 1] | high);
        }
        message.truncate(prefix.bits() / 8);
        Spelling { root, word, message, weight }
    }
}

fn cleared<T>(buffer: &mut Vec<T>) -> Vec<T> {
    buffer.clear();
    std::mem::take(buffer)
}

/// The paths of the next level, while they are made.
struct Brood<'a> {
    walker: &'a Walker,
    prior: &'a dyn Prior,
    least: f64,
    lost: f64,
    children: Vec<Path>,
}

impl Brood<'_> {
    fn expand(&mut self, path: &Path, cells: &[Cell]) {
        let cell_at = |at: usize| cells.get(at).unwrap_or(&Cell::BLANK);
        self.emit(path, path.weight * f64::from(cell_at(path.cell).unseen), [1.0; 4], path.cell);
        let (mut at, mut weight) = (path.cell, path.weight);
        while weight >= self.least {
            self.emit(path, weight, cell_at(at).bases, at + 1);
            (weight, at) = (weight * f64::from(cell_at(at).skip), at + 1);
        }
        self.lost += weight;
    }

    /// Adds the children of `path` that go on at `cell`. Each has `weight` times its base's likelihood.
    #[inline(always)]
    fn emit(&mut self, path: &Path, weight: f64, likelihoods: [f32; 4], cell: usize) {
        for (base, likelihood) in (0..).zip(likelihoods) {
            let (mut weight, mut prefix, mut state) =
                (weight * f64::from(likelihood), path.prefix, path.state);
            // A random base is one of four, whatever the tree makes of it.
            if weight < 4.0 * self.least {
                self.lost += weight / 4.0;
                continue;
            }
            let Some(value) = self.walker.step(&mut prefix, base) else { continue };
            for (at, shift) in (path.prefix.bits()..prefix.bits()).zip(0..) {
                let mut chance = 0.5;
                if self.prior.watched()[at] {
                    (chance, state) = self.prior.step(state, at)[usize::from(value >> shift & 1)];
                }
                weight *= chance;
            }
            if weight > 0.0 {
                self.children.push(Path { prefix, weight, state, cell, base, ..*path });
            }
        }
    }
}
