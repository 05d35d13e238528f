//! `insdel repair`.

use std::ops::ControlFlow;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use insdel_stream::sidecar::Error as Fault;
use insdel_tasks::sidecar::{self, Files, RepairOptions, Report, Tree};
use insdel_tasks::{Error, Progress};

use crate::files::{Input, Inputs, Output, OutputArgs, Outputs, ReportArg, name_of};
use crate::outcome::Outcome;
use crate::progress;
use crate::sidecars::{Data, PairArgs, describe_margin, findings};
use crate::signals::{self, Deferral, OnSignal};
use crate::summary::counted;

/// Gets a file or a folder back from a damaged copy and the sidecar that `sketch` wrote
#[derive(clap::Args)]
#[command(after_help = "\
COPY is changed only by --in-place. For a folder, OUT is a new folder. If some data is beyond
repair, the status is 1, it is listed, and nothing is written, unless you add --partial.
Standard output gets only right bytes.

Examples:
  insdel repair photo.jpg photo.jpg.isk -o photo-again.jpg
  insdel repair photos photos.isk --in-place")]
pub struct Args {
    #[command(flatten)]
    pair: PairArgs,
    #[command(flatten)]
    output: OutputArgs,
    /// Writes only what is damaged or missing, and keeps each damaged file as NAME.damaged
    #[arg(long, conflicts_with_all = ["output", "force"])]
    in_place: bool,
    /// Writes nothing, and prints intact, repairable or lost
    #[arg(long, conflicts_with_all = ["output", "force", "partial", "in_place"])]
    check: bool,
    #[command(flatten)]
    options: RepairOptions,
    #[command(flatten)]
    json: ReportArg,
}

impl Args {
    /// The new folder to write, if there is one.
    fn new_folder(&self) -> Result<Option<&Path>> {
        let is_piped = |path: &Path| path.as_os_str() == "-";
        ensure!(
            !(self.in_place && is_piped(self.pair.copy())),
            "--in-place needs a file or a folder"
        );
        match self.output.output.as_deref().filter(|path| !is_piped(path)) {
            _ if !self.pair.is_folder() || self.in_place || self.check => Ok(None),
            None => bail!(
                "{} is a folder; give -o NEW-FOLDER, or --in-place",
                name_of(self.pair.copy())
            ),
            path => Ok(path),
        }
    }
}

pub fn run(args: Args) -> Result<Outcome> {
    let (new_folder, mut inputs) = (args.new_folder()?, Inputs::new());
    let (copy, sketch, names) = args.pair.open(&mut inputs, args.in_place)?;
    let mut outputs = Outputs::after(inputs);
    let is_one_file = matches!(copy, Data::File(_)) && !args.check;
    let mut output = is_one_file.then(|| args.output.create(&mut outputs)).transpose()?;
    let stdout = (args.check && !args.json.json).then(|| outputs.printer()).transpose()?;
    let print = |verdict| stdout.as_ref().map_or(Ok(()), |stdout| stdout.print(verdict));
    let reporter = args.json.reporter(outputs)?;
    let cannot_write = output.as_ref().map_or_else(
        || format!("cannot write {}", name_of(new_folder.unwrap_or(args.pair.copy()))),
        Output::cannot_write,
    );
    let can_reread = copy.can_reread() && sketch.can_reread();
    let partial = args.options.partial || output.as_ref().is_some_and(Output::keeps_partial);
    let (sketch, options) = (sketch.into_seekable()?, RepairOptions { partial });

    let (result, copy_len) = match copy {
        Data::Tree(tree) if !args.check => {
            let len = tree.entries()[0].file_len();
            (restore(tree, sketch, new_folder, &options), len)
        }
        copy => {
            let mut copy = copy.into_files()?;
            let result = progress::watch("checking", |progress| match &mut output {
                Some(output) => sidecar::repair(&mut *copy, sketch, output, &options, progress),
                None => sidecar::check(&mut *copy, sketch, progress),
            });
            (result, copy.entries()[0].file_len())
        }
    };
    let lost = match &result {
        Err(Error::Sidecar(Fault::Lost(found))) => {
            Some((Report::from(&**found), found.is_all_lost()))
        }
        _ => None,
    };
    // An output that is not committed says where it is kept when it goes, after the verdict.
    if let Some(output) =
        output.take_if(|_| result.is_ok() || args.options.partial && lost.is_some())
    {
        output.commit()?;
    }

    let mut lines = match result {
        Ok(report) => {
            print(if report.intact { "intact" } else { "repairable" })?;
            reporter.report(&report, |report| describe(report, copy_len, &args))?;
            return Ok(Outcome::Done);
        }
        Err(Error::Write(error)) => return Err(error).context(cannot_write),
        Err(error) => vec![names.explain(error)?],
    };
    if let Some((report, is_all_lost)) = &lost {
        lines.extend(findings(report));
        lines.extend(is_all_lost.then(|| {
            format!(
                "{} has too much damage, or {} is the sidecar of another file with some of the same \
                 content.",
                names.copy, names.sketch
            )
        }));
        lines.extend(
            (!args.check).then(|| describe_output(report, partial, can_reread || !is_one_file)),
        );
        lines.extend((args.in_place && partial).then(|| KEPT.into()));
    }
    print("lost")?;
    reporter.loss(lines.join("\n"), lost.map(|lost| lost.0))?;
    Ok(Outcome::DataLost)
}

/// A signal cancels the work, so that it removes its hidden files.
fn restore(
    mut tree: Tree,
    sketch: Input,
    output: Option<&Path>,
    options: &RepairOptions,
) -> Result<Report, Error> {
    let _deferral = Deferral::new(OnSignal::Die);
    progress::watch("checking", |bar| {
        let observer =
            |stage, share| match signals::check() || bar.report_share(stage, share).is_err() {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            };
        sidecar::restore(&mut tree, sketch, output, options, Progress::new(&observer))
    })
}

const KEPT: &str = "Whatever stood in the way of a repaired file is kept as NAME.damaged.";

fn describe(report: &Report, copy_len: Option<u64>, args: &Args) -> String {
    let (len, mut lines) = (counted(report.data_len, "byte"), findings(report));
    if report.intact {
        lines.push(format!("Intact:   {len}"));
        return lines.join("\n");
    }
    // What was added to the file since it was sketched counts as junk, which the user should see.
    let other_len = copy_len.filter(|&len| len != report.data_len);
    let remarks = [
        other_len.map(|len| format!(", from a copy of {len}")),
        report.converted_line_ends.then(|| "; the copy's line ends had been converted".into()),
        report.bit_slips.then(|| "; the copy had lost or gained single bits".into()),
    ];
    let verb = if args.check { "Checked: " } else { "Repaired:" };
    lines.push(format!("{verb} {len}{}", remarks.into_iter().flatten().collect::<String>()));
    lines.push(describe_margin(report));
    lines.extend(args.in_place.then(|| KEPT.into()));
    lines.join("\n")
}

fn describe_output(report: &Report, is_partial: bool, can_reread: bool) -> String {
    const SAVED: &str = "what was repaired, and the rest as the copy has it";
    match (is_partial, can_reread) {
        (true, _) if report.files.is_empty() => {
            format!("Wrote {}: {SAVED}.", counted(report.data_len, "byte"))
        }
        (true, _) => format!("Wrote {SAVED}."),
        (false, true) => format!("Add --partial to keep {SAVED}."),
        (false, false) => format!(
            "Standard output stops at a loss. In a later run, -o FILE or --partial keeps {SAVED}."
        ),
    }
}
