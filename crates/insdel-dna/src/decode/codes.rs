//! The strand codes that the reads have shown.

use std::collections::BTreeSet;

use tree_code::Walker;

use super::rows::CodeRows;
use super::tuning::{clusters, errors, search, vote};
use crate::format::{HEADER_SLOTS, Ids, Inner, Rates, Shape};

/// A code, and what is known of its strands and their reads.
#[derive(Clone, Debug)]
pub struct Code {
    pub inner: Inner,
    pub walker: Walker,
    /// Those that the beam assumes.
    pub rates: Rates,
    /// The first round that is worth running.
    pub first_round: usize,
    /// The clusters at each early root, and the same for those that were reverse complements.
    starts: [[usize; vote::STEPS.len()]; 2],
    pub ids: Option<Ids>,
    /// The rows of its block of version 1, if a header has told.
    pub rows: Option<usize>,
}

impl Code {
    pub fn new(inner: Inner, rates: Rates, first_round: usize) -> Self {
        Self {
            walker: inner.walker(),
            inner,
            rates,
            first_round,
            starts: Default::default(),
            ids: None,
            rows: None,
        }
    }

    pub fn error_rate(&self) -> f64 {
        self.rates.iter().sum()
    }

    pub fn count(&mut self, reversed: bool, root: usize) {
        self.starts[usize::from(reversed)].get_mut(root).into_iter().for_each(|count| *count += 1);
    }

    /// Whether clusters hardly ever start so. Primers turn all reads one way, and most codes need
    /// only one root.
    #[inline(always)]
    pub fn is_seldom(&self, reversed: bool, root: usize) -> bool {
        let count = self.starts[usize::from(reversed)].get(root).unwrap_or(&0);
        clusters::SELDOM_IN * (count + 1) < self.starts.as_flattened().iter().sum()
    }

    /// Whether a read of `len` bases can be aligned with its strands.
    pub fn suits(&self, len: usize) -> bool {
        len.abs_diff(self.inner.shape.strand_len) <= self.inner.shape.strand_len / 3
    }

    /// The bases of the shortest read that is likely to span a strand.
    pub fn shortest_read(&self) -> usize {
        let [deletions, insertions, _] = self.rates;
        let kept = 1.0 - errors::UNMEASURED_LOSS - (deletions - insertions).max(0.0);
        (kept * self.inner.shape.strand_len as f64) as usize
    }

    /// Whether the index of `message` shows it to be wrong.
    pub fn is_beyond_layout(&self, message: &[u8]) -> bool {
        let fields = self.inner.shape.fields(1);
        let is_beyond = |rows| (rows..fields.first_header()).contains(&fields.split(message).0);
        !self.inner.shape.may_have_ids() && self.rows.is_some_and(is_beyond)
    }

    /// What the beam needs.
    pub fn guide(&self) -> (&Inner, Option<&Ids>) {
        (&self.inner, self.ids.as_ref())
    }

    /// Takes in what its `rows` have shown since the last call.
    pub fn learn(&mut self, rows: &mut CodeRows) {
        rows.settle();
        if !self.ids.as_ref().is_some_and(|ids| ids.are(rows.ids())) {
            self.ids = Ids::new(rows.ids().iter().copied(), self.inner.shape.message_len);
        }
        let tagged =
            rows.tagged().filter(|block| block.sure_header().is_some() && !block.is_shared());
        self.rows = tagged.and_then(|block| block.layout()).map(|layout| layout.rows());
        if rows.edits.bases >= errors::LEAST_SAMPLE {
            self.rates =
                rows.edits.rates().map(|rate| rate.clamp(errors::ASSUMED.0, errors::ASSUMED.1));
        }
    }
}

/// Whether so many `indices`, from so many clusters that were `tried`, show that `shape` is a pool's.
///
/// A wrong code fits a cluster with the chance p, `fit_chance`, but with any index, while those of a
/// pool count up from 0. Of t clusters, h fit with indices in the lowest share s of all with at most
/// the chance C(t, h) · (p · s)^h.
pub fn is_beyond_chance(
    indices: &BTreeSet<usize>,
    shape: &Shape,
    tried: usize,
    fit_chance: f64,
) -> bool {
    let first_header = shape.fields(1).first_header();
    // Headers count as the lowest indices.
    let headers = indices.range(first_header..).map(|index| index - first_header);
    let rising = headers.chain(indices.range(..first_header).map(|index| index + HEADER_SLOTS));
    rising.zip(1..).skip(2).any(|(highest, hits)| {
        let each = fit_chance * (highest + 1) as f64 / first_header as f64;
        let factors = (0..hits).map(|hit| each * (tried - hit) as f64 / (hit + 1) as f64);
        factors.product::<f64>() < search::FALSE_CODE_CHANCE
    })
}
