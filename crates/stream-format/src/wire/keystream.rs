//! The pseudo-random words that scramble frames and descriptors.

/// The wyrand generator.
pub(crate) struct Keystream(u64);

const STEP: u64 = 0xA076_1D64_78BD_642F;
const TWIST: u64 = 0xE703_7ED1_A0B4_28DB;

impl Keystream {
    pub(crate) fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// Each frame has 1,024 words of the segment's sequence to itself.
    #[inline]
    pub(crate) fn for_frame(key: u64, index: usize) -> Self {
        Self(key.wrapping_add((index as u64 * 1024).wrapping_mul(STEP)))
    }

    /// The copies of the descriptor come after every possible frame.
    pub(crate) fn for_copy(key: u64, copy: usize) -> Self {
        Self::for_frame(key, (1 << 16) + copy)
    }

    /// The bare data of version 2 comes after every possible copy.
    pub(crate) fn for_bare_data(key: u64) -> Self {
        Self::for_frame(key, 1 << 17)
    }

    /// XORs `bytes` with the next words, each least significant byte first.
    pub(crate) fn apply_in_place(&mut self, bytes: &mut [u8]) {
        let (pairs, rest) = bytes.as_chunks_mut();
        for pair in pairs {
            *pair = (u128::from_le_bytes(*pair) ^ self.next_pair()).to_le_bytes();
        }
        rest.iter_mut().zip(self.next_pair().to_le_bytes()).for_each(|(byte, pad)| *byte ^= pad);
    }

    /// Pairs keep loops scalar. Vector code would move every word in and out to multiply it.
    #[inline]
    fn next_pair(&mut self) -> u128 {
        u128::from(self.next_word()) | u128::from(self.next_word()) << 64
    }

    #[inline]
    pub(crate) fn next_word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(STEP);
        let product = u128::from(self.0) * u128::from(self.0 ^ TWIST);
        (product >> 64) as u64 ^ product as u64
    }

    /// Writes `source`, an even number of words, XOR the next words to `out`.
    #[inline]
    pub(crate) fn apply(&mut self, source: &[u8], out: &mut [u8]) {
        for (out, source) in out.as_chunks_mut().0.iter_mut().zip(source.as_chunks().0) {
            *out = (u128::from_le_bytes(*source) ^ self.next_pair()).to_le_bytes();
        }
    }
}
