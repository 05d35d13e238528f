//! A word as one long integer.

use codes_core::{BitSlice, bits};

/// The first bit is the least significant, and the bits beyond the length are zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Word {
    pub(super) limbs: Vec<u64>,
    pub(super) len: usize,
}

/// The lowest `count` bits, for a count below 64.
pub(super) fn low_bits(value: u64, count: usize) -> u64 {
    value & ((1 << count) - 1)
}

impl Word {
    pub(super) fn new(source: &BitSlice) -> Self {
        Self { limbs: bits::to_words(source), len: source.len() }
    }

    #[inline(always)]
    pub(super) fn bit(&self, position: usize) -> u64 {
        self.limbs[position / 64] >> (position % 64) & 1
    }

    /// XORs the word with the start of `mask`.
    pub(super) fn flip(&mut self, mask: impl Iterator<Item = u64>) {
        self.limbs.iter_mut().zip(mask).for_each(|(limb, mask)| *limb ^= mask);
        if let Some(partial) = self.limbs.get_mut(self.len / 64) {
            *partial = low_bits(*partial, self.len % 64);
        }
    }

    /// Puts the `count` bits of `value`, 1 to 63, before `position`. They must fall in one limb.
    pub(super) fn insert(&mut self, position: usize, value: u64, count: usize) {
        self.len += count;
        self.limbs.resize(self.len.div_ceil(64), 0);
        let limbs = &mut self.limbs[position / 64..];
        let kept = low_bits(limbs[0], position % 64);
        limbs[0] ^= kept;
        let mut carry = kept | value << (position % 64);
        for limb in limbs {
            (*limb, carry) = (*limb << count | carry, *limb >> (64 - count));
        }
    }

    /// Takes out `count` bits, 1 to 63, from `position` on.
    pub(super) fn remove(&mut self, position: usize, count: usize) {
        let limbs = &mut self.limbs[position / 64..];
        let (first, mut carry) = (limbs[0], 0);
        for limb in limbs.iter_mut().rev() {
            (*limb, carry) = (*limb >> count | carry, *limb << (64 - count));
        }
        limbs[0] ^= low_bits(limbs[0] ^ first, position % 64);
        self.len -= count;
        self.limbs.truncate(self.len.div_ceil(64));
    }
}
