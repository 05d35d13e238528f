//! Checks of single parameters.

use core::ops::RangeInclusive;

use crate::ParameterError;

/// Checks a length or a count against its limits.
///
/// # Errors
///
/// If `value` lies outside `allowed`.
#[inline]
pub fn size(
    name: &'static str,
    value: usize,
    allowed: RangeInclusive<usize>,
) -> Result<(), ParameterError> {
    range(name, value as u64, *allowed.start() as u64..=*allowed.end() as u64)
}

/// Checks an alphabet, a modulus or a residue against its limits.
///
/// # Errors
///
/// If `value` lies outside `allowed`.
#[inline]
pub fn range(
    name: &'static str,
    value: u64,
    allowed: RangeInclusive<u64>,
) -> Result<(), ParameterError> {
    if value < *allowed.start() {
        Err(ParameterError::too_small(name, value, *allowed.start()))
    } else if value > *allowed.end() {
        Err(ParameterError::too_large(name, value, *allowed.end()))
    } else {
        Ok(())
    }
}

/// Checks a probability.
///
/// # Errors
///
/// If `value` lies outside [0, 1], or is not a number.
pub fn probability(name: &'static str, value: f64) -> Result<(), ParameterError> {
    if (0.0..=1.0).contains(&value) {
        return Ok(());
    }
    Err(ParameterError::invalid(name, value, "a probability lies between 0 and 1"))
}
