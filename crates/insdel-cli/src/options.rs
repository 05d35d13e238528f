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
