//! The rivals that an error in all reads at once would make.
//!
//! The channel charges such an error once for each read, so the beam drops the true word there. This
//! model lets a rival leave the beam at any fork that carries bits, at the price of one error, and go
//! on at random.

use super::beam::{Finalist, LEAST_LOST};
use super::drift::Drift;
use crate::tree::Tree;

/// The chance for each symbol of an error in all reads. It makes the odds hold on nanopore reads.
const READS_CHANCE: f64 = 0.001;
/// The same for molecules, which are sought only where the reads have failed.
const MOLECULES_CHANCE: f64 = 0.01;
/// More square roots would leave nothing of the evidence against a word.
const MOST_ROOTS: u32 = 3;
/// The symbols that all reads may have lost or gained. More gains would count junk after the word
/// against it.
const SHIFTS: std::ops::RangeInclusive<isize> = -32..=3;
/// A shift of δ symbols has the prior 1 / (this · δ²), against 1 for none.
const SHIFT_RARITY: f64 = 4.0;

#[derive(Clone, Copy, Debug)]
pub struct Sharing {
    /// Of an error in all reads, for each symbol.
    pub chance: f64,
    /// The winner has paid for its own shared errors once for each read. So many square roots take
    /// most of that back.
    roots: u32,
}

impl Sharing {
    /// One read shares nothing.
    pub fn of_reads(count: usize) -> Option<Self> {
        let roots = count.saturating_sub(1).checked_ilog2()?.min(MOST_ROOTS);
        Some(Self { chance: READS_CHANCE, roots })
    }

    pub fn of_molecules(count: usize) -> Option<Self> {
        (count > 1).then_some(Self { chance: MOLECULES_CHANCE, roots: 0 })
    }

    /// For reads with an unread end, where the winner lacks weight without having erred.
    pub fn untempered(self) -> Self {
        Self { roots: 0, ..self }
    }

    /// The weight of these rivals over that of the `winner`, from reads of these `lengths`.
    pub fn rivals(
        self,
        tree: &Tree,
        winner: &Finalist,
        drift: &Drift,
        lengths: impl Iterator<Item = usize> + Clone,
    ) -> f64 {
        let (mut rivals, near) = (winner.leaked, near_words(tree, winner));
        if rivals > near {
            rivals = (0..self.roots).fold(rivals, |rivals, _| (rivals * near).sqrt());
        }
        rivals * shift_factor(tree.n, drift, lengths)
    }
}

/// The expected number of codewords that leave `winner` at one fork and match all the rest of it.
fn near_words(tree: &Tree, winner: &Finalist) -> f64 {
    let (mut node, mut count) = (tree.root(winner.root), 0.0);
    for (&symbol, level) in winner.word.iter().zip(tree.levels()) {
        let fork = tree.fork(&node, level);
        let passing = f64::from(1u8 << fork.bits) / f64::from(fork.allowed.count_ones());
        count = ((count + f64::from(u8::from(fork.bits > 0))) * passing).max(LEAST_LOST);
        node = tree.child(&node, symbol, fork.bits);
    }
    count
}

/// How much likelier the `lengths` of the reads make a shared error, by being off alike.
fn shift_factor(n: usize, drift: &Drift, lengths: impl Iterator<Item = usize> + Clone) -> f64 {
    let likelihood = |shift: isize| {
        let chance = |len: usize| f64::from(drift.lanes(n, len as isize - shift)[0]);
        lengths.clone().map(chance).product::<f64>()
    };
    let weight = |shift: isize| likelihood(shift) / (SHIFT_RARITY * (shift * shift) as f64);
    1.0 + SHIFTS.filter(|&shift| shift != 0).map(weight).sum::<f64>() / likelihood(0)
}
