//! Letters to bit planes, 64 at a time. This module holds the crate's only unsafe code.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

use codes_cpu::Portable;

/// Bit i of each result is about byte i.
pub trait Kernel: Copy {
    /// Bit 1 and bit 2 of the letters, and which of them are A, C, G, T or U in either case.
    fn classify(self, letters: &[u8; 64]) -> [u64; 3];

    /// The bytes that are at most `limit`.
    fn at_most(self, bytes: &[u8; 64], limit: u8) -> u64;
}

/// The base with these low four bits, in lower case. No letter matches a zero.
const BY_LOW_BITS: [u8; 16] = [0, b'a', 0, b'c', b't', b'u', 0, b'g', 0, 0, 0, 0, 0, 0, 0, 0];
const LOWER_CASE: u8 = 0x20;

/// The lowest bit of each byte.
const LOW_BITS: u64 = 0x0101_0101_0101_0101;

/// Bit `bit` of each byte.
#[inline(always)]
pub fn plane(bytes: &[u8; 64], bit: usize) -> u64 {
    let gather =
        |eight| (u64::from_le_bytes(eight) >> bit & LOW_BITS).wrapping_mul(0x0102_0408_1020_4080);
    bytes.as_chunks().0.iter().fold(0, |plane, &eight| plane >> 8 | gather(eight) & 0xFF << 56)
}

/// Moves bit i to bit 8i.
#[inline(always)]
pub fn spread(bits: u8) -> u64 {
    (((u64::from(bits) * LOW_BITS) & 0x8040_2010_0804_0201) + 0x7F * LOW_BITS) >> 7 & LOW_BITS
}

impl Kernel for Portable {
    #[inline(always)]
    fn classify(self, letters: &[u8; 64]) -> [u64; 3] {
        let is_base = |letter: u8| BY_LOW_BITS[usize::from(letter & 15)] == letter | LOWER_CASE;
        [plane(letters, 1), plane(letters, 2), plane(&letters.map(|it| is_base(it).into()), 0)]
    }

    #[inline(always)]
    fn at_most(self, bytes: &[u8; 64], limit: u8) -> u64 {
        plane(&bytes.map(|byte| (byte <= limit).into()), 0)
    }
}

#[cfg(target_arch = "x86_64")]
impl Kernel for codes_cpu::Avx2 {
    #[inline(always)]
    fn classify(self, letters: &[u8; 64]) -> [u64; 3] {
        let mut planes = [0; 3];
        for start in [0, 32] {
            // SAFETY: the token proves AVX2, and the loads stay within the arrays.
            let masks = unsafe {
                let table =
                    _mm256_broadcastsi128_si256(_mm_loadu_si128(BY_LOW_BITS.as_ptr().cast()));
                let text = _mm256_loadu_si256(letters[start..].as_ptr().cast());
                let lower = _mm256_or_si256(text, _mm256_set1_epi8(LOWER_CASE as i8));
                [
                    _mm256_movemask_epi8(_mm256_slli_epi16::<6>(text)),
                    _mm256_movemask_epi8(_mm256_slli_epi16::<5>(text)),
                    _mm256_movemask_epi8(_mm256_cmpeq_epi8(
                        _mm256_shuffle_epi8(table, text),
                        lower,
                    )),
                ]
            };
            for (plane, mask) in planes.iter_mut().zip(masks) {
                *plane |= u64::from(mask as u32) << start;
            }
        }
        planes
    }

    #[inline(always)]
    fn at_most(self, bytes: &[u8; 64], limit: u8) -> u64 {
        let mut plane = 0;
        for start in [0, 32] {
            // SAFETY: the token proves AVX2, and the load stays within the array.
            let mask = unsafe {
                let text = _mm256_loadu_si256(bytes[start..].as_ptr().cast());
                let capped = _mm256_min_epu8(text, _mm256_set1_epi8(limit as i8));
                _mm256_movemask_epi8(_mm256_cmpeq_epi8(capped, text))
            };
            plane |= u64::from(mask as u32) << start;
        }
        plane
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_path_classifies_every_byte() {
        codes_cpu::for_each_path(|_| {
            for first in 0..=255u8 {
                let bytes: [u8; 64] = std::array::from_fn(|at| first.wrapping_add(3 * at as u8));
                let those =
                    |is: fn(u8) -> bool| (0..64).map(|at| u64::from(is(bytes[at])) << at).sum();
                let expected: [u64; 3] = [
                    those(|byte| byte & 2 != 0),
                    those(|byte| byte & 4 != 0),
                    those(|byte| b"ACGTUacgtu".contains(&byte)),
                ];
                assert_eq!(codes_cpu::dispatch!(|cpu| cpu.classify(&bytes)), expected);
                assert_eq!(
                    codes_cpu::dispatch!(|cpu| cpu.at_most(&bytes, 35)),
                    those(|it| it <= 35)
                );
            }
        });
    }
}
