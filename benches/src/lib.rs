//! What every benchmark shares: timing with criterion, and its section of docs/performance.md.

mod cases;
mod checks;
mod report;
mod units;
mod usage;

pub use cases::Cases;
pub use checks::{Checks, Target};
pub use insdel_report::{Plot, Scale, Table};
pub use report::{Report, insdel_binary, median};
pub use units::{duration, durations, number, range, throughput};
pub use usage::{cpu_time_of_children, cpu_time_since, peak_memory, peak_memory_of};

/// A byte for each bit, as the textbook baselines keep their words.
pub fn unpack(word: &codes_core::BitSlice) -> Vec<u8> {
    word.iter().by_vals().map(u8::from).collect()
}
