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
#[inline(always)]
pub(super) fn pack(symbols: impl Iterator<Item = u32>, width: usize, out: &mut Vec<u8>) {
    let (mut held, mut count) = (0_u64, 0);
    out.clear();
    for symbol in symbols {
        (held, count) = (held << width | u64::from(symbol) & ((1 << width) - 1), count + width);
        if count >= 32 {
            count -= 32;
            out.extend(((held >> count) as u32).to_be_bytes());
        }
    }
    out.extend(&((held << (32 - count)) as u32).to_be_bytes()[..count.div_ceil(8)]);
}
