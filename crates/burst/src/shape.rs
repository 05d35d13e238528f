//! Lengths, and the trait methods that every code here answers alike.

use codes_core::{Code, Error, check};

/// Half the limit of the moment kernels, which must also take a word that a burst has lengthened.
pub(crate) const MAX_LEN: usize = 1 << 27;

/// The shortest code for messages of `m` bits, in a family that starts at the length `least`, and
/// in which one more bit of length adds at most one to the message.
pub(crate) fn shortest<C: Code>(
    m: usize,
    b: usize,
    least: usize,
    build: impl Fn(usize) -> Result<C, Error>,
) -> Result<C, Error> {
    let mut code = build(least)?;
    check::size("m", m, code.message_len()..=build(MAX_LEN)?.message_len())
        .map_err(|error| error.given(format_args!("b = {b}")))?;
    while code.message_len() < m {
        code = build(code.codeword_len() + m - code.message_len())?;
    }
    Ok(code)
}

pub(crate) fn check_len(n: usize, least: usize, b: usize) -> Result<(), Error> {
    Ok(check::size("n", n, least..=MAX_LEN)
        .map_err(|error| error.given(format_args!("b = {b}")))?)
}

/// The items of `Code` that say that messages and words are bits.
macro_rules! binary_code {
    () => {
        type Message = codes_core::BitSlice;
        type Word = codes_core::BitSlice;

        fn message_alphabet(&self) -> u64 {
            2
        }

        fn codeword_alphabet(&self) -> u64 {
            2
        }
    };
}
pub(crate) use binary_code;
