//! How many words a burst can leave, and the redundancy that follows from it.

use codes_core::bits::Buffer;
use codes_core::{BitSlice, Error, check};

use crate::kernel::WIDTH;

/// How many different words a burst of exactly `b` deletions makes of `word`: Formula (2).
///
/// ```
/// // 1000, 0000 or 0010 is left.
/// assert_eq!(burst::ball_size(&burst::parse_bits("001000")?, 2)?, 3);
/// # Ok::<(), burst::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Parameter`] unless `b` is from 1 to the length of `word`.
pub fn ball_size(word: &BitSlice, b: usize) -> Result<usize, Error> {
    check::size("b", b, 1..=word.len())
        .map_err(|error| error.given(format_args!("n = {}", word.len())))?;
    // Moving the burst on by one changes the result if the bit that it frees differs from the bit
    // that it takes.
    let (buffer, moves) = (Buffer::copy_of(word, 0), word.len() - b);
    let changes = (0..moves).step_by(WIDTH).map(|at| {
        let differences = buffer.read(at) ^ buffer.read(at + b);
        (differences << WIDTH.saturating_sub(moves - at)).count_ones() as usize
    });
    Ok(1 + changes.sum::<usize>())
}

pub(crate) fn check_theorem_4(n: usize, b: usize, most: usize) -> Result<(), Error> {
    check::size("b", b, 1..=most / 2)?;
    Ok(check::size("n", n, 2 * b..=most).map_err(|error| error.given(format_args!("b = {b}")))?)
}

/// The redundancy in bits that every code of length `n` for a burst of `b` deletions needs, about
/// log2 n + b − 1. It is Formula (3), from the bound of Theorem 4 on the number of codewords.
///
/// # Errors
///
/// [`Error::Parameter`] if `b` is 0, or `n` is below 2b.
pub fn burst_redundancy_lower_bound(n: usize, b: usize) -> Result<f64, Error> {
    check_theorem_4(n, b, usize::MAX)?;
    let largest_ball = (n - 2 * b + 1) as f64;
    Ok(libm::log2(largest_ball / (1.0 - libm::exp2(-largest_ball))) + (b - 1) as f64)
}
