//! How much a linear code can correct.

use codes_core::{Error, check};

/// The most insertions and deletions that a linear code of length `n` and dimension `k` can
/// correct: n - 2k + 1, or 0 where that is negative (Remark 1 in Singhvi's paper).
/// [`RsInsdel`](crate::RsInsdel) reaches it with k = 2.
///
/// ```
/// assert_eq!(rs_insdel::half_singleton_bound(255, 2)?, 252);
/// # Ok::<(), rs_insdel::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Parameter`] unless 1 ≤ k ≤ n.
pub fn half_singleton_bound(n: usize, k: usize) -> Result<usize, Error> {
    check::size("n", n, 1..=usize::MAX)?;
    check::size("k", k, 1..=n).map_err(|error| error.given(format_args!("n = {n}")))?;
    Ok((n - k).saturating_sub(k - 1))
}
