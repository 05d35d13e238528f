//! Measuring every pair of words (Algorithm 1).

use std::ops::Range;

use codes_core::progress::{Cancelled, Meter};
use num_bigint::BigUint;
use rayon::prelude::*;

use crate::Distance;
use crate::kernel::{LANES, Packed};
use crate::work::Cost;

pub const JOB: &str = "brute force";

/// What the cost of a pair depends on.
#[derive(Clone, Copy)]
pub struct Shape {
    /// The length of the longest word.
    pub n: usize,
    pub q: u64,
    pub distance: Distance,
    pub equal_lengths: bool,
}

impl Shape {
    pub fn new(code: &crate::CongruenceCode, distance: Distance) -> Self {
        Self { n: code.codeword_len(), q: code.codeword_alphabet(), distance, equal_lengths: true }
    }

    fn packs(self) -> bool {
        self.equal_lengths && Packed::holds(self.n, self.q)
    }

    /// The number of distances that can occur.
    pub fn width(self) -> usize {
        self.distance.largest(self.n, self.q).saturating_add(1)
    }

    /// The cost for a list of `size` words: size²/2 distances, and the tallies that they go to.
    pub fn cost(self, size: f64) -> Cost {
        /// Counting a pair of packed words.
        const PACKED_PAIR: f64 = 0.8;
        /// A symbol of the bit-parallel algorithms, in a lane of 32 bits.
        const LEVENSHTEIN_SYMBOL: f64 = 0.2;
        const INSDEL_SYMBOL: f64 = 0.08;
        /// Unpacked words: a call that compares symbols, and a call, a row and a cell of a table.
        const COMPARISON: f64 = 10.0;
        const TABLE: f64 = 100.0;
        const TABLE_ROW: f64 = 40.0;
        const TABLE_CELL: f64 = 1.0 / 16.0;
        /// Turning the tally of one distance into a count.
        const STEPS_PER_COUNT: f64 = 30.0;
        const BYTES_PER_COUNT: f64 = 256.0;
        const BYTES_PER_SYMBOL: f64 = 9.0;
        const BYTES_PER_WORD: f64 = 104.0;

        let n = self.n as f64;
        let lane = if self.n <= 32 { 1.0 } else { 2.0 };
        let each = match (self.packs(), self.distance.simplified(self.q)) {
            (true, Distance::Hamming) => PACKED_PAIR,
            (true, Distance::Levenshtein) => PACKED_PAIR + LEVENSHTEIN_SYMBOL * n * lane,
            (true, _) => PACKED_PAIR + INSDEL_SYMBOL * n * lane,
            (false, Distance::Hamming | Distance::Lee) => COMPARISON + n,
            (false, _) => TABLE + n * (TABLE_ROW + n * TABLE_CELL),
        };
        let width = self.width() as f64;
        Cost {
            steps: size * size / 2.0 * each + (size / LANES as f64 + STEPS_PER_COUNT) * width,
            bytes: size * (BYTES_PER_SYMBOL * n + BYTES_PER_WORD) + BYTES_PER_COUNT * width,
        }
    }
}

/// The number of unordered pairs among `size` words.
pub fn pair_count(size: usize) -> u64 {
    size as u64 * size.saturating_sub(1) as u64 / 2
}

/// A list of words that suit their `Shape`.
pub struct Pairs<'a> {
    words: &'a [Vec<u64>],
    shape: Shape,
    packed: Option<Packed>,
}

impl<'a> Pairs<'a> {
    pub fn new(words: &'a [Vec<u64>], shape: Shape) -> Self {
        let Shape { n, q, distance, .. } = shape;
        let packed = shape.packs().then(|| Packed::new(words, n, q, distance.simplified(q)));
        Self { words, shape, packed }
    }

    /// All ordered pairs, by distance.
    pub fn counts(&self, meter: &Meter) -> Result<Vec<BigUint>, Cancelled> {
        let all = 0..self.words.len();
        Ok(self.within(all, meter)?.into_iter().map(BigUint::from).collect())
    }

    /// The ordered pairs of the words in `range`, by distance.
    pub fn within(&self, range: Range<usize>, meter: &Meter) -> Result<Vec<u64>, Cancelled> {
        let mut counts = self.between(range.clone(), range.clone(), meter)?;
        counts.iter_mut().for_each(|count| *count *= 2);
        counts[0] += range.len() as u64;
        Ok(counts)
    }

    /// The pairs of a word in `later` and an earlier word in `earlier`, by distance.
    pub fn between(
        &self,
        later: Range<usize>,
        earlier: Range<usize>,
        meter: &Meter,
    ) -> Result<Vec<u64>, Cancelled> {
        let zeros = || vec![0; self.shape.width()];
        // A block of long words takes many seconds, so it asks after this many cells of tables.
        const CELLS_PER_POLL: usize = 1 << 26;
        let Shape { n, distance, q, .. } = self.shape;
        let stride = (CELLS_PER_POLL / (n + 1) / (n + 1)).next_power_of_two();
        let add_block = |mut counts: Vec<u64>, start: usize| {
            let block = start..later.end.min(start + LANES);
            let partners = |index: usize| earlier.start..earlier.end.min(index);
            match &self.packed {
                Some(packed) => packed.count(block.clone(), earlier.clone(), &mut counts),
                None => {
                    for (a, b) in block.clone().flat_map(|a| partners(a).map(move |b| (a, b))) {
                        if (b + 1) & (stride - 1) == 0 {
                            meter.advance(0)?;
                        }
                        counts[distance.between(&self.words[a], &self.words[b], q)] += 1;
                    }
                }
            }
            meter.advance(block.map(|index| partners(index).len() as u64).sum())?;
            Ok(counts)
        };
        // Later blocks take longer, so the pieces must stay small for the threads to end together.
        let starts = later.clone().into_par_iter().step_by(LANES).with_max_len(16);
        starts.try_fold(zeros, add_block).try_reduce(zeros, |mut sum, counts| {
            sum.iter_mut().zip(counts).for_each(|(sum, count)| *sum += count);
            Ok(sum)
        })
    }
}
