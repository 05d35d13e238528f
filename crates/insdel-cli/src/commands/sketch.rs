//! `insdel sketch`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use insdel_stream::sidecar::SEGMENT_LEN;
use insdel_tasks::Progress;
use insdel_tasks::sidecar::{self, SketchOptions, Sketched};

use crate::files::{OutputArgs, ReportArg};
use crate::outcome::Outcome;
use crate::progress;
use crate::summary::counted;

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
    #[command(flatten)]
    options: SketchOptions,
    #[command(flatten)]
    json: ReportArg,
}

pub fn run(args: Args) -> Result<Outcome> {
    args.options.settings()?;
    let (mut input, mut output, outputs) = args.output.open_filter(args.file.as_deref())?;
    let reporter = args.json.reporter(outputs)?;
    ensure!(
        !output.is_screen(),
        "a sidecar is not text; give -o SKETCH, or redirect standard output"
    );
    let bar = progress::bytes("sketching", input.len);
    let data = bar.wrap_read(&mut input);
    let sketched = sidecar::sketch(data, &mut output, &args.options, Progress::NONE);
    let sketched = sketched.map_err(|error| input.blame(&output, error))?;
    output.commit()?;
    drop(bar);
    reporter.report(&sketched, describe)?;
    Ok(Outcome::Done)
}

fn describe(&Sketched { data_len, sketch_len, edits, error_rate, gap }: &Sketched) -> String {
    let share = match data_len {
        0 => String::new(),
        _ => format!(", {:.2}% of it", 100.0 * sketch_len as f64 / data_len as f64),
    };
    let edits = match edits {
        Some(count) => format!("any {}", counted(count as u64, "edit")),
        None => format!("edits at {:e} a byte", error_rate.unwrap_or_default()),
    };
    format!(
        "Sketched: {}; the sidecar has {sketch_len}{share}\nRepairs:  {edits}, and {} lost in a row{}",
        counted(data_len, "byte"),
        counted(gap as u64, "byte"),
        if data_len > SEGMENT_LEN as u64 { ", in each segment of 4 MiB" } else { "" },
    )
}
