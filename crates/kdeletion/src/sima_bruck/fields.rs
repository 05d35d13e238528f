//! Numbers as fields of bits, most significant first. The parts of the construction cut and splice
//! words at any bit, so they keep one bit in a byte.

use codes_core::{BitSlice, BitVec};

/// The low `width` bits of `value`.
pub(super) fn field(value: u64, width: usize) -> impl Iterator<Item = bool> {
    (0..width).rev().map(move |digit| value >> digit & 1 == 1)
}

/// The number that up to 64 bits spell.
pub(super) fn value(bits: &[bool]) -> u64 {
    padded_value(bits, bits.len())
}

/// The number that the first `width` bits spell, with zeros for those that are missing.
pub(super) fn padded_value(bits: &[bool], width: usize) -> u64 {
    (0..width).fold(0, |value, at| value << 1 | u64::from(bits.get(at) == Some(&true)))
}

pub(super) fn unpack(word: &BitSlice) -> Vec<bool> {
    word.iter().by_vals().collect()
}

pub(super) fn pack(bits: &[bool]) -> BitVec {
    let element =
        |chunk: &[bool]| chunk.iter().rfold(0, |value, &bit| value << 1 | usize::from(bit));
    let mut word = BitVec::from_vec(bits.chunks(usize::BITS as usize).map(element).collect());
    word.truncate(bits.len());
    word
}
