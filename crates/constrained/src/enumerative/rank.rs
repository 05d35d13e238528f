//! Ranks of words: machine integers where they fit, and big ones beyond.

use core::ops::{AddAssign, SubAssign};

use codes_core::{BitSlice, WordError, bits};
use num_bigint::BigUint;

/// Messages up to this long have counts that fit a `u128`, even times a length.
pub(super) const SMALL_BITS: usize = 116;

pub(super) trait Rank:
    Clone + Ord + From<u32> + for<'a> AddAssign<&'a Self> + for<'a> SubAssign<&'a Self>
{
    /// `value`, which fits.
    fn from_big(value: &BigUint) -> Self;

    /// The number that `message` spells, most significant bit first.
    fn from_message(message: &BitSlice) -> Self;

    /// The reverse, if the number fits.
    fn to_message(&self, out: &mut BitSlice) -> Result<(), WordError>;

    /// Multiplies by a fraction that leaves a whole number.
    fn scale(&mut self, numerator: u32, denominator: u32);
}

const UNUSED: WordError =
    WordError::Unexplained { reason: "it meets the constraint, but no message encodes to it" };

impl Rank for u128 {
    fn from_big(value: &BigUint) -> Self {
        value.iter_u64_digits().rev().fold(0, |high, digit| high << 64 | Self::from(digit))
    }

    fn from_message(message: &BitSlice) -> Self {
        let (low, high) = message.split_at(message.len().min(64));
        let reversed = Self::from(bits::load(high)) << 64 | Self::from(bits::load(low));
        reversed.reverse_bits() >> (128 - message.len())
    }

    fn to_message(&self, out: &mut BitSlice) -> Result<(), WordError> {
        if self >> out.len() != 0 {
            return Err(UNUSED);
        }
        let reversed = self.reverse_bits() >> (128 - out.len());
        bits::store_words(&[reversed as u64, (reversed >> 64) as u64], out);
        Ok(())
    }

    #[inline]
    fn scale(&mut self, numerator: u32, denominator: u32) {
        *self = *self * Self::from(numerator) / Self::from(denominator);
    }
}

impl Rank for BigUint {
    fn from_big(value: &BigUint) -> Self {
        value.clone()
    }

    fn from_message(message: &BitSlice) -> Self {
        Self::from_bytes_be(&codes_core::bytes_from_bits(message))
            >> (message.len().wrapping_neg() % 8)
    }

    fn to_message(&self, out: &mut BitSlice) -> Result<(), WordError> {
        let zeros = out.len().checked_sub(self.bits() as usize).ok_or(UNUSED)?;
        let padded = codes_core::bits_from_bytes(&self.to_bytes_be());
        let (leading, rest) = out.split_at_mut(zeros);
        leading.fill(false);
        let significant = rest.len();
        bits::copy(&padded[padded.len() - significant..], &mut out[zeros..]);
        Ok(())
    }

    fn scale(&mut self, numerator: u32, denominator: u32) {
        *self *= numerator;
        *self = core::mem::take(self) / denominator;
    }
}
