//! `sketch` and `repair`: a small file that repairs an edited copy.

use std::io::{Read, Seek, Write};

use insdel_stream::sidecar::{self, SEGMENT_LEN, Settings};
use serde::{Deserialize, Serialize};

use crate::counted::Counted;
use crate::recover::slices;
use crate::values::{default_from_flags, number};
use crate::{Error, Progress, Result};

/// What a sidecar must repair.
#[derive(Clone, Debug, clap::Args, Deserialize)]
#[serde(default)]
pub struct SketchOptions {
    /// Repairs any K edits in each segment [default: one for each 4 KiB, and at least 16]
    #[arg(long, value_name = "K")]
    pub edits: Option<usize>,
    /// Repairs independent edits at this rate for each byte, which costs less for each edit
    #[arg(long, value_name = "R", allow_hyphen_values = true, value_parser = number)]
    pub error_rate: Option<f64>,
}

/// What to keep after a loss.
#[derive(Clone, Debug, clap::Args, Deserialize)]
#[serde(default)]
pub struct RepairOptions {
    /// Goes on past segments that are beyond repair, and writes them as the copy has them
    #[arg(long)]
    pub partial: bool,
}
default_from_flags!(SketchOptions, RepairOptions);

impl SketchOptions {
    /// The library's settings.
    pub fn settings(&self) -> Result<Settings> {
        match (self.edits, self.error_rate) {
            (None, None) => Ok(Settings::new()),
            (Some(edits), None) => Ok(Settings::for_edits(edits)),
            (None, Some(rate)) => Ok(Settings::for_error_rate(rate)?),
            _ => Err(Error::refused("edits", "give either `edits` or `error_rate`")),
        }
    }
}

/// The size of a sidecar, and what it repairs in each segment of 4 MiB.
#[derive(Debug, Serialize)]
pub struct Sketched {
    /// The bytes of data.
    pub data_len: u64,
    /// The bytes of the sidecar.
    pub sketch_len: u64,
    /// Any so many edits, unless it is sized by a rate.
    pub edits: Option<usize>,
    /// Independent edits at this rate, if it is.
    pub error_rate: Option<f64>,
    /// So many bytes lost in a row.
    pub gap: usize,
}

/// Writes the sidecar of `data`. The share that `progress` is told stays 0.
pub fn sketch(
    data: impl Read,
    output: impl Write,
    options: &SketchOptions,
    progress: Progress,
) -> Result<Sketched> {
    let (settings, mut output) = (options.settings()?, Counted::new(output));
    let data_len = sidecar::sketch_to_with_progress(data, None, &mut output, &settings, progress)?;
    let segment_len = data_len.min(SEGMENT_LEN as u64) as usize;
    Ok(Sketched {
        data_len,
        sketch_len: output.len,
        edits: settings.edits(segment_len),
        error_rate: options.error_rate,
        gap: settings.gap(segment_len),
    })
}

/// The state of a copy.
#[derive(Debug, Serialize)]
pub struct Report {
    /// The bytes of the data that was sketched.
    pub data_len: u64,
    /// Its segments.
    pub segments: u64,
    /// Whether the copy is that data.
    pub intact: bool,
    /// The share of the parity that the worst segment had left.
    pub margin: f64,
    /// The start and stop of each lost slice.
    pub lost: Vec<(u64, u64)>,
    /// Whether the copy's line ends had been converted.
    pub converted_line_ends: bool,
    /// Whether it had lost or gained single bits.
    pub bit_slips: bool,
}

impl From<&sidecar::Report> for Report {
    fn from(report: &sidecar::Report) -> Self {
        Self {
            data_len: report.data_len(),
            segments: report.segments(),
            intact: report.is_intact(),
            margin: report.margin(),
            lost: slices(report.lost()),
            converted_line_ends: report.has_converted_line_ends(),
            bit_slips: report.has_bit_slips(),
        }
    }
}

/// Writes the data that `sketch` was made of, from an edited `copy`.
pub fn repair(
    copy: impl Read + Seek,
    sketch: impl Read,
    output: impl Write,
    options: &RepairOptions,
    progress: Progress,
) -> Result<Report> {
    let report = match options.partial {
        true => sidecar::repair_partial_to_with_progress(copy, sketch, output, progress)?,
        false => sidecar::repair_to_with_progress(copy, sketch, output, progress)?,
    };
    Ok(Report::from(&report))
}
