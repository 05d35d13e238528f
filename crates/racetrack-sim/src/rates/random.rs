//! The random choices of a trial.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

pub(super) struct Random(Xoshiro256PlusPlus);

impl Random {
    /// A generator of its own for each `path`, so that threads may take batches in any order.
    pub(super) fn new(path: &[u64]) -> Self {
        let seeded = Xoshiro256PlusPlus::seed_from_u64;
        Self(path.iter().fold(seeded(0), |mut parent, step| seeded(parent.next_u64() ^ step)))
    }

    /// From 1 to 64 random bits.
    #[inline]
    pub(super) fn bits(&mut self, count: usize) -> u64 {
        self.0.next_u64() >> (64 - count)
    }

    #[inline]
    pub(super) fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.0.next_u64()) * bound as u128) >> 64) as usize
    }

    /// `count` ones among the lowest `len` bits, away from the ones of `taken`.
    #[inline]
    pub(super) fn places(&mut self, count: usize, len: usize, taken: u64) -> u64 {
        let mut all = taken;
        for _ in 0..count {
            let before = all;
            while all == before {
                all |= 1 << self.below(len);
            }
        }
        all ^ taken
    }
}
