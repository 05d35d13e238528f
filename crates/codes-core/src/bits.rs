//! Operations on bit strings that work a machine word at a time, at any alignment.
//!
//! bitvec's own iteration, comparison and unaligned copy go bit by bit or nearly so. In every
//! integer here, the string's first bit is the least significant.

use alloc::{vec, vec::Vec};

use bitvec::domain::Domain;
use bitvec::field::BitField;

pub use crate::buffer::{Buffer, join};
use crate::{BitSlice, BitVec, Symbols};

const WIDTH: usize = usize::BITS as usize;

/// A bit string split where its storage words begin and end.
#[derive(Clone, Copy, Debug)]
pub struct Parts<'a> {
    /// The bits before the first whole word; the rest of this integer is zero.
    pub head: usize,
    /// How many bits `head` holds: fewer than a word.
    pub head_len: usize,
    /// The whole words.
    pub body: &'a [usize],
    /// The bits after the last whole word; the rest of this integer is zero.
    pub tail: usize,
    /// How many bits `tail` holds: fewer than a word.
    pub tail_len: usize,
}

/// Splits `bits` into a partial word, whole words and a partial word.
#[inline]
pub fn parts(bits: &BitSlice) -> Parts<'_> {
    match bits.domain() {
        Domain::Enclave(only) => Parts {
            head: only.load_value() >> only.head().into_inner(),
            head_len: bits.len(),
            body: &[],
            tail: 0,
            tail_len: 0,
        },
        Domain::Region { head, body, tail } => {
            let (head, head_len) = head.map_or((0, 0), |head| {
                let skipped = usize::from(head.head().into_inner());
                (head.load_value() >> skipped, WIDTH - skipped)
            });
            let tail = tail.map_or(0, |tail| tail.load_value());
            Parts { head, head_len, body, tail, tail_len: (bits.len() - head_len) % WIDTH }
        }
    }
}

/// Up to 64 bits as an integer.
///
/// # Panics
///
/// If `bits` is longer than 64.
#[inline]
pub fn load(bits: &BitSlice) -> u64 {
    assert!(bits.len() <= 64, "{} bits do not fit an integer", bits.len());
    let Parts { head, head_len, body, tail, .. } = parts(bits);
    let mut value = head as u64;
    let mut shift = head_len as u32;
    for &word in body {
        value |= (word as u64) << shift;
        shift += usize::BITS;
    }
    value | (tail as u64).unbounded_shl(shift)
}

/// Fills `out` with the low bits of `value`.
///
/// # Panics
///
/// If `out` is longer than 64.
#[inline]
pub fn store(value: u64, out: &mut BitSlice) {
    if !out.is_empty() {
        out.store_le(value);
    }
}

/// Copies `source` to `out`.
///
/// # Panics
///
/// If their lengths differ.
pub fn copy(source: &BitSlice, out: &mut BitSlice) {
    assert_eq!(source.len(), out.len(), "copy between bit strings of different lengths");
    let Parts { head, head_len, body, tail, .. } = parts(source);
    // The source as whole words, in which it starts at `start`.
    let word = |index: usize| match index.checked_sub(1) {
        None => head.unbounded_shl((WIDTH - head_len) as u32),
        Some(index) if index == body.len() => tail,
        Some(index) => body.get(index).copied().unwrap_or(0),
    };
    let read = |at: usize| join(word(at / WIDTH), word(at / WIDTH + 1), at % WIDTH);
    let mut start = WIDTH - head_len;
    match out.domain_mut() {
        Domain::Enclave(mut only) => {
            only.store_value(read(start) << only.head().into_inner());
        }
        Domain::Region { head, body: out, tail } => {
            if let Some(mut head) = head {
                let skipped = usize::from(head.head().into_inner());
                head.store_value(read(start) << skipped);
                start += WIDTH - skipped;
            }
            if let Some(mut tail) = tail {
                tail.store_value(read(start + out.len() * WIDTH));
            }
            if start == WIDTH {
                return out.copy_from_slice(&body[..out.len()]);
            }
            // Only the first and the last word can need the source's partial words.
            let Some((first, rest)) = out.split_first_mut() else { return };
            *first = read(start);
            let Some((last, middle)) = rest.split_last_mut() else { return };
            *last = read(start + (middle.len() + 1) * WIDTH);
            let body = &body[start / WIDTH..];
            for ((out, &low), &high) in middle.iter_mut().zip(body).zip(&body[1..]) {
                *out = join(low, high, start % WIDTH);
            }
        }
    }
}

