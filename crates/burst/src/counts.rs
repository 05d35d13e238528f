//! Exact counts for a burst of exactly b deletions.
//!
//! ```
//! use burst::counts;
//!
//! assert_eq!(counts::codewords_upper_bound(12, 2)?, 227u32.into());
//! assert_eq!(counts::words_with_ball_size(12, 2, 3)?, 180u32.into());
//! # Ok::<(), burst::Error>(())
//! ```

use alloc::vec::Vec;

use codes_core::{Error, check};
use num_bigint::BigUint;

use crate::bounds::check_theorem_4;

/// The longest words that are counted by ball size. The time grows with the square of the length.
pub const MAX_LEN: usize = 1 << 16;

/// The longest words whose whole distribution is listed. It takes 24 MB.
pub const MAX_DISTRIBUTION_LEN: usize = 1 << 14;

/// No code of length `n` for a burst of `b` deletions has more codewords than this: Theorem 4,
/// (2^(n−b+1) − 2^b) / (n − 2b + 1), rounded down.
///
/// # Errors
///
/// [`Error::Parameter`] if `b` is 0, or unless `n` is from 2b to
/// [`BurstExactly::MAX_LEN`](crate::BurstExactly::MAX_LEN).
pub fn codewords_upper_bound(n: usize, b: usize) -> Result<BigUint, Error> {
    check_theorem_4(n, b, crate::shape::MAX_LEN)?;
    let power = |exponent| BigUint::from(1u32) << exponent;
    Ok((power(n - b + 1) - power(b)) / (n - 2 * b + 1))
}

/// N(n, b, i) for i = 1, 2, ….
fn by_ball_size(n: usize, b: usize, most: usize) -> Result<impl Iterator<Item = BigUint>, Error> {
    check::size("n", n, 1..=most)?;
    check::size("b", b, 1..=n).map_err(|error| error.given(format_args!("n = {n}")))?;
    Ok((0..=n - b).scan(BigUint::from(1u32) << b, move |count, changes| {
        let next = &*count * (n - b - changes) / (changes + 1);
        Some(core::mem::replace(count, next))
    }))
}

/// How many words of `n` bits have this [`ball_size`](crate::ball_size): Lemma 8,
/// N(n, b, i) = 2^b·C(n − b, i − 1). `b` need not divide `n`.
///
/// # Errors
///
/// [`Error::Parameter`] unless 1 ≤ `b` ≤ `n` ≤ [`MAX_LEN`].
pub fn words_with_ball_size(n: usize, b: usize, size: usize) -> Result<BigUint, Error> {
    let mut counts = by_ball_size(n, b, MAX_LEN)?;
    Ok(size.checked_sub(1).and_then(|index| counts.nth(index)).unwrap_or_default())
}

/// [`words_with_ball_size`] for every size from 0, which no word has, to n − b + 1.
///
/// # Errors
///
/// [`Error::Parameter`] unless 1 ≤ `b` ≤ `n` ≤ [`MAX_DISTRIBUTION_LEN`].
pub fn ball_size_distribution(n: usize, b: usize) -> Result<Vec<BigUint>, Error> {
    Ok([BigUint::ZERO].into_iter().chain(by_ball_size(n, b, MAX_DISTRIBUTION_LEN)?).collect())
}
