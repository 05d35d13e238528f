//! How little redundancy is possible.

use codes_core::{Error, check};

/// The redundancy in bits that every code for one deletion needs, at length `n` over `q` symbols:
/// log2((q−1)(n−1)). It follows from the bound of Kulkarni and Kiyavash on the number of codewords,
/// (qⁿ − q) / ((q−1)(n−1)).
///
/// # Errors
///
/// [`Error::Parameter`] if `n` or `q` is below 2.
pub fn indel_redundancy_lower_bound(n: usize, q: u64) -> Result<f64, Error> {
    check_args(n, q)?;
    Ok(log2((q - 1) as f64 * (n - 1) as f64))
}

/// The same for a code that also corrects one substitution: the sphere-packing bound
/// log2(1 + (q−1)n).
///
/// # Errors
///
/// [`Error::Parameter`] if `n` or `q` is below 2.
pub fn edit_redundancy_lower_bound(n: usize, q: u64) -> Result<f64, Error> {
    check_args(n, q)?;
    Ok(log2(1.0 + (q - 1) as f64 * n as f64))
}

fn check_args(n: usize, q: u64) -> Result<(), Error> {
    check::size("n", n, 2..=usize::MAX)?;
    Ok(check::range("q", q, 2..=u64::MAX)?)
}

/// For `x` of 1 or more. `core` has no logarithm, and this crate takes no dependency for one.
fn log2(mut x: f64) -> f64 {
    let (mut log, mut digit) = (0.0, 1.0);
    while digit > f64::EPSILON {
        while x >= 2.0 {
            x /= 2.0;
            log += digit;
        }
        x *= x;
        digit /= 2.0;
    }
    log
}
