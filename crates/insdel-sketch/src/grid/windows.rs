//! The parts of a copy that a sweep holds.

use std::sync::OnceLock;

use super::bits::word;

/// Every so many bytes, the next eight go into the lookup table.
const STRIDE: usize = 16;

/// Parts of the copy back to back, with a row's length of zeros at both ends.
#[derive(Debug)]
pub(super) struct Windows {
    pub(super) bytes: Vec<u8>,
    pub(super) padding: usize,
    /// By the hash of eight bytes: where they stand, in strides. It is made when first needed.
    table: OnceLock<Vec<u32>>,
}

impl Windows {
    pub(super) fn new(row_len: usize) -> Self {
        let padding = row_len + 2 * size_of::<u128>();
        Self { bytes: vec![0; padding], padding, table: OnceLock::new() }
    }

    /// Ends the last part.
    pub(super) fn close(&mut self) {
        self.bytes.resize(self.bytes.len() + self.padding, 0);
    }

    /// Whether a symbol that ends at this `bit` is in some part.
    pub(super) fn contains(&self, bit: usize) -> bool {
        (8 * self.padding..=8 * (self.bytes.len() - self.padding)).contains(&bit)
    }

    /// The bit at which these eight bytes may end. It finds them at one place in [`STRIDE`].
    pub(super) fn look_up(&self, bytes: u64) -> usize {
        let bits = (self.bytes.len() / STRIDE).ilog2() + 1;
        let slot = |word: u64| (word.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - bits)) as usize;
        let table = self.table.get_or_init(|| {
            let mut table = vec![0; 1 << bits];
            for (stride, number) in self.bytes.chunks_exact(STRIDE).zip(0..) {
                table[slot(word(stride))] = number;
            }
            table
        });
        8 * (table[slot(bytes)] as usize * STRIDE + size_of::<u64>())
    }
}
