//! Codeword lengths: their limit, and the one that fits a message.

use codes_core::{Code, Error, ParameterError, check};

/// Keeps the moment of a byte word within 64 bits, and a bit word within a 32-bit `BitSlice`.
pub(crate) const MAX_LEN: usize = 1 << 28;

/// The shortest code that `build` gives for messages of exactly `message_len` symbols.
pub(crate) fn shortest<C: Code>(
    message_len: usize,
    build: impl Fn(usize) -> Result<C, Error>,
) -> Result<C, Error> {
    check::size("m", message_len, 1..=build(MAX_LEN)?.message_len())?;
    // The longest code carries enough, so the search ends, after a few steps for each check symbol.
    let mut codes = (message_len..=MAX_LEN).filter_map(|len| build(len).ok());
    match codes.find(|code| code.message_len() >= message_len) {
        Some(code) if code.message_len() == message_len => Ok(code),
        longer => {
            let nearest = longer.map_or(message_len, |code| code.message_len());
            let error = ParameterError::invalid("m", message_len, "no length carries exactly that");
            Err(error.with_nearest(nearest as u64).into())
        }
    }
}
