//! The argument checks that every code starts with.

pub use crate::limits::{probability, range, size};
use crate::{Code, Error, MessageError, Symbols, WordError};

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
