//! Bounds on the counts, and on the redundancy that follows from them.

use core::f64::consts::LOG2_E;

use codes_core::{Error, check};
use num_bigint::BigUint;

use super::{MAX_RUN, check_words, period_avoiding, power};
use crate::PeriodConstraint;
use crate::shape::check_alphabet;

/// At least this many words have no window with a period below `p`: Theorem 4,
/// qⁿ·(1 − n / ((q−1)·q^(ℓ−p))), rounded up, or 0 where that is negative.
///
/// # Errors
///
/// [`Error::Parameter`] if `n` or `q` is out of range, or as for [`PeriodConstraint::below`].
pub fn least_period_avoiding_lower_bound(
    n: usize,
    p: usize,
    window: usize,
    q: u64,
) -> Result<BigUint, Error> {
    check_words(n, q)?;
    PeriodConstraint::below(p, window)?;
    let all = power(q, n);
    let periodic = &all * n / (power(q, window - p) * (q - 1));
    Ok(if periodic < all { all - periodic } else { BigUint::ZERO })
}

/// At most this many words have no window with a period below `p`: Lemma 3. It is exact for p = 2
/// and p = 3.
///
/// # Errors
///
/// [`Error::Parameter`] if `n` or `q` is out of range, or as for [`PeriodConstraint::below`].
pub fn least_period_avoiding_upper_bound(
    n: usize,
    p: usize,
    window: usize,
    q: u64,
) -> Result<BigUint, Error> {
    PeriodConstraint::below(p, window)?;
    period_avoiding(n, p - 1, window, q)
}

/// The redundancy in bits that every code with runs of at most `max_run` zeros needs: Theorem 6.
/// It is 0 for words of up to 2·(`max_run` + 1) symbols. `n` has no limit here.
///
/// # Errors
///
/// [`Error::Parameter`] if `q` is out of range, or `max_run` exceeds [`MAX_RUN`].
pub fn zero_run_redundancy_lower_bound(n: usize, max_run: usize, q: u64) -> Result<f64, Error> {
    check_alphabet(q)?;
    check::size("max_run", max_run, 0..=MAX_RUN)?;
    let (k, q) = (max_run + 1, q as f64);
    let constant = LOG2_E * (q - 1.0) * (q - 1.0) / (2.0 * q * q);
    Ok(constant * n.saturating_sub(2 * k) as f64 / libm::pow(q, k as f64))
}

/// The redundancy in bits that every code with no period below `p` in a window needs: Corollary 4.
/// It is 0 for words of up to 2ℓ − p + 1 symbols. `n` has no limit here.
///
/// # Errors
///
/// [`Error::Parameter`] if `q` is out of range, or as for [`PeriodConstraint::below`].
pub fn least_period_redundancy_lower_bound(
    n: usize,
    p: usize,
    window: usize,
    q: u64,
) -> Result<f64, Error> {
    PeriodConstraint::below(p, window)?;
    zero_run_redundancy_lower_bound(n.saturating_sub(p - 1), window - p, q)
}

/// No code with codewords of `n` symbols, one of them redundant, has a shorter window than this:
/// the least ℓ ≥ p with ℓ ≥ log_q(m − 2ℓ + p) + p − 3.5 for m = n − 1, by Corollary 5. `n` has no
/// limit here.
///
/// # Errors
///
/// [`Error::Parameter`] if `q` is out of range, or unless `p` is from 2 to
/// [`PeriodConstraint::MAX_WINDOW`].
pub fn window_lower_bound(n: usize, p: usize, q: u64) -> Result<usize, Error> {
    check_alphabet(q)?;
    check::size("p", p, 2..=PeriodConstraint::MAX_WINDOW)?;
    let too_short = |window: usize| {
        let room = n.saturating_sub(1 + 2 * window - p) as f64;
        room > libm::pow(q as f64, (window - p) as f64 + 3.5)
    };
    Ok(p + (p..).take_while(|&window| too_short(window)).count())
}
