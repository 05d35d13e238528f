//! The public interface: known answers, round trips and refusals.

mod condition;
mod decoding;
mod field;
mod refusals;

use proptest::prelude::ProptestConfig;
use proptest::test_runner::RngSeed;

/// Both shapes of cubic, both ways to invert, and the least and the largest p.
const ORDERS: [u64; 9] = [3, 5, 7, 13, 256, 257, 65_537, 1_000_003, 2_097_143];

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}
