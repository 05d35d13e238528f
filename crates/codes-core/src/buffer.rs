//! Working storage for codes that move bits about.

// Without an operating system there are no page faults to save, and no memory to spare.
#[cfg(all(target_has_atomic = "8", not(target_os = "none")))]
mod spare;

use alloc::vec::Vec;
use core::ops::Range;

use crate::BitSlice;
use crate::bits::{self, join};

const WIDTH: usize = usize::BITS as usize;

/// Bits in machine words, with room to read one whole word from any position. It is several times
/// as fast as [`BitSlice`] for short reads and writes.
///
/// It does not know its length in bits. Methods panic at positions beyond its words.
#[derive(Clone, Debug)]
pub struct Buffer {
    words: Vec<usize>,
}

impl Buffer {
    /// Room for `len` bits, all zero.
    #[inline]
    pub fn zeros(len: usize) -> Self {
        let count = len / WIDTH + 2;
        let mut words = Self::storage(count);
        words.resize(count, 0);
        Self { words }
    }

    /// An empty vector with room for `count` words.
    #[inline]
    fn storage(count: usize) -> Vec<usize> {
        #[cfg(all(target_has_atomic = "8", not(target_os = "none")))]
        if spare::KEPT.contains(&count)
            && let Some(words) = spare::take(count)
        {
            return words;
        }
        Vec::with_capacity(count)
    }

    /// A copy of `source`, then `spare` zeros.
    #[inline]
    pub fn copy_of(source: &BitSlice, spare: usize) -> Self {
        let mut buffer = Self::zeros(source.len() + spare);
        bits::copy(source, buffer.bits_mut(0..source.len()));
        buffer
    }

    /// The storage.
    #[inline]
    pub fn words(&self) -> &[usize] {
        &self.words
    }

    /// The storage, to write to.
    #[inline]
    pub fn words_mut(&mut self) -> &mut [usize] {
        &mut self.words
    }

    /// The bits in `range`.
    #[inline]
    pub fn bits(&self, range: Range<usize>) -> &BitSlice {
        &BitSlice::from_slice(&self.words)[range]
    }

    /// The bits in `range`, to write to.
    #[inline]
    pub fn bits_mut(&mut self, range: Range<usize>) -> &mut BitSlice {
        &mut BitSlice::from_slice_mut(&mut self.words)[range]
    }

    /// The bit at `position`.
    #[inline]
    pub fn get(&self, position: usize) -> bool {
        self.words[position / WIDTH] >> (position % WIDTH) & 1 == 1
    }

    /// Sets the bit at `position`.
    #[inline]
    pub fn set(&mut self, position: usize, bit: bool) {
        let (word, shift) = (&mut self.words[position / WIDTH], position % WIDTH);
        *word = *word & !(1 << shift) | usize::from(bit) << shift;
    }

    /// A machine word of bits from `position` on.
    #[inline]
    pub fn read(&self, position: usize) -> usize {
        let index = position / WIDTH;
        join(self.words[index], self.words[index + 1], position % WIDTH)
    }

    /// Writes the low `len` bits of `value`, at most a machine word, from `position` on.
    #[inline]
    pub fn write(&mut self, position: usize, len: usize, value: usize) {
        let (index, shift) = (position / WIDTH, position % WIDTH);
        let mask = usize::MAX.unbounded_shr((WIDTH - len) as u32);
        let spill = |word: usize| word >> 1 >> (WIDTH - 1 - shift);
        let pair = &mut self.words[index..index + 2];
        pair[0] = pair[0] & !(mask << shift) | (value & mask) << shift;
        pair[1] = pair[1] & !spill(mask) | spill(value & mask);
    }

    /// Copies the bits in `range` of `source` to `position` and on.
    #[inline]
    pub fn copy_from(&mut self, source: &Self, range: Range<usize>, position: usize) {
        if range.len() <= WIDTH {
            return self.write(position, range.len(), source.read(range.start));
        }
        let head = position.wrapping_neg() % WIDTH;
        self.write(position, head, source.read(range.start));
        let (from, to) = (range.start + head, position + head);
        let whole = (range.end - from) / WIDTH;
        let words = &source.words[from / WIDTH..][..whole + 1];
        let out = &mut self.words[to / WIDTH..][..whole];
        for ((out, &low), &high) in out.iter_mut().zip(words).zip(&words[1..]) {
            *out = join(low, high, from % WIDTH);
        }
        let done = whole * WIDTH;
        self.write(to + done, range.end - from - done, source.read(from + done));
    }
}

#[cfg(all(target_has_atomic = "8", not(target_os = "none")))]
impl Drop for Buffer {
    #[inline]
    fn drop(&mut self) {
        if spare::KEPT.contains(&self.words.capacity()) {
            spare::keep(core::mem::take(&mut self.words));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reused_storage_is_zero_and_of_the_right_length() {
        for len in [1 << 20, 1 << 19, 1 << 21, 1 << 19] {
            let mut buffers = [(); 10].map(|()| Buffer::zeros(len));
            for buffer in &mut buffers {
                assert!(buffer.words() == alloc::vec![0; len / WIDTH + 2]);
                buffer.words_mut().fill(usize::MAX);
            }
        }
    }

    #[test]
    fn a_copy_changes_only_its_range() {
        let source: crate::BitVec = (0..400u32).map(|at| at.pow(3) % 7 < 3).collect();
        let buffer = Buffer::copy_of(&source, 0);
        for len in [0, 1, 63, 64, 65, 128, 200] {
            for (from, to) in (0..130).flat_map(|from| [0, 1, 63, 64, 200].map(|to| (from, to))) {
                let (mut ours, mut expected) = (buffer.clone(), source.clone());
                ours.copy_from(&buffer, from..from + len, to);
                expected[to..to + len].copy_from_bitslice(&source[from..from + len]);
                assert_eq!(ours.bits(0..400), expected);
            }
        }
    }
}
