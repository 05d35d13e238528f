//! `dna demo`: `encode`, `sequence` and `decode` in memory.

use insdel_dna::{Read, Sequencer};
use serde::Serialize;

use super::sequence::Sequenced;
use super::{decode, encode};
use crate::demo::{timed, verdict};
use crate::{Progress, Result};

/// The reads of each strand of a pool that was planned by its density, and so for no channel.
const DENSE_COVERAGE: f64 = 30.0;

/// What each step reported.
#[derive(Debug, Serialize)]
pub struct Demo {
    /// Of `encode`.
    pub encoded: encode::Encoded,
    /// Of `sequence`.
    pub sequenced: Sequenced,
    /// Of `decode`, if the file came back.
    pub report: Option<decode::Report>,
    /// Why it did not.
    pub error: Option<String>,
    /// The time that planning and encoding took.
    pub encode_seconds: f64,
    /// The time that sequencing and decoding took.
    pub decode_seconds: f64,
}

/// Sends `file` through the channel that its pool is planned for.
pub fn run(file: &[u8], options: &encode::Options, seed: u64, progress: Progress) -> Result<Demo> {
    let (encoded, encode_seconds) = timed(|| encode::run(file, options, progress));
    let encoded = encoded?;
    let dense = Sequencer::new().with_coverage(DENSE_COVERAGE)?.with_dropout(0.0)?;
    let sequencer = encoded.pool.plan().channel().cloned();
    let sequencer = sequencer.unwrap_or(dense.with_even_coverage(true)).with_seed(seed);
    let strands: Vec<String> = encoded.pool.strands().collect();
    let reads = sequencer.reads(&strands)?;
    let sequenced =
        Sequenced { strands: strands.len(), reads: reads.len(), channel: sequencer.to_string() };

    let plain = decode::Options::default();
    let (trip, decode_seconds) = timed(|| decode::run(reads.map(Read::new), &plain, progress));
    let (report, error) = verdict(file, trip)?;
    Ok(Demo { encoded, sequenced, report, error, encode_seconds, decode_seconds })
}
