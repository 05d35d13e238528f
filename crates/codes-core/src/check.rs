//! The argument checks that every code starts with.

use core::ops::RangeInclusive;

use crate::{Code, Error, MessageError, ParameterError, Symbols, WordError};

/// Checks a length or a count against its limits.
///
/// # Errors
///
/// If `value` lies outside `allowed`.
#[inline]
pub fn size(
    name: &'static str,
    value: usize,
    allowed: RangeInclusive<usize>,
) -> Result<(), ParameterError> {
    range(name, value as u64, *allowed.start() as u64..=*allowed.end() as u64)
}

/// Checks an alphabet, a modulus or a residue against its limits.
///
/// # Errors
///
/// If `value` lies outside `allowed`.
#[inline]
pub fn range(
    name: &'static str,
    value: u64,
    allowed: RangeInclusive<u64>,
) -> Result<(), ParameterError> {
    if value < *allowed.start() {
        Err(ParameterError::too_small(name, value, *allowed.start()))
    } else if value > *allowed.end() {
        Err(ParameterError::too_large(name, value, *allowed.end()))
    } else {
        Ok(())
    }
}

/// Checks a probability.
///
/// # Errors
///
/// If `value` lies outside [0, 1], or is not a number.
pub fn probability(name: &'static str, value: f64) -> Result<(), ParameterError> {
    if (0.0..=1.0).contains(&value) {
        return Ok(());
    }
    Err(ParameterError::invalid(name, value, "a probability lies between 0 and 1"))
}

/// Checks the length and the symbols of a message.
///
/// # Errors
///
/// [`Error::Message`] if either is wrong.
#[inline]
pub fn message<S: Symbols + ?Sized>(message: &S, len: usize, alphabet: u64) -> Result<(), Error> {
    if message.symbol_count() != len {
        return Err(MessageError::Length { expected: len, actual: message.symbol_count() }.into());
    }
    message.first_outside(alphabet).map_or(Ok(()), |position| {
        Err(MessageError::Symbol { position, symbol: message.symbol(position), alphabet }.into())
    })
}

/// Checks the symbols of a received word, and that its length is within `slack` of `len`.
///
/// # Errors
///
/// [`Error::Uncorrectable`] if either is wrong.
#[inline]
pub fn received<S: Symbols + ?Sized>(
    word: &S,
    len: usize,
    slack: usize,
    alphabet: u64,
) -> Result<(), Error> {
    if word.symbol_count().abs_diff(len) > slack {
        return Err(WordError::Length { expected: len, actual: word.symbol_count() }.into());
    }
    word.first_outside(alphabet).map_or(Ok(()), |position| {
        Err(WordError::Symbol { position, symbol: word.symbol(position), alphabet }.into())
    })
}

/// Checks the length of an output buffer.
///
/// # Errors
///
/// [`Error::OutputLength`] if it is not `len`.
#[inline]
pub fn output<S: Symbols + ?Sized>(out: &S, len: usize) -> Result<(), Error> {
    if out.symbol_count() != len {
        return Err(Error::OutputLength { expected: len, actual: out.symbol_count() });
    }
    Ok(())
}

/// Checks the arguments of [`Code::encode_into`].
///
/// # Errors
///
/// As for [`message`] and [`output`].
#[inline]
pub fn encode_args<C: Code + ?Sized>(
    code: &C,
    input: &C::Message,
    out: &C::Word,
) -> Result<(), Error> {
    message(input, code.message_len(), code.message_alphabet())?;
    output(out, code.codeword_len())
}

/// Checks the arguments of [`Code::decode_into`], for a code that repairs words up to `slack`
/// symbols too short or too long.
///
/// # Errors
///
/// As for [`output`] and [`received`].
#[inline]
pub fn decode_args<C: Code + ?Sized>(
    code: &C,
    input: &C::Word,
    slack: usize,
    out: &C::Message,
) -> Result<(), Error> {
    output(out, code.message_len())?;
    received(input, code.codeword_len(), slack, code.codeword_alphabet())
}
