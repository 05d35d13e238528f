//! Keys: a few bases from each end of a read, at a place that other reads of its strand find too.

use std::ops::Range;

use codes_math::SplitMix64;

use crate::bases::median;
use crate::decode::tuning::keys::{ANCHOR_DISTANCE, LEAST_LEN};
use crate::reads::MIN_WHOLE_LEN;
use crate::store::{Store, WINDOW, lowest};

/// The key of a read that has none in this pass.
pub const NO_KEY: u64 = 0;
/// The keys that are computed side by side.
const LANES: usize = 64;

/// Where the keys of one pass lie. The first pass takes a read's first bases. The others take those
/// after an anchor, since lost and gained bases move everything but the start.
#[derive(Clone, Copy, Debug)]
pub struct Keying {
    len: usize,
    start: usize,
    /// Two different bases.
    anchor: Option<[u8; 2]>,
}

/// The length that most of the `reads` that could be whole are near.
pub fn usual_len(reads: &Store) -> usize {
    let lens = reads.scattered().take(1000).map(|id| reads.len_of(id));
    median(lens.filter(|&len| len >= MIN_WHOLE_LEN)).unwrap_or(0)
}

impl Keying {
    /// For so many `reads` in all, with keys that are `extra_len` longer than log4 of that.
    pub fn new(pass: usize, reads: usize, usual_len: usize, extra_len: usize) -> Self {
        let len = LEAST_LEN.max(reads.max(1).ilog2() as usize / 2 + extra_len);
        // Each end serves its own half. Multiples of the golden ratio fill it evenly, however many are used.
        let half = usual_len.saturating_sub(len + ANCHOR_DISTANCE) as u64 / 2;
        let start = (((pass as u64).wrapping_mul(SplitMix64::GAMMA) >> 32) * half) >> 32;
        let first = (pass % 4) as u8;
        let anchor = (pass > 0).then_some([first, (first + 1 + (pass / 4 % 3) as u8) % 4]);
        Self { len, start: start as usize, anchor }
    }

    /// Fills `keys` with the hashed key of each of the reads `ids`, and then of its reverse complement.
    pub fn keys(&self, reads: &Store, ids: Range<usize>, keys: &mut Vec<u64>) {
        keys.clear();
        codes_cpu::dispatch!(Avx512, Avx2; |_| {
            let (mut planes, mut rooms) = ([[0; LANES]; 2], [0; LANES]);
            for first in ids.clone().step_by(LANES / 2) {
                let ids = first..ids.end.min(first + LANES / 2);
                for (pair, id) in ids.clone().enumerate() {
                    let read = reads.packed(id);
                    for side in 0..2 {
                        let ([low, high, _], lane) = (read.oriented_window(side == 1, self.start), 2 * pair + side);
                        (planes[0][lane], planes[1][lane]) = (low, high);
                        rooms[lane] = read.len.saturating_sub(self.start).min(WINDOW) as u64;
                    }
                }
                keys.extend_from_slice(&self.hashes(&planes, &rooms)[..2 * ids.len()]);
            }
        });
    }

    /// The keys in windows of which the first `rooms` bases count.
    #[inline(always)]
    fn hashes(&self, [low, high]: &[[u64; LANES]; 2], rooms: &[u64; LANES]) -> [u64; LANES] {
        let planes = |base: u8| [0, 1].map(|bit| u64::from(base >> bit & 1).wrapping_neg());
        let [first, second] = self.anchor.unwrap_or_default().map(planes);
        let (anywhere, skipped) = if self.anchor.is_some() { (0, 2) } else { (1, 0) };
        let (len, mask, mut hashes) = (self.len as u64, lowest(self.len), [0; LANES]);
        for lane in 0..LANES {
            let (low, high) = (low[lane], high[lane]);
            let differs = (low ^ first[0])
                | (high ^ first[1])
                | ((low ^ second[0]) | (high ^ second[1])) >> 1;
            let at = u64::from((!differs | anywhere | 1 << WINDOW).trailing_zeros()) + skipped;
            let key = (low >> at & mask) | (high >> at & mask) << len;
            let hash = (key + 1).wrapping_mul(SplitMix64::GAMMA);
            hashes[lane] = if at + len <= rooms[lane] { hash } else { NO_KEY };
        }
        hashes
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::bases::reverse_complement;

    proptest! {
        #![proptest_config(crate::seeded(32))]

        #[test]
        fn a_key_is_the_bases_after_the_first_anchor(reads in vec(vec(0..4u8, 0..160), 1..70), pass in 0..24usize) {
            let (keying, mut store, mut keys) = (Keying::new(pass, 1 << 20, 150, 4), Store::default(), Vec::new());
            reads.iter().for_each(|read| store.push(read));
            let plain = |read: Vec<u8>| {
                let window: Vec<u8> = read.into_iter().skip(keying.start).take(WINDOW).collect();
                let after = |anchor| Some(window.windows(2).position(|pair| pair == anchor)? + 2);
                let key = window[keying.anchor.map_or(Some(0), after)?..].get(..14)?;
                let bits = |bit: u8| key.iter().rev().fold(0, |all, base| all << 1 | u64::from(base >> bit & 1));
                Some(((bits(0) | bits(1) << 14) + 1).wrapping_mul(SplitMix64::GAMMA))
            };
            let sides = reads.iter().flat_map(|read| [read.clone(), reverse_complement(read)]);
            let expected: Vec<u64> = sides.map(|read| plain(read).unwrap_or(NO_KEY)).collect();
            codes_cpu::for_each_path(|_| {
                keying.keys(&store, 0..reads.len(), &mut keys);
                assert_eq!(keys, expected);
            });
        }
    }
}
