//! `measure`: what a link did, and the cheapest options for it.

use serde::{Deserialize, Serialize};

use crate::values::{Unit, default_from_flags};
use crate::{Error, Progress, Result};

/// What to count in.
#[derive(Clone, Debug, clap::Args, Deserialize)]
#[serde(default)]
pub struct Options {
    /// What the link loses, gains and changes
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    pub unit: Unit,
}
default_from_flags!(Options);

/// What a link did, in units unless bytes are named.
#[derive(Debug, Serialize)]
pub struct Measurement {
    /// `byte` or `bit`.
    pub unit: String,
    /// The bytes sent.
    pub sent_len: usize,
    /// The bytes that came.
    pub received_len: usize,
    /// The units lost.
    pub deletions: u64,
    /// The units gained.
    pub insertions: u64,
    /// The units changed.
    pub substitutions: u64,
    /// Edits that nearly touch are one event.
    pub events: u64,
    /// The events for each unit.
    pub error_rate: f64,
    /// The events with several edits.
    pub bursts: u64,
    /// The units in the longest.
    pub longest_burst: u64,
    /// The most bytes that one event lost or overwrote.
    pub longest_gap: u64,
    /// The byte values that the link swallows.
    pub missing_values: Vec<u8>,
    /// Whether it inverts every bit.
    pub inverted: bool,
    /// The arguments for `protect` that would have worked with a margin, if there are any.
    pub options: Option<Vec<String>>,
    /// The same by name.
    #[serde(skip)]
    pub keywords: Option<Keywords>,
    /// What they add, as a share of the data.
    pub overhead: Option<f64>,
    /// The arguments for version 2, where that is cheaper.
    pub compact_options: Option<Vec<String>>,
    /// The same by name.
    #[serde(skip)]
    pub compact_keywords: Option<Keywords>,
    /// What those add.
    pub compact_overhead: Option<f64>,
    /// All of this in words.
    #[serde(skip)]
    pub description: String,
}

/// Values that serialise under the names of [`protect::Options`](crate::protect::Options).
#[derive(Debug, Serialize)]
pub struct Keywords {
    error_rate: f64,
    unit: String,
    burst: usize,
    gap: Option<usize>,
    lsb_first: bool,
    msb_first: bool,
    compact: bool,
}

impl From<insdel_stream::Options> for Keywords {
    fn from(options: insdel_stream::Options) -> Self {
        Self {
            error_rate: options.error_rate(),
            unit: options.unit().to_string(),
            burst: options.burst(),
            gap: options.gap(),
            lsb_first: options.is_lsb_first(),
            msb_first: options.unit() == insdel_stream::Unit::Bit && !options.is_lsb_first(),
            compact: options.is_compact(),
        }
    }
}

/// Aligns what was `sent` with what was `received`.
pub fn run(
    sent: &[u8],
    received: &[u8],
    options: &Options,
    progress: Progress,
) -> Result<Measurement> {
    let link =
        match insdel_stream::measure_with_progress(sent, received, options.unit.into(), progress) {
            Err(error @ insdel_stream::Error::Unrelated) => {
                let in_bits = match options.unit {
                    Unit::Byte => ", and add `unit=bit` if the link can slip by single bits",
                    Unit::Bit => "",
                };
                return Err(Error::Input(format!(
                    "{error}; give the two ends of one transfer{in_bits}"
                )));
            }
            measured => measured?,
        };
    Ok(Measurement {
        unit: link.unit().to_string(),
        sent_len: sent.len(),
        received_len: received.len(),
        deletions: link.deletions(),
        insertions: link.insertions(),
        substitutions: link.substitutions(),
        events: link.events(),
        error_rate: link.error_rate(),
        bursts: link.bursts(),
        longest_burst: link.longest_burst(),
        longest_gap: link.longest_gap(),
        missing_values: link.missing_values().into(),
        inverted: link.is_inverted(),
        options: link.options().map(|options| options.arguments()),
        keywords: link.options().map(Keywords::from),
        overhead: link.overhead(),
        compact_options: link.compact_options().map(|options| options.arguments()),
        compact_keywords: link.compact_options().map(Keywords::from),
        compact_overhead: link.compact_overhead(),
        description: link.to_string(),
    })
}
