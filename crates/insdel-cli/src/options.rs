//! Option values that several commands share.

use std::ops::RangeInclusive;

/// The value of `--burst`: `B` for exactly B symbols, or `A-B` for any length from A to B.
pub fn burst_lengths(text: &str) -> Result<RangeInclusive<usize>, String> {
    let (least, most) = text.split_once('-').unwrap_or((text, text));
    match (least.trim().parse(), most.trim().parse()) {
        (Ok(least), Ok(most)) if 1 <= least && least <= most => Ok(least..=most),
        _ => Err("give a length of 1 or more, such as 3, or a range, such as 1-3".into()),
    }
}

/// A count from 1 to 10^15, also written as `1e6`.
pub fn count(text: &str) -> Result<u64, String> {
    match text.parse::<f64>() {
        Ok(value) if (1.0..=1e15).contains(&value) && value.fract() == 0.0 => Ok(value as u64),
        _ => Err("give a whole number from 1 to 1e15, such as 50000 or 1e6".into()),
    }
}
