//! A sketch as docs/sketch-format.md defines it, with every sum written out.

use xxhash_rust::xxh3::xxh3_128;

use crate::digits;

pub(crate) const P: u64 = 2_095_054_849;

pub(crate) fn power(base: u64, exponent: u64) -> u64 {
    (0..32).rev().fold(1, |power, bit| {
        power * power % P * if exponent >> bit & 1 == 1 { base } else { 1 } % P
    })
}

/// X(i).
pub fn point(i: usize) -> u64 {
    let set_bits = (0..21).filter(|t| i >> t & 1 == 1);
    set_bits.fold(1, |product, t| product * power(7, (P - 1) >> (t + 1)) % P)
}

/// h(level, i) for all blocks i.
pub fn row(data: &[u8], level: usize) -> Vec<u64> {
    let bit = |at: usize| data.get(at / 8).map_or(0, |byte| u64::from(byte >> (7 - at % 8) & 1));
    let hash = |start| (start..start + (28 << level)).fold(0, |hash, at| (2 * hash + bit(at)) % P);
    (0..8 * data.len()).step_by(28 << level).map(hash).collect()
}

/// S(level, j) for j below `count`.
pub fn parity(data: &[u8], level: usize, count: usize) -> Vec<u64> {
    let mut sums = vec![0; count];
    for (i, mut term) in row(data, level - 1).into_iter().step_by(2).enumerate() {
        let point = point(i);
        for sum in &mut sums {
            (*sum, term) = ((*sum + term) % P, term * point % P);
        }
    }
    sums
}

/// r(1) to r(T), from the header of a stored sketch.
pub fn counts(stored: &[u8]) -> Vec<usize> {
    let fields = stored[7..].chunks(3).take(stored[3].into());
    fields.map(|field| field.iter().fold(0, |sum, &byte| 256 * sum + usize::from(byte))).collect()
}

/// The stored sketch with r(1) to r(T) as in `counts`.
pub fn stored(data: &[u8], counts: &[usize]) -> Vec<u8> {
    let mut bytes = vec![0x49, 0x4B, 1, counts.len() as u8];
    bytes.extend([data.len()].iter().chain(counts).flat_map(|&count| digits(count, 3, 256)));
    bytes.extend(xxh3_128(data).to_be_bytes());
    let mut values = row(data, counts.len());
    values.extend((1..).zip(counts).flat_map(|(level, &count)| parity(data, level, count)));
    let mut bits: Vec<u8> =
        values.iter().flat_map(|&value| digits(value as usize, 31, 2)).collect();
    bits.resize(bits.len().next_multiple_of(8), 0);
    bytes.extend(bits.chunks(8).map(|bits| bits.iter().fold(0, |byte, bit| 2 * byte + bit)));
    bytes
}
