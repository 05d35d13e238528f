//! Option values that several commands share.

use std::ops::RangeInclusive;
use std::time::Duration;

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

/// A number of bytes, with the suffixes of `head -c`: K and KiB are 1024, and kB is 1000.
///
/// # Errors
///
/// What to write instead, if `text` is no size.
pub fn byte_count(text: &str) -> Result<usize, &'static str> {
    let (text, config) = (text.trim(), parse_size::Config::new());
    let config = if text.ends_with(['b', 'B']) { config } else { config.with_binary() };
    // Without a unit, 1.024 may mean 1024.
    let is_ambiguous = text.contains('.') && !text.contains(['k', 'K', 'm', 'M', 'g', 'G']);
    let count = config.parse_size(text).ok().filter(|_| !is_ambiguous);
    count
        .and_then(|count| count.try_into().ok())
        .ok_or("give a number of bytes, such as 4096, 64KiB or 1.5MiB")
}

/// A number of seconds, or a time with its unit.
pub fn duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.trim().trim_end_matches('s').parse().ok();
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .or_else(|| humantime::parse_duration(text).ok())
        .ok_or("give a number of seconds, such as 2 or 0.5, or a time such as 500ms or 5min")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_and_times_have_their_usual_values() {
        for (text, count) in [
            ("0", 0),
            ("4096", 4096),
            ("12b", 12),
            ("4k", 4096),
            ("4 KiB", 4096),
            ("4kB", 4000),
            ("4KB", 4000),
            ("2M", 2 << 20),
            ("2mib", 2 << 20),
            ("2mb", 2_000_000),
            ("1G", 1 << 30),
            ("1.5MiB", 3 << 19),
            ("1.5kB", 1500),
        ] {
            assert_eq!(byte_count(text), Ok(count), "{text}");
        }
        for text in ["", "lots", "-1", "1.024", "1,5MiB", "1e30"] {
            assert!(byte_count(text).is_err(), "{text}");
        }
        for (text, millis) in
            [("2", 2000), (".5", 500), ("0.5s", 500), ("500ms", 500), ("1min 30s", 90_000)]
        {
            assert_eq!(duration(text), Ok(Duration::from_millis(millis)), "{text}");
        }
        assert!(["", "-1", "soon", "inf"].iter().all(|text| duration(text).is_err()));
    }
}
