//! The bit strings that a byte word implies, read in place.

use crate::kernel::{BLOCK, Kernels};
use crate::locate::Bits;

/// A bit for each position of a byte word, which the kernels give 32 at a time.
pub(super) trait View {
    fn kernels(&self) -> impl Kernels;
    fn len(&self) -> usize;
    fn bit(&self, position: usize) -> bool;
    /// The 32 bits from `start` on, which all exist.
    fn block(&self, start: usize) -> u32;
}

#[inline(always)]
fn block(bytes: &[u8], start: usize) -> &[u8; BLOCK] {
    &bytes[start..start + BLOCK].as_chunks().0[0]
}

/// Whether each symbol is below the next. The word is not empty.
pub(super) struct Ascents<'a, K>(pub(super) K, pub(super) &'a [u8]);

impl<K: Kernels> View for Ascents<'_, K> {
    #[inline(always)]
    fn kernels(&self) -> impl Kernels {
        self.0
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.1.len() - 1
    }

    #[inline(always)]
    fn bit(&self, position: usize) -> bool {
        self.1[position] < self.1[position + 1]
    }

    #[inline(always)]
    fn block(&self, start: usize) -> u32 {
        self.0.less_mask(block(self.1, start), block(self.1, start + 1))
    }
}

/// One binary digit of each symbol.
pub(super) struct Plane<'a, K> {
    pub(super) kernels: K,
    pub(super) word: &'a [u8],
    pub(super) digit: u32,
}

impl<K: Kernels> View for Plane<'_, K> {
    #[inline(always)]
    fn kernels(&self) -> impl Kernels {
        self.kernels
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.word.len()
    }

    #[inline(always)]
    fn bit(&self, position: usize) -> bool {
        self.word[position] >> self.digit & 1 == 1
    }

    #[inline(always)]
    fn block(&self, start: usize) -> u32 {
        self.kernels.plane_mask(block(self.word, start), self.digit)
    }
}

impl<V: View> Bits for V {
    #[inline(always)]
    fn get(&self, position: usize) -> Option<bool> {
        (position < self.len()).then(|| self.bit(position))
    }

    #[inline(always)]
    fn after(&self, bit: bool, mut count: u64) -> Option<usize> {
        if count == 0 {
            return Some(0);
        }
        let (len, flip) = (self.len(), u32::from(bit).wrapping_sub(1));
        let mut start = 0;
        while start < len {
            let matches = if start + BLOCK <= len {
                self.block(start) ^ flip
            } else if len >= BLOCK {
                (self.block(len - BLOCK) ^ flip) >> (start + BLOCK - len)
            } else {
                (0..len).fold(0, |matches, at| matches | u32::from(self.bit(at) == bit) << at)
            };
            let found = u64::from(matches.count_ones());
            if found >= count {
                return Some(
                    start + self.kernels().select(matches.into(), count as u32 - 1) as usize + 1,
                );
            }
            (start, count) = (start + BLOCK, count - found);
        }
        None
    }
}
