//! The distances from each of many words to 32 others at once, a word to a vector lane.

use std::array::from_fn;
use std::num::Wrapping;
use std::ops::{Add, Range};

use codes_math::myers_step;
use num_traits::{AsPrimitive, PrimInt, WrappingAdd};

use crate::Distance;

pub const LANES: usize = 32;

/// Words of one length, with a byte for each symbol and also as bit planes.
pub struct Packed {
    distance: Distance,
    n: usize,
    q: usize,
    symbols: Vec<u8>,
    /// Bit i of a word's plane b is bit b of its symbol i.
    planes: Vec<u64>,
    depth: usize,
}

/// An integer with a bit for each position of a word.
trait Lane: PrimInt + WrappingAdd + AsPrimitive<u32> {
    fn truncate(value: u64) -> Self;
}

impl Lane for u32 {
    fn truncate(value: u64) -> Self {
        value as Self
    }
}

impl Lane for u64 {
    fn truncate(value: u64) -> Self {
        value
    }
}

impl Packed {
    pub fn holds(n: usize, q: u64) -> bool {
        (1..=64).contains(&n) && q <= 256
    }

    pub fn new(words: &[Vec<u64>], n: usize, q: u64, distance: Distance) -> Self {
        let depth = (q - 1).ilog2() as usize + 1;
        let plane = |word: &[u64], b| word.iter().rev().fold(0, |bits, x| bits << 1 | x >> b & 1);
        let planes = words.iter().flat_map(|word| (0..depth).map(move |b| plane(word, b)));
        let symbols = words.iter().flatten().map(|&symbol| symbol as u8).collect();
        Self { distance, n, q: q as usize, symbols, planes: planes.collect(), depth }
    }

    /// Counts each pair of a word in `block`, of at most [`LANES`], and an earlier word in `others`.
    pub fn count(&self, block: Range<usize>, others: Range<usize>, counts: &mut [u64]) {
        codes_cpu::dispatch!(|_| match self.n {
            ..=32 => self.count_in::<u32>(block, others, counts),
            _ => self.count_in::<u64>(block, others, counts),
        });
    }

    #[inline(always)]
    fn count_in<T: Lane>(&self, block: Range<usize>, others: Range<usize>, counts: &mut [u64])
    where
        Wrapping<T>: Add<Output = Wrapping<T>>,
    {
        let table = self.table::<T>(block.clone());
        let used = T::truncate(u64::MAX >> (64 - self.n));
        // Neighbouring lanes count apart, so that an increment need not wait for the last.
        let mut tallies = vec![[0u32; 8]; counts.len()];
        for other in others.start..others.end.min(block.end) {
            let distances = match self.distance {
                Distance::Hamming => hamming(&table, self.planes(other)),
                Distance::Lee => lee(&table, self.word(other), T::truncate(self.q as u64)),
                Distance::Insdel => insdel(&table, self.word(other), used),
                Distance::Levenshtein => levenshtein(&table, self.word(other), used),
            };
            let later = (other + 1).saturating_sub(block.start)..block.len();
            if later.len() == LANES {
                (0..LANES).for_each(|lane| tallies[distances[lane] as usize][lane % 8] += 1);
            } else {
                later.for_each(|lane| counts[distances[lane] as usize] += 1);
            }
        }
        for (count, tally) in counts.iter_mut().zip(tallies) {
            *count += tally.into_iter().map(u64::from).sum::<u64>();
        }
    }

    fn word(&self, index: usize) -> &[u8] {
        &self.symbols[index * self.n..][..self.n]
    }

    fn planes(&self, index: usize) -> &[u64] {
        &self.planes[index * self.depth..][..self.depth]
    }

