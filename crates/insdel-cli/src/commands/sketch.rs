//! `insdel sketch`.

use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};
use indicatif::ProgressBar;
use insdel_stream::sidecar::{self, Error, SEGMENT_LEN, Settings};

use crate::files::{OutputArgs, tell};
use crate::outcome::Outcome;
use crate::progress;
use crate::stream::{counted, rate};

/// Writes a small sidecar from which `repair` mends an edited copy of a file
#[derive(clap::Args)]
#[command(after_help = "\
The file stays as it is. Each segment of 4 MiB also bears one lost stretch of 16 KiB.

Examples:
  insdel sketch photo.jpg -o photo.jpg.isk
  insdel sketch disk.img -o disk.isk --edits 50
  insdel sketch capture.bin -o capture.isk --error-rate 1e-3")]
pub struct Args {
    /// The file to sketch [default: standard input]
    file: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    /// Repairs any K edits in each segment [default: one for each 4 KiB, and at least 16]
    #[arg(long, value_name = "K", conflicts_with = "error_rate")]
    edits: Option<usize>,
    /// Repairs independent edits at this rate for each byte, which costs less for each edit
    #[arg(long, value_name = "R", allow_hyphen_values = true, value_parser = rate)]
    error_rate: Option<f64>,
}

pub fn run(args: Args) -> Result<Outcome> {
    let settings = match (args.edits, args.error_rate) {
        (Some(count), _) => Settings::for_edits(count),
        (_, Some(rate)) => Settings::for_error_rate(rate)?,
        _ => Settings::new(),
    };
    let (mut input, mut output) = args.output.open_filter(args.file.as_deref())?;
    ensure!(
        !output.is_screen(),
        "a sidecar is not text; give -o SKETCH, or redirect standard output"
    );

    let (bar, written) = (progress::bytes("sketching", input.len), ProgressBar::hidden());
    let len =
        sidecar::sketch_to(bar.wrap_read(&mut input), written.wrap_write(&mut output), &settings)
            .map_err(|error| match error {
            Error::ReadData(_) => anyhow!(error).context(input.cannot_read()),
            _ => anyhow!(error).context(output.cannot_write()),
        })?;
    output.commit()?;
    bar.finish_and_clear();

    let share = match len {
        0 => String::new(),
        _ => format!(", {:.2}% of it", 100.0 * written.position() as f64 / len as f64),
    };
    let segment_len = len.min(SEGMENT_LEN as u64) as usize;
    let edits = match settings.edits(segment_len) {
        Some(count) => format!("any {}", counted(count as u64, "edit")),
        None => format!("edits at {:e} a byte", args.error_rate.unwrap_or_default()),
    };
    tell(format_args!(
        "Sketched: {}; the sidecar has {}{share}\nRepairs:  {edits}, and {} lost in a row{}",
        counted(len, "byte"),
        written.position(),
        counted(settings.gap(segment_len) as u64, "byte"),
        if len > SEGMENT_LEN as u64 { ", in each segment of 4 MiB" } else { "" },
    ));
    Ok(Outcome::Done)
}
