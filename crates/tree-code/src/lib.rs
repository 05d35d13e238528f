#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod align;
mod capacity;
mod cluster;
mod code;
mod constraints;
mod decoder;
mod likely;
mod search;
mod tree;
mod walker;

pub use align::edits_between;
pub use cluster::{Cluster, Orientation};
pub use code::TreeCode;
pub use codes_core::likely::{Estimate, LikelyCode, Rates, Read};
pub use codes_core::prelude::*;
pub use constraints::Constraints;
pub use decoder::{Decoded, Decoder, Prior};
pub use search::Search;
pub use walker::{Prefix, Walker};

#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let mut config = proptest::test_runner::Config::with_cases(cases);
    config.rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    config.failure_persistence = None;
    config
}
