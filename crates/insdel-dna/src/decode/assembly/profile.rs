//! What the votes of a contig say about each base of its strand.

use super::contig::{Column, Contig, GAP};
use crate::decode::tuning::profile::*;
use crate::format::Rates;

/// The likelihoods at one column, over those of a random strand.
#[derive(Clone, Copy)]
pub struct Cell {
    /// That the strand has each base here.
    pub bases: [f32; 4],
    /// That it has none.
    pub skip: f32,
    /// That it has one before this column, which all pieces have lost.
    pub unseen: f32,
    /// Whether the consensus has a base here.
    pub is_kept: bool,
}

impl Cell {
    /// A base that no piece covers.
    pub const BLANK: Self = Self { bases: [1.0; 4], skip: 0.0, unseen: 0.0, is_kept: true };

    pub fn is_blank(&self) -> bool {
        self.bases == Self::BLANK.bases
    }

    /// `logs` are those of the three rates of error.
    fn new(column: &Column, [delete, insert, substitute]: [f32; 3]) -> Self {
        let votes = column.votes.map(f32::from);
        let called = f32::from(column.depth()) - votes[GAP];
        if called == 0.0 && column.is_kept() {
            return Self::BLANK;
        }
        let log = |choice: usize| match choice {
            GAP => called * (insert - 4f32.ln()),
            base => (called - votes[base]) * (substitute - 3f32.ln()) + votes[GAP] * delete,
        };
        let logs: [f32; 5] = std::array::from_fn(log);
        let best = logs.into_iter().fold(f32::MIN, f32::max);
        let weights = logs.map(|log| tempered(log - best));
        let mean = weights[..GAP].iter().sum::<f32>() / 4.0 + weights[GAP];
        Self {
            bases: [0, 1, 2, 3].map(|base| weights[base] / mean),
            skip: weights[GAP] / mean,
            unseen: tempered(f32::from(column.depth()) * delete),
            is_kept: column.is_kept(),
        }
    }
}

/// The likelihood ratio with this logarithm, if further votes may be copies of one molecule.
fn tempered(log: f32) -> f32 {
    log.max(log.midpoint(ONE_VOTE)).max(MOST_VOTES).exp()
}

/// The cells of a contig in one orientation.
#[derive(Clone, Default)]
pub struct Profile {
    pub cells: Vec<Cell>,
}

impl Profile {
    /// That of `contig`, and that of its reverse complement.
    pub fn both(contig: &Contig, rates: Rates) -> [Self; 2] {
        let logs = [0, 1, 2].map(|kind| rates[kind].max(LEAST_RATES[kind]).ln() as f32);
        let cells = contig.columns.iter().map(|column| Cell::new(column, logs));
        let is_open =
            |cell: &Cell| cell.is_kept || cell.bases.iter().any(|&it| it > LEAST_INSERTED);
        let cells = Vec::from_iter(cells.filter(is_open));
        let turned =
            |cell: &Cell| Cell { bases: [3, 2, 1, 0].map(|base| cell.bases[base]), ..*cell };
        let reversed = cells.iter().rev().map(turned).collect();
        [Self { cells }, Self { cells: reversed }]
    }

    /// The bases of the consensus.
    pub fn len(&self) -> usize {
        self.kept_before(self.cells.len())
    }

    /// Those of them before cell `end`, which may lie beyond the last.
    pub fn kept_before(&self, end: usize) -> usize {
        self.cells.iter().take(end).filter(|cell| cell.is_kept).count()
            + end.saturating_sub(self.cells.len())
    }

    /// With `lack` blank cells before it, or without its first −`lack` bases.
    pub fn shifted(&self, lack: isize) -> Self {
        let mut kept = self.cells.iter().enumerate().filter(|(_, cell)| cell.is_kept);
        let first = kept.nth(lack.min(0).unsigned_abs()).map_or(self.cells.len(), |(at, _)| at);
        Self { cells: [&vec![Cell::BLANK; lack.max(0) as usize], &self.cells[first..]].concat() }
    }

    /// With `other` after it, so that both span `len` bases.
    pub fn bridged(&self, other: &Self, len: usize) -> Self {
        let gap = len as isize - (self.len() + other.len()) as isize;
        let mut cells = [&self.cells[..], &other.shifted(gap).cells].concat();
        if let Some(joint) = cells.get_mut(self.cells.len()) {
            (joint.skip, joint.unseen) = (joint.skip.max(WRONG_GAP), WRONG_GAP);
        }
        Self { cells }
    }

    /// The bases that no piece covers.
    pub fn blanks(&self) -> usize {
        self.cells.iter().filter(|cell| cell.is_blank()).count()
    }
}
