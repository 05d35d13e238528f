//! Symbols in bytes, at any bit.

use crate::field::P;
use crate::repair::received::Received;

/// Fills `out` from `bytes`, starting at the `bit`. Zeros surround them.
pub fn copy_bits(bytes: &[u8], bit: isize, out: &mut [u8]) {
    Received { bytes, unit_bits: 1 }.read(bit, out);
}

/// The first eight of `bytes`, as a big-endian number.
#[inline(always)]
pub(super) fn word(bytes: &[u8]) -> u64 {
    u64::from_be_bytes(*bytes.first_chunk().expect("the caller leaves room"))
}

/// The `width` bits from the `bit` on, as a field element. Eight bytes must follow.
#[inline(always)]
pub(super) fn symbol(bytes: &[u8], bit: usize, width: usize) -> u32 {
    let value = (word(&bytes[bit / 8..]) << (bit % 8) >> (64 - width)) as u32;
    value.min(value.wrapping_sub(P))
}

/// The bits before `end`, of which the last 121 are sure to be there. `end` is at least 128.
#[inline(always)]
pub(super) fn bits_before(bytes: &[u8], end: usize) -> u128 {
    let last = bytes[..end.div_ceil(8)].last_chunk().expect("the caller leaves room");
    u128::from_be_bytes(*last) >> (end.wrapping_neg() % 8)
}

/// Writes the low `width` bits of each symbol, and zero bits up to the end of a byte.
pub(super) fn pack(symbols: &[u32], width: usize, out: &mut Vec<u8>) {
    let (len, mut held) = ((symbols.len() * width).div_ceil(8), 0_u64);
    out.resize(len + size_of::<u64>(), 0);
    for (&symbol, start) in symbols.iter().zip((0..).step_by(width)) {
        held = held << width | u64::from(symbol) & ((1 << width) - 1);
        out[start / 8..][..8].copy_from_slice(&(held << (64 - width - start % 8)).to_be_bytes());
    }
    out.truncate(len);
}
