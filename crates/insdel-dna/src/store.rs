//! Many sequences, at two bits a base, or three if some base is unknown.

use std::ops::Range;

use codes_math::SplitMix64;
use rayon::prelude::*;

use crate::bases::UNKNOWN;
use crate::kernel::{plane, spread};

/// Bases as bit planes: their low bits, their high bits, and which are unknown. The first base has the
/// lowest bit, and an unknown one has zeros in the first two planes.
pub type Planes = [u64; 3];

/// The bases that one unaligned load gives, in whole bytes.
pub const WINDOW: usize = 56;
/// Zeros after the last sequence, so that a load may start at any base.
const PADDING: usize = 16;

/// The lowest `count` bits, of 64 at most.
#[inline(always)]
pub fn lowest(count: usize) -> u64 {
    if count >= 64 { u64::MAX } else { (1 << count) - 1 }
}

/// A sequence in a [`Store`].
#[derive(Clone, Copy)]
pub struct Packed<'a> {
    /// Its planes one after another, and all that follows them.
    bytes: &'a [u8],
    pub len: usize,
    has_unknown: bool,
}

impl Packed<'_> {
    #[inline(always)]
    fn load(&self, plane: usize, at: usize) -> u64 {
        let bytes = self.bytes[plane * self.len.div_ceil(8) + at / 8..].first_chunk();
        u64::from_le_bytes(*bytes.expect("the store is padded")) >> (at % 8)
    }

    /// At least [`WINDOW`] + 1 bases from `at` on. Those beyond the end are arbitrary.
    #[inline(always)]
    pub fn window(&self, at: usize) -> Planes {
        let at = at.min(self.len);
        [self.load(0, at), self.load(1, at), if self.has_unknown { self.load(2, at) } else { 0 }]
    }

    /// [`WINDOW`] bases of the reverse complement, from `at` on. An unknown base has ones in all planes.
    #[inline(always)]
    pub fn reverse_window(&self, at: usize) -> Planes {
        let end = self.len.saturating_sub(at).max(1);
        let (start, shift) = (end.saturating_sub(WINDOW), 64 - end.min(WINDOW));
        let [low, high, unknown] = self.window(start);
        [
            !(low << shift).reverse_bits(),
            !(high << shift).reverse_bits(),
            (unknown << shift).reverse_bits(),
        ]
    }

    /// The base at each depth of one window before the last `cut`. An unknown one reads as some base.
    #[inline(always)]
    pub fn bases_before(&self, cut: usize) -> impl Fn(usize) -> u8 {
        let [low, high, _] = self.reverse_window(cut);
        // That window is the complement.
        move |depth| (!low >> depth & 1 | (!high >> depth & 1) << 1) as u8
    }

    /// One of those two.
    #[inline(always)]
    pub fn oriented_window(&self, reversed: bool, at: usize) -> Planes {
        if reversed { self.reverse_window(at) } else { self.window(at) }
    }

    /// Its first and its last byte, for a caller who wants them in the cache.
    #[inline(always)]
    pub fn touch(&self) -> u8 {
        self.bytes[0] ^ self.bytes[self.len / 4]
    }

    pub fn unpack_into(&self, bases: &mut Vec<u8>) {
        bases.clear();
        for at in (0..self.len).step_by(WINDOW) {
            let [low, high, unknown] = self.window(at).map(u64::to_le_bytes);
            let eight = |at: usize| {
                (spread(low[at])
                    | spread(high[at]) << 1
                    | (spread(unknown[at]) * u64::from(UNKNOWN)))
                .to_le_bytes()
            };
            bases.extend_from_slice(std::array::from_fn::<_, 7, _>(eight).as_flattened());
        }
        bases.truncate(self.len);
    }
}

/// Sequences of up to [`Store::MAX_LEN`] bases.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Store {
    bytes: Vec<u8>,
    /// For each sequence: its first byte, whether it has a third plane, and in [`LEN_BITS`] its bases.
    spans: Vec<u64>,
}

const LEN_BITS: usize = 24;
const START_SHIFT: usize = LEN_BITS + 1;

impl Default for Store {
    fn default() -> Self {
        Self { bytes: vec![0; PADDING], spans: Vec::new() }
    }
}

impl Store {
    pub const MAX_LEN: usize = (1 << LEN_BITS) - 1;

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// Those of all sequences.
    pub fn bases(&self) -> usize {
        (0..self.len()).map(|id| self.len_of(id)).sum()
    }

    #[inline(always)]
    pub fn len_of(&self, id: usize) -> usize {
        self.spans[id] as usize & Self::MAX_LEN
    }

