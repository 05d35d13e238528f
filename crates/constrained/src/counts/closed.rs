//! Closed forms for words that are little longer than the window.

use codes_core::{Error, check};
use num_bigint::BigUint;

use super::{check_words, power};
use crate::PeriodConstraint;

/// The words that do not have the period `p`: b_q(n, n, p) = qⁿ − qᵖ, by Lemma 4.
///
/// # Errors
///
/// [`Error::Parameter`] if `n` or `q` is out of range, or unless 1 ≤ `p` ≤ `n`.
pub fn period_avoiding_one_window(n: usize, p: usize, q: u64) -> Result<BigUint, Error> {
    check_words(n, q)?;
    check::size("p", p, 1..=n).map_err(|error| error.given(format_args!("n = {n}")))?;
    Ok(power(q, n) - power(q, p))
}

/// The words that have no period below `p`: a_q(n, n, p), by Theorem 7 with the exponent
/// ⌊(p−1)/d⌋ where the paper prints ⌊(n−1)/d⌋.
///
/// # Errors
///
/// [`Error::Parameter`] if `n` or `q` is out of range, unless `p` is from 2 to
/// [`PeriodConstraint::MAX_WINDOW`], or if `n` is below p or 2p − 4.
pub fn least_period_avoiding_one_window(n: usize, p: usize, q: u64) -> Result<BigUint, Error> {
    check_words(n, q)?;
    check_long_enough("n", n, p)?;
    Ok(power(q, n) - periodic_words(p, q))
}

/// a_q(n, ℓ, p) for n from ℓ to 2ℓ − 2p + 4, by Theorem 8. For p = 2 the last length is 2ℓ − 1,
/// one less than the paper says.
///
/// # Errors
///
/// [`Error::Parameter`] for other `n`, if `q` is out of range, unless `p` is from 2 to
/// [`PeriodConstraint::MAX_WINDOW`], or if `window` is below p or 2p − 4.
pub fn least_period_avoiding_short(
    n: usize,
    p: usize,
    window: usize,
    q: u64,
) -> Result<BigUint, Error> {
    check_words(n, q)?;
    check_long_enough("window", window, p)?;
    let overlap = (2 * p - 4).max(1);
    check::size("n", n, window..=window.saturating_add(window - overlap))
        .map_err(|error| error.given(format_args!("p = {p} and window = {window}")))?;
    let extra = n - window;
    let places = power(q, extra) * (q + extra as u64 * (q - 1)) / q;
    Ok(power(q, n) - periodic_words(p, q) * places)
}

/// From this length on, two short periods imply their greatest common divisor (Fine and Wilf).
fn check_long_enough(name: &'static str, len: usize, p: usize) -> Result<(), Error> {
    check::size("p", p, 2..=PeriodConstraint::MAX_WINDOW)?;
    Ok(check::size(name, len, p.max(2 * p - 4)..=usize::MAX)
        .map_err(|error| error.given(format_args!("p = {p}")))?)
}

/// How many long words have a period below `p`.
fn periodic_words(p: usize, q: u64) -> BigUint {
    let sum = |sign| -> BigUint {
        let terms = (1..p).filter(|&d| moebius(d) == sign);
        terms.map(|d| power(q, (p - 1) / d) - 1u32).sum()
    };
    (sum(1) - sum(-1)) * q / (q - 1)
}

fn moebius(number: usize) -> i8 {
    let (mut value, mut sign) = (number, 1);
    for factor in 2..=number {
        if value.is_multiple_of(factor) {
            value /= factor;
            sign *= if value.is_multiple_of(factor) { 0 } else { -1 };
        }
    }
    sign
}
