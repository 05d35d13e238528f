//! `recover`: the data in a protected stream.

use std::io::{Read, Seek, Write};
use std::ops::Range;

use insdel_stream::{Notice, Receiver};
use serde::{Deserialize, Serialize};

use crate::counted::Counted;
use crate::values::default_from_flags;
use crate::{Progress, Result};

/// What to read, and what to keep after a loss.
#[derive(Clone, Debug, clap::Args, Deserialize)]
#[serde(default)]
pub struct Options {
    /// Writes what survived at its right offsets, with zeros for the lost bytes, and lists them all.
    /// On standard output, a live stream that is joined late starts with the first byte that came
    #[arg(long)]
    pub partial: bool,
    /// Takes one transmission and leaves the next, as suits a serial port.
    #[arg(skip)]
    pub is_port: bool,
}
default_from_flags!(Options);

/// What was repaired in a stream, and what was lost.
#[derive(Debug, Serialize)]
pub struct Report {
    /// The offset of the first byte that was kept: 0 unless the stream was joined late.
    pub start: u64,
    /// The bytes of data.
    pub data_len: u64,
    /// The segments seen.
    pub segments: u64,
    /// Their frames.
    pub frames: u64,
    /// The frames that had more than one edit, or never came.
    pub erased_frames: u64,
    /// The deletions that frames repaired by themselves.
    pub deletions: u64,
    /// The same for insertions.
    pub insertions: u64,
    /// The same for substitutions.
    pub substitutions: u64,
    /// The share of the parity that the worst segment had left.
    pub margin: f64,
    /// The start and stop of each lost slice.
    pub lost: Vec<(u64, u64)>,
    /// Whether more may be missing after `data_len`.
    pub cut_short: bool,
    /// What the link did to every byte, and was undone.
    pub line_faults: Vec<String>,
    /// Damage that was too heavy, in words.
    pub diagnosis: Option<String>,
}

pub(crate) fn slices<T: Copy>(ranges: &[Range<T>]) -> Vec<(T, T)> {
    ranges.iter().map(|range| (range.start, range.end)).collect()
}

impl From<&insdel_stream::Report> for Report {
    fn from(report: &insdel_stream::Report) -> Self {
        Self {
            start: report.start(),
            data_len: report.data_len(),
            segments: report.segments(),
            frames: report.frames(),
            erased_frames: report.erased_frames(),
            deletions: report.deletions(),
            insertions: report.insertions(),
            substitutions: report.substitutions(),
            margin: report.margin(),
            lost: slices(report.lost()),
            cut_short: report.is_cut_short(),
            line_faults: report.line_faults().iter().map(ToString::to_string).collect(),
            diagnosis: report.diagnosis().map(ToString::to_string),
        }
    }
}

/// An empty file that takes writes at any offset.
pub trait Seekable: Write + Seek {}

impl<W: Write + Seek> Seekable for W {}

/// Where the data goes.
#[expect(missing_debug_implementations, reason = "writers have none")]
pub enum Sink<'a> {
    /// Segments may come in any order, and damaged repeats add up.
    Seekable(&'a mut dyn Seekable),
    /// The data is written in order.
    Sequential(&'a mut dyn Write),
}

/// Writes the data of the stream in `source`. `on_notice` is told what is known before the end.
/// A read that fails with [`std::io::ErrorKind::TimedOut`] is a quiet line.
pub fn run(
    source: impl Read,
    sink: Sink<'_>,
    options: &Options,
    on_notice: impl FnMut(Notice) + Send,
    progress: Progress,
) -> Result<Report> {
    let receiver = Receiver::new(source).with_partial(options.partial).with_progress(progress);
    let receiver = receiver.on_notice(on_notice);
    let receiver = if options.is_port { receiver.one_transmission() } else { receiver };
    let report = match sink {
        Sink::Seekable(file) => {
            let mut file = Counted::new(file);
            let verdict = receiver.combine_into(&mut file);
            file.blame(verdict)?
        }
        Sink::Sequential(output) => {
            let mut output = Counted::new(output);
            let verdict = receiver.copy_to(&mut output);
            output.blame(verdict)?
        }
    };
    Ok(Report::from(&report))
}
