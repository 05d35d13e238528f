//! `insdel sketch`.

use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};
use insdel_stream::sidecar::SEGMENT_LEN;
use insdel_tasks::sidecar::{self, SketchOptions, Sketched};
use insdel_tasks::{Error, Progress};

use crate::files::{Inputs, OutputArgs, Outputs, ReportArg, is_folder, name_of};
use crate::outcome::Outcome;
use crate::progress;
use crate::sidecars::{Data, describe_skipped};
use crate::summary::counted;

/// Writes a small sidecar from which `repair` mends a damaged copy of a file or a folder
#[derive(clap::Args)]
#[command(after_help = "\
The data stays as it is. Holes, bad sectors, missing files and edits share one budget: by
default about 4.5% of large data may be lost, or one byte in 400 edited.

Examples:
  insdel sketch photo.jpg -o photo.jpg.isk
  insdel sketch photos -o photos.isk --overhead 10%
  insdel sketch capture.bin -o capture.isk --error-rate 1e-3")]
pub struct Args {
    /// The file or the folder to sketch [default: standard input]
    file: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    options: SketchOptions,
    #[command(flatten)]
    json: ReportArg,
}

pub fn run(args: Args) -> Result<Outcome> {
    let (settings, mut inputs) = (args.options.settings()?, Inputs::new());
    let (data, cannot_read) = match args.file.as_deref() {
        Some(path) if is_folder(path) => {
            let tree = inputs.secret_tree(path, args.output.output.as_deref())?;
            (Data::Tree(tree), format!("cannot read {}", name_of(path)))
        }
        path => {
            let input = inputs.open(path)?;
            let cannot_read = input.cannot_read();
            (Data::File(input), cannot_read)
        }
    };
    let mut outputs = Outputs::after(inputs);
    let mut output = args.output.create(&mut outputs)?;
    let reporter = args.json.reporter(outputs)?;
    ensure!(
        !output.is_screen(),
        "a sidecar is not text; give -o SKETCH, or redirect standard output"
    );
    let cannot_write = output.cannot_write();
    let blame = |error| match error {
        Error::Read(_) => anyhow!(error).context(cannot_read),
        Error::Write(_) => anyhow!(error).context(cannot_write),
        _ => error.into(),
    };
    let sketched = match data {
        // Version 1 needs to seek in neither.
        Data::File(input) if settings.version() == 1 => {
            let input = progress::bytes("sketching", input.len).wrap_read(input);
            sidecar::sketch(input, &mut output, &args.options, Progress::NONE).map_err(blame)?
        }
        data => {
            let mut data = data.into_files()?;
            output.with_seekable(|file| {
                let sketch = |progress: Progress| {
                    sidecar::sketch_files(&mut *data, file, &args.options, progress)
                };
                progress::watch("sketching", sketch).map_err(blame)
            })?
        }
    };
    output.commit()?;
    reporter.report(&sketched, describe)?;
    Ok(Outcome::Done)
}

fn describe(sketched: &Sketched) -> String {
    let &Sketched { data_len, sketch_len, edits, error_rate, gap, files, .. } = sketched;
    let share = match data_len {
        0 => String::new(),
        _ => format!(", {:.2}% of it", 100.0 * sketch_len as f64 / data_len as f64),
    };
    let (gap, mut lines) = (counted(gap, "byte"), describe_skipped(&sketched.skipped));
    let each = if data_len > SEGMENT_LEN as u64 { ", in each segment of 4 MiB" } else { "" };
    let repairs = match (edits, error_rate) {
        (Some(count), _) => {
            format!("any {}, and {gap} lost in a row{each}", counted(count as u64, "edit"))
        }
        (_, Some(rate)) => format!("edits at {rate:e} a byte, and {gap} lost in a row{each}"),
        _ => format!("any {gap} lost in a row, or scattered holes and edits"),
    };
    let files = files.map(|count| format!(" in {}", counted(count, "file"))).unwrap_or_default();
    lines.push(format!(
        "Sketched: {}{files}; the sidecar has {sketch_len}{share}",
        counted(data_len, "byte")
    ));
    lines.push(format!("Repairs:  {repairs}"));
    lines.join("\n")
}
