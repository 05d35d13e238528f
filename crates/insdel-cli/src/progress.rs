//! Progress on standard error. It shows only on a terminal, and is cleared when dropped.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

fn styled(bar: ProgressBar, label: &str, template: &str) -> ProgressBar {
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    bar.with_style(style).with_message(label.to_owned()).with_finish(ProgressFinish::AndClear)
}

/// A bar over `total` steps.
pub fn steps(label: &str, total: u64) -> ProgressBar {
    styled(ProgressBar::new(total), label, "{msg} {wide_bar} {percent}% ({eta} left)")
}

/// A bar over bytes, or a counter if their number is unknown.
pub fn bytes(label: &str, total: Option<u64>) -> ProgressBar {
    match total {
        Some(total) => styled(
            ProgressBar::new(total),
            label,
            "{msg} {wide_bar} {bytes}/{total_bytes} ({eta} left)",
        ),
        None => styled(ProgressBar::no_length(), label, "{msg} {bytes} ({bytes_per_sec})"),
    }
}
