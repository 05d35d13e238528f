//! The VT code of a payload, over bytes or over bits.

use codes_core::bits;
use vt_family::{BitSlice, BitVec, SyndromeCode, Vt, VtQary};

use crate::Unit;

/// A payload's VT syndrome.
#[derive(Clone, Copy)]
pub(super) struct Syndrome {
    /// Of the bytes, modulo 256.
    pub(super) sum: u8,
    /// Of the ascents between bytes, or of the bits.
    pub(super) moment: u16,
}

#[derive(Debug)]
pub(super) enum PayloadCode {
    Bytes(VtQary),
    Bits { code: Box<Vt>, words: Vec<u64>, received: BitVec, restored: BitVec },
}

impl PayloadCode {
    pub(super) fn new(unit: Unit, len: usize) -> Self {
        const VALID: &str = "payloads have 16 to 4,096 bytes";
        match unit {
            Unit::Byte => Self::Bytes(VtQary::new(len, 256).expect(VALID)),
            Unit::Bit => Self::Bits {
                code: Box::new(Vt::new(8 * len).expect(VALID)),
                words: vec![0; len / 8 + 1],
                received: BitVec::repeat(false, 8 * len + 1),
                restored: BitVec::repeat(false, 8 * len),
            },
        }
    }

    /// The bits that a moment can use.
    pub(super) fn moment_mask(&self) -> u16 {
        let modulus = match self {
            Self::Bytes(code) => code.modulus() / 256,
            Self::Bits { code, .. } => code.modulus(),
        };
        (modulus.next_power_of_two() - 1) as u16
    }

    #[inline]
    pub(super) fn syndrome(&mut self, payload: &[u8]) -> Syndrome {
        const FITS: &str = "the payload has the code's length";
        match self {
            Self::Bytes(code) => {
                let syndrome = code.syndrome(payload).expect(FITS);
                Syndrome { sum: syndrome as u8, moment: (syndrome >> 8) as u16 }
            }
            Self::Bits { code, words, restored, .. } => {
                to_bits(payload, words, restored);
                Syndrome { sum: sum(payload), moment: code.syndrome(restored).expect(FITS) as u16 }
            }
        }
    }

    /// Restores a payload from the first `bit_len` bits of `bytes`: one unit too few or too many.
    pub(super) fn restore(
        &mut self,
        bytes: &[u8],
        bit_len: usize,
        syndrome: Syndrome,
        out: &mut [u8],
    ) -> Option<()> {
        let bytes = &bytes[..bit_len.div_ceil(8)];
        match self {
            Self::Bytes(code) => {
                let syndrome = u64::from(syndrome.moment) << 8 | u64::from(syndrome.sum);
                // Asking first spares the allocation of an error.
                if syndrome >= code.modulus() {
                    return None;
                }
                code.restore_into(bytes, &syndrome, out).ok()?;
            }
            Self::Bits { code, words, received, restored } => {
                let moment = u64::from(syndrome.moment);
                if moment >= code.modulus() {
                    return None;
                }
                to_bits(bytes, words, &mut received[..bit_len]);
                code.restore_into(&received[..bit_len], &moment, restored).ok()?;
                for (out, word) in out.as_chunks_mut().0.iter_mut().zip(bits::to_words(restored)) {
                    *out = word.reverse_bits().to_be_bytes();
                }
            }
        }
        Some(())
    }
}

#[inline]
fn sum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, &byte| sum.wrapping_add(byte))
}

/// Fills `out` with the first bits of `bytes`, most significant first.
fn to_bits(bytes: &[u8], words: &mut [u64], out: &mut BitSlice) {
    let (whole, rest) = bytes.as_chunks();
    for (word, bytes) in words.iter_mut().zip(whole) {
        *word = u64::from_be_bytes(*bytes).reverse_bits();
    }
    words[whole.len()] =
        rest.iter().rev().fold(0, |word, byte| word << 8 | u64::from(byte.reverse_bits()));
    bits::store_words(words, out);
}