/// `bits` as 64-bit integers. Zeros fill the last.
pub fn to_words(bits: &BitSlice) -> Vec<u64> {
    let mut elements = vec![0; bits.len().div_ceil(WIDTH)];
    copy(bits, &mut BitSlice::from_slice_mut(&mut elements)[..bits.len()]);
    if WIDTH == 64 {
        return elements.into_iter().map(|element| element as u64).collect();
    }
    BitSlice::from_slice(&elements).chunks(64).map(load).collect()
}

/// Fills `out` with the first bits of `words`.
///
/// # Panics
///
/// If `words` has too few bits.
pub fn store_words(words: &[u64], out: &mut BitSlice) {
    let (whole, rest) = (out.len() / 64, out.len() % 64);
    match out.domain_mut() {
        Domain::Region { head: None, body, .. } if WIDTH == 64 => {
            body.iter_mut().zip(&words[..whole]).for_each(|(out, &word)| *out = word as usize);
        }
        _ => {
            for (index, &word) in words[..whole].iter().enumerate() {
                store(word, &mut out[index * 64..][..64]);
            }
        }
    }
    if rest > 0 {
        store(words[whole], &mut out[whole * 64..]);
    }
}

/// The first `len` bits of `words`.
///
/// # Panics
///
/// If `words` has too few bits.
pub fn from_words(words: &[u64], len: usize) -> BitVec {
    let mut out = BitSlice::zeros(len);
    store_words(words, &mut out);
    out
}

/// Whether two bit strings are the same.
pub fn equal(a: &BitSlice, b: &BitSlice) -> bool {
    a.len() == b.len() && common_prefix(a, b) == a.len()
}

/// The lowest bit of each of eight bytes.
const LOW_BITS: u64 = 0x0101_0101_0101_0101;

/// Writes the lowest bit of each byte to the start of `out`.
pub(crate) fn pack(bytes: &[u8], out: &mut BitSlice) {
    for (index, chunk) in bytes.chunks(64).enumerate() {
        let (groups, rest) = chunk.as_chunks();
        let value = rest.iter().rev().fold(0, |value, byte| value << 1 | u64::from(byte & 1));
        // The product gathers the eight bits in its top byte.
        let gather = |group| {
            (u64::from_le_bytes(group) & LOW_BITS).wrapping_mul(0x0102_0408_1020_4080) >> 56
        };
        let value = groups.iter().rev().fold(value, |value, &group| value << 8 | gather(group));
        store(value, &mut out[index * 64..][..chunk.len()]);
    }
}

/// Fills `out` with the first bits, one to a byte.
pub(crate) fn unpack(bits: &BitSlice, out: &mut [u8]) {
    for (index, chunk) in out.chunks_mut(64).enumerate() {
        let mut value = load(&bits[index * 64..][..chunk.len()]);
        let (groups, rest) = chunk.as_chunks_mut();
        for group in groups {
            // Byte i keeps bit i, and the sum carries that bit to the byte's top.
            let kept = ((value & 0xFF) * LOW_BITS) & 0x8040_2010_0804_0201;
            *group = ((kept + 0x7F * LOW_BITS) >> 7 & LOW_BITS).to_le_bytes();
            value >>= 8;
        }
        rest.iter_mut().enumerate().for_each(|(at, byte)| *byte = (value >> at & 1) as u8);
    }
}

pub(crate) fn common_prefix(a: &BitSlice, b: &BitSlice) -> usize {
    let len = a.len().min(b.len());
    let mut start = 0;
    let (left, right) = (parts(a), parts(b));
    if left.head_len == right.head_len && left.head == right.head {
        let same = left.body.iter().zip(right.body).take_while(|(a, b)| a == b).count();
        start = left.head_len + same * WIDTH;
    }
    while start < len {
        let end = len.min(start + 64);
        let difference = load(&a[start..end]) ^ load(&b[start..end]);
        if difference != 0 {
            return start + difference.trailing_zeros() as usize;
        }
        start = end;
    }
    len
}

pub(crate) fn common_suffix(a: &BitSlice, b: &BitSlice) -> usize {
    let len = a.len().min(b.len());
    let (a, b) = (&a[a.len() - len..], &b[b.len() - len..]);
    let mut end = len;
    while end > 0 {
        let start = end.saturating_sub(64);
        let difference = load(&a[start..end]) ^ load(&b[start..end]);
        if difference != 0 {
            return len - 1 - start - difference.ilog2() as usize;
        }
        end = start;
    }
    len
}