    /// The words of `block` across the lanes. A row is a plane (Hamming), a position (Lee), or the
    /// positions of one symbol.
    fn table<T: Lane>(&self, block: Range<usize>) -> Vec<[T; LANES]> {
        let entry = |index: usize, row: usize| match self.distance {
            Distance::Hamming => self.planes(index)[row],
            Distance::Lee => self.word(index)[row].into(),
            _ => {
                let symbols = self.word(index).iter().rev();
                symbols.fold(0, |bits, &x| bits << 1 | u64::from(usize::from(x) == row))
            }
        };
        let rows = match self.distance {
            Distance::Hamming => self.depth,
            Distance::Lee => self.n,
            _ => self.q,
        };
        let index = |lane: usize| (block.start + lane).min(block.end - 1);
        (0..rows).map(|row| from_fn(|lane| T::truncate(entry(index(lane), row)))).collect()
    }
}

#[inline(always)]
fn each_lane(distance: impl Fn(usize) -> u32) -> [u32; LANES] {
    let mut distances = [0; LANES];
    for (lane, out) in distances.iter_mut().enumerate() {
        *out = distance(lane);
    }
    distances
}

#[inline(always)]
fn hamming<T: Lane>(table: &[[T; LANES]], planes: &[u64]) -> [u32; LANES] {
    let mut differ = [T::zero(); LANES];
    for (row, &plane) in table.iter().zip(planes) {
        for lane in 0..LANES {
            differ[lane] = differ[lane] | (row[lane] ^ T::truncate(plane));
        }
    }
    each_lane(|lane| differ[lane].count_ones())
}

#[inline(always)]
fn lee<T: Lane>(table: &[[T; LANES]], word: &[u8], q: T) -> [u32; LANES] {
    let mut sums = [T::zero(); LANES];
    for (row, &symbol) in table.iter().zip(word) {
        let symbol = T::truncate(symbol.into());
        for lane in 0..LANES {
            let gap = row[lane].max(symbol) - row[lane].min(symbol);
            sums[lane] = sums[lane] + gap.min(q - gap);
        }
    }
    each_lane(|lane| sums[lane].as_())
}

/// The recurrence of [`codes_channel::distance::insdel`], in one stripe.
#[inline(always)]
fn insdel<T: Lane>(table: &[[T; LANES]], word: &[u8], used: T) -> [u32; LANES] {
    let mut flat = [used; LANES];
    for &symbol in word {
        for (flat, &matches) in flat.iter_mut().zip(&table[usize::from(symbol)]) {
            *flat = flat.wrapping_add(&(*flat & matches)) | (*flat & !matches);
        }
    }
    each_lane(|lane| 2 * (flat[lane] & used).count_ones())
}

/// The recurrence of [`codes_channel::distance::levenshtein`], in one stripe.
#[inline(always)]
fn levenshtein<T: Lane>(table: &[[T; LANES]], word: &[u8], used: T) -> [u32; LANES]
where
    Wrapping<T>: Add<Output = Wrapping<T>>,
{
    let (mut rises, mut falls) = ([used; LANES], [T::zero(); LANES]);
    for &symbol in word {
        let matches = &table[usize::from(symbol)];
        for lane in 0..LANES {
            myers_step(&mut rises[lane], &mut falls[lane], matches[lane], (T::one(), T::zero()));
        }
    }
    let ones = |bits: T| (bits & used).count_ones();
    each_lane(|lane| word.len() as u32 + ones(rises[lane]) - ones(falls[lane]))
}

#[cfg(test)]
mod tests {
    use codes_channel::sample_words;

    use super::*;

    #[test]
    fn all_paths_match_the_distances_of_single_pairs() {
        use Distance::*;
        for (n, q) in [(1, 2), (9, 5), (32, 2), (33, 4), (64, 3), (64, 256)] {
            let words: Vec<_> = sample_words::<[u64]>(n, q, 1).take(45).collect();
            for distance in [Hamming, Lee, Insdel, Levenshtein] {
                let packed = Packed::new(&words, n, q, distance);
                let mut expected = vec![0; distance.largest(n, q) + 1];
                for (a, b) in (13..45).flat_map(|a| (0..a).map(move |b| (a, b))) {
                    expected[distance.between(&words[a], &words[b], q)] += 1;
                }
                codes_cpu::for_each_path(|path| {
                    let mut counts = vec![0; expected.len()];
                    packed.count(13..45, 0..45, &mut counts);
                    assert_eq!(counts, expected, "{path:?} {distance} {n} {q}");
                });
            }
        }
    }
}
