//! `insdel repair`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, bail};
use insdel_stream::sidecar::Error as Fault;
use insdel_tasks::sidecar::{self, RepairOptions, Report};
use insdel_tasks::{Error, Progress};

use crate::files::{Inputs, Output, OutputArgs, Outputs, ReportArg};
use crate::outcome::Outcome;
use crate::progress;
use crate::summary::{counted, describe_lost};

/// Gets a file back from an edited copy and the sidecar that `sketch` wrote
#[derive(clap::Args)]
#[command(after_help = "\
COPY is never changed. If some segments are beyond repair, the status is 1, their bytes are
listed, and OUT is not written, unless you add --partial. Standard output gets only right bytes.

Examples:
  insdel repair photo.jpg photo.jpg.isk --check
  insdel repair photo.jpg photo.jpg.isk -o photo-again.jpg")]
pub struct Args {
    /// The copy, damaged or not; - is standard input
    copy: PathBuf,
    /// The sidecar; - is standard input
    sketch: PathBuf,
    #[command(flatten)]
    output: OutputArgs,
    /// Writes nothing, and prints intact, repairable or lost
    #[arg(long, conflicts_with_all = ["output", "force", "partial"])]
    check: bool,
    #[command(flatten)]
    options: RepairOptions,
    #[command(flatten)]
    json: ReportArg,
}

pub fn run(args: Args) -> Result<Outcome> {
    let mut inputs = Inputs::new();
    let (copy, mut sketch) = (inputs.open(Some(&args.copy))?, inputs.open(Some(&args.sketch))?);
    let mut outputs = Outputs::after(inputs);
    let mut output = (!args.check).then(|| args.output.create(&mut outputs)).transpose()?;
    let stdout = (args.check && !args.json.json).then(|| outputs.printer()).transpose()?;
    let print = |verdict| stdout.as_ref().map_or(Ok(()), |stdout| stdout.print(verdict));
    let reporter = args.json.reporter(outputs)?;
    let cannot_write = output.as_ref().map(Output::cannot_write).unwrap_or_default();
    let can_reread = copy.can_reread() && sketch.can_reread();
    let partial = args.options.partial || output.as_ref().is_some_and(Output::keeps_partial);
    let copy = copy.into_seekable()?;
    let (name, len) = (copy.name.clone(), copy.len.unwrap_or(0));

    let bar = progress::bytes(if args.check { "checking" } else { "repairing" }, Some(len));
    let (copy, options) = (bar.wrap_read(copy), RepairOptions { partial });
    let sink: &mut dyn Write =
        if let Some(output) = &mut output { output } else { &mut io::sink() };
    let result = sidecar::repair(copy, &mut sketch, sink, &options, Progress::NONE);
    // An output that is not committed says where it is kept when it goes, after the verdict.
    let is_lost = matches!(result, Err(Error::Sidecar(Fault::Lost(_))));
    if let Some(output) = output.take_if(|_| result.is_ok() || args.options.partial && is_lost) {
        output.commit()?;
    }
    bar.finish_and_clear();

    let fault = match result {
        Ok(report) => {
            print(if report.intact { "intact" } else { "repairable" })?;
            reporter.report(&report, |report| describe(report, len, args.check))?;
            return Ok(Outcome::Done);
        }
        Err(Error::Sidecar(fault)) => fault,
        Err(Error::Write(error)) => return Err(error).context(cannot_write),
        Err(error) => return Err(error).context(format!("cannot read {name}")),
    };
    let mut lost = None;
    let message = match &fault {
        Fault::Lost(found) => {
            let report = lost.insert(Report::from(&**found));
            let mut lines: Vec<_> = report.lost.iter().map(describe_lost).collect();
            lines.extend(found.is_all_lost().then(|| {
                format!(
                    "{name} has too much damage, or {} is the sidecar of another file with some of \
                     the same content.",
                    sketch.name
                )
            }));
            lines.extend((!args.check).then(|| describe_output(report, partial, can_reread)));
            format!("{fault}\n{}", lines.join("\n"))
        }
        Fault::SidecarLost => format!("{}: {fault}", sketch.name),
        Fault::OtherFile => format!(
            "{} is the sidecar of another file than {name}, or that is damaged beyond recognition",
            sketch.name
        ),
        Fault::NotASidecar { reason } => bail!(
            "{} is not a sidecar: {reason}; give the copy first, and then what `insdel sketch` wrote",
            sketch.name
        ),
        Fault::LaterVersion => bail!("{}: {fault}; use a later insdel", sketch.name),
        _ => return Err(anyhow!(fault).context(sketch.cannot_read())),
    };
    print("lost")?;
    reporter.loss(message, lost)?;
    Ok(Outcome::DataLost)
}

fn describe(report: &Report, copy_len: u64, is_check: bool) -> String {
    let len = counted(report.data_len, "byte");
    if report.intact {
        return format!("Intact:   {len}");
    }
    // What was added to the file since it was sketched counts as junk, which the user should see.
    let other_len = format!(", from a copy of {copy_len}");
    let findings = [
        (copy_len != report.data_len, other_len.as_str()),
        (report.converted_line_ends, "; the copy's line ends had been converted"),
        (report.bit_slips, "; the copy had lost or gained single bits"),
    ];
    format!(
        "{} {len}{}\nMargin:   {:.0}% of the parity left in the worst segment",
        if is_check { "Checked: " } else { "Repaired:" },
        findings.iter().filter(|finding| finding.0).map(|finding| finding.1).collect::<String>(),
        (100.0 * report.margin).floor(),
    )
}

fn describe_output(report: &Report, is_partial: bool, can_reread: bool) -> String {
    const KEPT: &str = "the repaired segments, and the others as the copy has them";
    match (is_partial, can_reread) {
        (true, _) => format!("Wrote {}: {KEPT}.", counted(report.data_len, "byte")),
        (false, true) => format!("Add --partial to keep {KEPT}."),
        (false, false) => format!(
            "Standard output stops at a loss. In a later run, -o FILE or --partial keeps {KEPT}."
        ),
    }
}
