//! Lists of lost bytes.

use std::ops::Range;

/// Appends `range`, which follows all of `ranges`, so that no two touch.
pub fn add_range(ranges: &mut Vec<Range<u64>>, range: Range<u64>) {
    match ranges.last_mut() {
        Some(last) if last.end == range.start => last.end = range.end,
        _ if !range.is_empty() => ranges.push(range),
        _ => {}
    }
}

/// The lost `ranges` in one clause, if there are any.
pub fn describe_ranges(ranges: &[Range<u64>]) -> Option<String> {
    let count: u64 = ranges.iter().map(|range| range.end - range.start).sum();
    match ranges {
        [] => None,
        [only] => Some(format!("bytes {} to {} are lost", only.start, only.end - 1)),
        [first, .., last] => Some(format!(
            "{count} bytes are lost, in {} ranges from byte {} to byte {}",
            ranges.len(),
            first.start,
            last.end - 1
        )),
    }
}
