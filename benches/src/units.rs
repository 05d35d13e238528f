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

/// `bytes` in `seconds`, in MB/s or GB/s (powers of ten).
pub fn throughput(bytes: usize, seconds: f64) -> String {
    let rate = bytes as f64 / seconds;
    if rate >= 1e9 {
        format!("{} GB/s", number(rate / 1e9))
    } else {
        format!("{} MB/s", number(rate / 1e6))
    }
}
