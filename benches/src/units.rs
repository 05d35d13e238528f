//! Numbers as the report prints them.

/// `value` to three significant digits, or as a whole number if that is longer.
pub fn number(value: f64) -> String {
    if !value.is_normal() {
        return value.to_string();
    }
    let decimals = (2.0 - value.abs().log10().floor()).max(0.0) as usize;
    format!("{value:.decimals$}")
}

/// `seconds` in the unit that suits it.
pub fn duration(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (size, unit) = units.into_iter().find(|&(size, _)| seconds >= size).unwrap_or((1e-9, "ns"));
    format!("{} {unit}", number(seconds / size))
}

/// Several times, such as those to encode and to decode.
pub fn durations(seconds: &[f64]) -> String {
    seconds.iter().map(|&time| duration(time)).collect::<Vec<_>>().join(", ")
}

/// The least and the greatest of `values`.
pub fn range(values: &[f64]) -> String {
    let [least, most] = [f64::min, f64::max]
        .map(|pick| number(values.iter().copied().reduce(pick).unwrap_or(f64::NAN)));
    if least == most { least } else { format!("{least} to {most}") }
}

pub(crate) fn with_unit(value: impl std::fmt::Display, unit: &str) -> String {
    if matches!(unit, "" | "%") { format!("{value}{unit}") } else { format!("{value} {unit}") }
}

/// `bytes` in `seconds`, in MB/s or GB/s (powers of ten).
pub fn throughput(bytes: usize, seconds: f64) -> String {
    let rate = bytes as f64 / seconds;
    if rate >= 1e9 {
        format!("{} GB/s", number(rate / 1e9))
    } else {
        format!("{} MB/s", number(rate / 1e6))
    }
}
