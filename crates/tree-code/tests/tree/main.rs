//! The codewords against their definition, and the decoder on damaged and hostile reads.

mod codewords;
mod decoding;
mod guidance;
mod robustness;
mod sharing;

use codes_channel::{Channel, Rng};
use tree_code::{BitSlice, BitVec, Code, Constraints, Read, TreeCode};

const USUAL: Constraints = Constraints::NONE.with_max_run(3).with_gc(60);

/// A random message and its codeword.
fn sent(code: &TreeCode, rng: &mut Rng) -> (BitVec, Vec<u8>) {
    let message = rng.word::<BitSlice>(code.message_len(), 2);
    let word = code.encode(&message).unwrap();
    (message, word)
}

/// `count` reads of `word`, with `rate` edits split equally.
fn sequenced(word: &[u8], q: u64, count: usize, rate: f64, rng: &mut Rng) -> Vec<Vec<u8>> {
    let channel = Channel::new(rate / 3.0, rate / 3.0, rate / 3.0).unwrap();
    (0..count).map(|_| channel.link(rng.next_u64()).transmit(word, q)).collect()
}

fn reads(words: &[Vec<u8>]) -> Vec<Read<'_, [u8]>> {
    words.iter().map(|word| Read::new(&word[..])).collect()
}

fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
