//! How many words meet each constraint: exact counts, closed forms and bounds.
//!
//! `n` is the length of the words, at most [`MAX_LEN`], and `q` the size of the alphabet, from 2 to
//! 256. `p` and `window` are as in [`PeriodConstraint`]. Theorems are those of Kobovich et al.
//!
//! ```
//! use constrained::counts;
//!
//! assert_eq!(counts::least_period_avoiding(15, 4, 8, 2)?, 27_100u32.into());
//! assert_eq!(counts::least_period_avoiding_one_window(8, 4, 2)?, 246u32.into());
//! # Ok::<(), constrained::Error>(())
//! ```

mod automaton;
mod bounds;
mod closed;

use alloc::collections::VecDeque;

use codes_core::{Error, check};
use num_bigint::BigUint;

pub use self::automaton::least_period_avoiding;
pub use self::bounds::{
    least_period_avoiding_lower_bound, least_period_avoiding_upper_bound,
    least_period_redundancy_lower_bound, window_lower_bound, zero_run_redundancy_lower_bound,
};
pub use self::closed::{
    least_period_avoiding_one_window, least_period_avoiding_short, period_avoiding_one_window,
};
use crate::PeriodConstraint;
use crate::shape::check_alphabet;

/// The longest words that are counted.
pub const MAX_LEN: usize = 1 << 16;

/// The longest run or gap that a count takes as its limit.
pub const MAX_RUN: usize = PeriodConstraint::MAX_WINDOW;

fn check_words(n: usize, q: u64) -> Result<(), Error> {
    check::size("n", n, 0..=MAX_LEN)?;
    Ok(check_alphabet(q)?)
}

fn power(q: u64, exponent: usize) -> BigUint {
    BigUint::from(q).pow(exponent as u32)
}

/// The words with no run of more than `max_run` zeros. The paper's r_q(n, k) has k = `max_run` + 1.
///
/// # Errors
///
/// [`Error::Parameter`] if `n` or `q` is out of range, or `max_run` exceeds [`MAX_RUN`].
pub fn zero_run_limited(n: usize, max_run: usize, q: u64) -> Result<BigUint, Error> {
    check_words(n, q)?;
    check::size("max_run", max_run, 0..=MAX_RUN)?;
    // The words so far by the zeros that they end in, most first.
    let mut by_zeros = VecDeque::from([BigUint::from(1u32)]);
    let mut total = BigUint::from(1u32);
    for _ in 0..n {
        let ending_in_other = &total * (q - 1);
        total += &ending_in_other;
        by_zeros.push_back(ending_in_other);
        if by_zeros.len() > max_run + 1 {
            total -= by_zeros.pop_front().unwrap_or_default();
        }
    }
    Ok(total)
}

/// The words with no run of more than `max_run` equal symbols.
///
/// # Errors
///
/// [`Error::Parameter`] if `n` or `q` is out of range, or `max_run` is not from 1 to [`MAX_RUN`].
pub fn run_limited(n: usize, max_run: usize, q: u64) -> Result<BigUint, Error> {
    check::size("max_run", max_run, 1..=MAX_RUN)?;
    by_differences(n, 1, max_run - 1, q)
}

/// The words in which no window has the period `p`: b_q(n, ℓ, p), by Theorem 5.
///
/// # Errors
///
/// [`Error::Parameter`] if `n` or `q` is out of range, or as for [`PeriodConstraint::single`].
pub fn period_avoiding(n: usize, p: usize, window: usize, q: u64) -> Result<BigUint, Error> {
    PeriodConstraint::single(p, window)?;
    by_differences(n, p, window - p - 1, q)
}

/// A word is its first symbols and its differences at `distance`, whose zeros are the repeats.
fn by_differences(n: usize, distance: usize, max_run: usize, q: u64) -> Result<BigUint, Error> {
    check_words(n, q)?;
    let free = distance.min(n);
    Ok(zero_run_limited(n - free, max_run, q)? * power(q, free))
}

/// The binary words with as many ones as zeros.
///
/// # Errors
///
/// [`Error::Parameter`] if `n` is out of range.
pub fn balanced(n: usize) -> Result<BigUint, Error> {
    check_words(n, 2)?;
    let even = BigUint::from(u32::from(n.is_multiple_of(2)));
    Ok((1..=n / 2).fold(even, |count, half| count * (4 * half - 2) / half))
}

/// The binary words with at least `d` zeros between ones.
///
/// # Errors
///
/// [`Error::Parameter`] if `n` is out of range, or `d` exceeds [`MAX_RUN`].
pub fn d_constrained(n: usize, d: usize) -> Result<BigUint, Error> {
    check_words(n, 2)?;
    check::size("d", d, 0..=MAX_RUN)?;
    let mut count = BigUint::from(1u32);
    let mut earlier: VecDeque<_> = core::iter::repeat_n(count.clone(), d).collect();
    for _ in 0..n {
        earlier.push_back(count.clone());
        count += earlier.pop_front().unwrap_or_default();
    }
    Ok(count)
}
