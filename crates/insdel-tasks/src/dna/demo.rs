//! `dna demo`: `encode`, `sequence` and `decode` in memory.

use insdel_dna::{Read, Sequencer};
use serde::Serialize;

use super::input::Reads;
use super::sequence::Sequenced;
use super::{decode, encode};
use crate::demo::{timed, verdict};
use crate::{Progress, Result};

/// The reads of each strand of a pool that was planned by its density, and so for no channel.
const DENSE_COVERAGE: f64 = 30.0;

/// The most bytes of a file, whose strands are all kept in memory.
pub const MAX_FILE_LEN: u64 = 1 << 28;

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
pub fn run(
    name: &str,
    file: &[u8],
    options: &encode::Options,
    seed: u64,
    progress: Progress,
) -> Result<Demo> {
    let (mut order, mut strands) = (encode::Order::new(options, 1)?, Vec::new());
    let (encoded, encode_seconds) = timed(|| order.add_to(&mut strands, name, file, progress));
    let encoded = encoded?;
    let dense = Sequencer::new().with_coverage(DENSE_COVERAGE)?.with_dropout(0.0)?;
    let sequencer = encoded.written.plan().channel().cloned();
    let sequencer = sequencer.unwrap_or(dense.with_even_coverage(true)).with_seed(seed);
    let reads = sequencer.reads(&strands)?;
    let sequenced =
        Sequenced { strands: strands.len(), reads: reads.len(), channel: sequencer.to_string() };

    let (reads, plain) =
        (Reads::Listed(Box::new(reads.map(Read::new))), decode::Options::default());
    let (trip, decode_seconds) = timed(|| decode::one(reads, &plain, &drop, progress));
    let (report, error) = verdict(file, trip)?;
    Ok(Demo { encoded, sequenced, report, error, encode_seconds, decode_seconds })
}
