#![doc = include_str!("../README.md")]

mod align;
mod bases;
mod cause;
mod decode;
mod encode;
mod error;
mod format;
#[allow(unsafe_code)]
mod kernel;
mod molecules;
mod qc;
mod reads;
mod report;
mod sequencer;
mod store;
mod strands;

pub use cause::Cause;
pub use codes_core::progress;
pub use decode::{Decoder, Decoding, decode, shards};
pub use encode::{Encoder, Options, Plan, Pool, Written, encode};
pub use error::Error;
pub use qc::{FileQc, Position, Qc};
pub use reads::Read;
pub use report::{Dropped, Loss, PoolSummary, Report};
pub use sequencer::Sequencer;
pub use strands::Strands;

#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
