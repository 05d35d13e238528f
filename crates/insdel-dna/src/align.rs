//! Edit distances on packed reads.
//!
//! `codes_channel::distance` serves one pair of any alphabet. Clustering needs millions of distances
//! to one read, so here eight candidates share a vector, straight from their bit planes.

use codes_math::myers_step;

use crate::store::{Store, WINDOW, lowest};

/// The longest sequence that [`distances`] takes.
pub const MAX_LEN: usize = 64 * MAX_BLOCKS;
const MAX_BLOCKS: usize = 6;
const LANES: usize = 8;

/// The Levenshtein distances from `text` to the sequences `ids`. An unknown base matches nothing.
pub fn distances(text: &[u8], store: &Store, ids: &[u32]) -> Vec<usize> {
    let mut all = Vec::with_capacity(ids.len());
    for ids in ids.chunks(LANES) {
        all.extend(&codes_cpu::dispatch!(|_| lane_distances(text, store, ids))[..ids.len()]);
    }
    all
}

#[inline(always)]
fn lane_distances(text: &[u8], store: &Store, ids: &[u32]) -> [usize; LANES] {
    let mut matches = [[[0; LANES]; MAX_BLOCKS]; 5];
    let mut blocks = 0;
    for (lane, &id) in ids.iter().enumerate() {
        let read = store.packed(id as usize);
        for (at, start) in (0..read.len).step_by(64).enumerate() {
            let [first, rest] = [read.window(start), read.window(start + WINDOW)];
            let [low, high, unknown] =
                [0, 1, 2].map(|it| first[it] & lowest(WINDOW) | rest[it] << WINDOW);
            let masks = [!low & !high & !unknown, low & !high, !low & high, low & high];
            for (base, mask) in masks.into_iter().enumerate() {
                matches[base][at][lane] = mask;
            }
            blocks = blocks.max(at + 1);
        }
    }
    let (mut pv, mut mv) = ([[u64::MAX; LANES]; MAX_BLOCKS], [[0; LANES]; MAX_BLOCKS]);
    for &base in text {
        let (mut plus, mut minus) = ([1; LANES], [0; LANES]);
        for ((pv, mv), eq) in pv.iter_mut().zip(&mut mv).zip(&matches[usize::from(base)][..blocks])
        {
            for lane in 0..LANES {
                let carry = (plus[lane], minus[lane]);
                let (ph, mh) = myers_step(&mut pv[lane], &mut mv[lane], eq[lane], carry);
                (plus[lane], minus[lane]) = (ph >> 63, mh >> 63);
            }
        }
    }
    let mut distances = [text.len(); LANES];
    for (lane, &id) in ids.iter().enumerate() {
        let len = store.len_of(id as usize);
        for at in 0..len.div_ceil(64) {
            let rows = u64::MAX >> (64 * (at + 1)).saturating_sub(len);
            distances[lane] += (pv[at][lane] & rows).count_ones() as usize;
            distances[lane] -= (mv[at][lane] & rows).count_ones() as usize;
        }
    }
    distances
}

#[cfg(test)]
mod tests {
    use codes_textbook::distance::levenshtein;
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(48))]

        #[test]
        fn distances_are_the_textbooks(text in vec(0..4u8, 0..200), reads in vec(vec(0..5u8, 0..=MAX_LEN), 1..11)) {
            let mut store = Store::default();
            reads.iter().for_each(|read| store.push(read));
            let ids: Vec<u32> = (0..reads.len() as u32).collect();
            let expected: Vec<_> = reads.iter().map(|read| levenshtein(&text, read)).collect();
            codes_cpu::for_each_path(|_| assert_eq!(distances(&text, &store, &ids), expected));
        }
    }
}