    #[inline(always)]
    pub fn packed(&self, id: usize) -> Packed<'_> {
        let span = self.spans[id];
        let bytes = &self.bytes[(span >> START_SHIFT) as usize..];
        Packed { bytes, len: span as usize & Self::MAX_LEN, has_unknown: span >> LEN_BITS & 1 == 1 }
    }

    /// Adds `len` bases, of which `window` gives `step` at a time, a multiple of 8.
    #[inline(always)]
    fn push_windows(
        &mut self,
        len: usize,
        has_unknown: bool,
        step: usize,
        window: impl Fn(usize) -> Planes,
    ) {
        let (start, plane_len) = (self.bytes.len() - PADDING, len.div_ceil(8));
        let planes = 2 + usize::from(has_unknown);
        self.spans
            .push((start as u64) << START_SHIFT | u64::from(has_unknown) << LEN_BITS | len as u64);
        self.bytes.resize(start + planes * plane_len + PADDING, 0);
        for plane in 0..3 {
            let bytes = &mut self.bytes[start + plane * plane_len..];
            for at in (0..if plane < planes { len } else { 0 }).step_by(step) {
                let window = window(at);
                let bits = if plane < 2 { window[plane] & !window[2] } else { window[2] };
                bytes[at / 8..][..8].copy_from_slice(&(bits & lowest(len - at)).to_le_bytes());
            }
        }
    }

    /// Adds the first `len` bases of `blocks`, which hold 64 each.
    pub fn push_planes(&mut self, blocks: &[Planes], len: usize) {
        let has_unknown = blocks.iter().any(|block| block[2] != 0);
        self.push_windows(len, has_unknown, 64, |at| blocks[at / 64]);
    }

    /// Adds `len` bases from `start` on, of `read` or of its reverse complement.
    #[inline(always)]
    pub fn push_part(&mut self, read: Packed<'_>, reversed: bool, start: usize, len: usize) {
        self.push_windows(
            len,
            read.has_unknown,
            WINDOW,
            #[inline(always)]
            |at| read.oriented_window(reversed, start + at),
        );
    }

    pub fn push_packed(&mut self, read: Packed<'_>) {
        self.push_part(read, false, 0, read.len);
    }

    pub fn push(&mut self, bases: &[u8]) {
        let block = |chunk: &[u8]| {
            let mut padded = [0; 64];
            padded[..chunk.len()].copy_from_slice(chunk);
            [0, 1, 2].map(|bit| plane(&padded, bit))
        };
        self.push_planes(&bases.chunks(64).map(block).collect::<Vec<_>>(), bases.len());
    }

    pub fn get(&self, id: usize) -> Vec<u8> {
        let mut bases = Vec::with_capacity(self.len_of(id).next_multiple_of(WINDOW));
        self.packed(id).unpack_into(&mut bases);
        bases
    }

    pub fn append(&mut self, other: &Self) {
        self.bytes.truncate(self.bytes.len() - PADDING);
        let offset = (self.bytes.len() as u64) << START_SHIFT;
        self.spans.extend(other.spans.iter().map(|span| span + offset));
        self.bytes.extend_from_slice(&other.bytes);
    }

    /// What `make` pushes for each stretch of the numbers below `count`, in order, computed on all cores.
    pub fn build(count: usize, make: impl Fn(Range<usize>, &mut Self) + Sync) -> Self {
        const PART: usize = 512;
        const WAVE: usize = 64 * PART;
        let part = |start: usize| {
            let mut part = Self::default();
            make(start..count.min(start + PART), &mut part);
            part
        };
        let mut store = Self::default();
        for start in (0..count).step_by(WAVE) {
            let starts = (start..count.min(start + WAVE)).into_par_iter().step_by(PART);
            starts.map(part).collect::<Vec<_>>().iter().for_each(|part| store.append(part));
        }
        store
    }

    /// The sequences `ids`, in that order.
    pub fn subset(&self, ids: &[u32]) -> Self {
        Self::build(ids.len(), |part, out| {
            ids[part].iter().for_each(|&id| out.push_packed(self.packed(id as usize)));
        })
    }

    /// The numbers of at most `count` sequences, evenly spaced.
    pub fn sample(&self, count: usize) -> impl Iterator<Item = usize> + use<> {
        let (len, count) = (self.len() as u64, count.min(self.len()) as u64);
        (0..count).map(move |at| (at * len / count) as usize)
    }

    /// The numbers of all sequences, in an order of which any start is a fair sample.
    pub fn scattered(&self) -> impl Iterator<Item = usize> + use<> {
        // An odd stride meets every number below a power of two, and the golden ratio spreads them evenly.
        let (len, bits) = (self.len(), self.len().max(2).next_power_of_two().ilog2());
        let stride = (SplitMix64::GAMMA >> (64 - bits)) as usize | 1;
        (0..1usize << bits)
            .map(move |at| at.wrapping_mul(stride) % (1 << bits))
            .filter(move |&id| id < len)
    }
}

impl<'a> FromIterator<&'a Vec<u8>> for Store {
    fn from_iter<I: IntoIterator<Item = &'a Vec<u8>>>(sequences: I) -> Self {
        let mut store = Self::default();
        sequences.into_iter().for_each(|bases| store.push(bases));
        store
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::bases::reverse_complement;

    proptest! {
        #![proptest_config(crate::seeded(64))]

        #[test]
        fn windows_and_parts_hold_the_bases(reads in vec(prop_oneof![vec(0..4u8, 0..200), vec(0..5u8, 0..200)], 1..5), at in 0..200usize) {
            let (mut store, mut parts) = (Store::default(), Store::default());
            reads.iter().for_each(|read| store.push(read));
            store.append(&store.clone());
            for (id, read) in reads.iter().chain(&reads).enumerate() {
                prop_assert_eq!(&store.get(id), read);
                for (reversed, bases) in [(false, read.clone()), (true, reverse_complement(read))] {
                    let planes = store.packed(id).oriented_window(reversed, at);
                    for (bit, &base) in bases.iter().skip(at).take(WINDOW).enumerate() {
                        let [low, high, unknown] = planes.map(|plane| (plane >> bit & 1) as u8);
                        prop_assert_eq!(if unknown == 1 { UNKNOWN } else { low | high << 1 }, base);
                    }
                    let part = at.min(read.len()) / 3..at.min(read.len());
                    parts.push_part(store.packed(id), reversed, part.start, part.len());
                    prop_assert_eq!(&parts.get(parts.len() - 1), &bases[part]);
                }
            }
        }
    }
}
