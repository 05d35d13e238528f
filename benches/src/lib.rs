//! What every benchmark shares: timing with criterion, and its section of docs/performance.md.

mod memory;
#[path = "../../crates/insdel-cli/src/plot.rs"]
mod plot;
mod report;
#[path = "../../crates/insdel-cli/src/table.rs"]
mod table;
mod units;

pub use memory::{peak_memory, peak_memory_of};
pub use plot::{Plot, Scale};
pub use report::{Report, Target, insdel_binary};
pub use table::Table;
pub use units::{duration, number, throughput};

/// A byte for each bit, as the textbook baselines keep their words.
pub fn unpack(word: &codes_core::BitSlice) -> Vec<u8> {
    word.iter().by_vals().map(u8::from).collect()
}
