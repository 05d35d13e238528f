//! `insdel dna decode`.

use std::io::Write;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use insdel_dna::Error::{
    Lost, Malformed, Mixture, NameUnread, NoPool, OnePrevails, SharedId, SharedTag,
};
use insdel_dna::{PoolSummary, Qc};
use insdel_report::printable;
use insdel_tasks::dna::decode::{self, ENOUGH_READS, Loss, Options, Report};
use insdel_tasks::dna::input::{Note, OnNote, Reads};
use insdel_tasks::{Error, Progress};
use seq_files::Fault;

use super::decode_all;
use super::qc::QcArgs;
use crate::files::{Inputs, Output, OutputArgs, Outputs, ReportArg, Reporter, tell};
use crate::outcome::Outcome;
use crate::progress;
use crate::spelling::spelled;
use crate::summary::describe_lost;

/// How often a silent pipe lets the decoder look at what it has.
const PAUSE: Duration = Duration::from_millis(100);
/// The most files that one line of progress names.
const MAX_NAMED: usize = 6;

/// Gets files back from sequencing reads
#[derive(clap::Args)]
#[command(after_help = "\
Give the reads as the sequencer wrote them, and both files of a paired run. No settings are needed.
Several files in one tube are listed; take them with --all, or one with --name.
Reads on a pipe are decoded as they come, and without --all the command ends once it has its file.
A bad record, or the rest of a damaged file, is left out with a warning.
If too few strands can be read, the status is 1 and OUT is not written, unless you add --partial.

Examples:
  insdel dna decode run_R1.fastq.gz run_R2.fastq.gz -o photo.jpg
  insdel dna decode bam_pass --all restored
  insdel dna decode mixture.fastq --name notes.txt -o notes.txt")]
pub struct Args {
    /// Files or folders of FASTQ, FASTA, BAM, SAM or one read a line, compressed or not [default: standard input]
    reads: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    /// Writes every file into this folder, under its stored name or its hash
    #[arg(long, value_name = "DIR", conflicts_with_all = ["output", "pick"])]
    all: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    qc: QcArgs,
    #[command(flatten)]
    json: ReportArg,
}

/// What a decoding had to say of its input.
#[derive(Default)]
pub struct Notes {
    unreadable: OnceLock<Fault>,
    unread: OnceLock<()>,
    pub qc: OnceLock<Qc>,
}

impl Notes {
    /// Does `work` under a bar, and tells its warnings and the progress of a live run.
    pub fn watch<T>(&self, work: impl FnOnce(OnNote<'_>, Progress) -> T) -> T {
        progress::watch_and_tell("reading", |progress, tell| {
            let on_note = |note| match note {
                Note::Warning(warning) => tell(format!("warning: {warning}")),
                Note::Unreadable(fault) => drop(self.unreadable.set(fault)),
                Note::Qc(qc) => drop(self.qc.set(qc)),
                Note::Unread => _ = self.unread.set(()),
                Note::Progress(reads, files) => tell(describe_progress(reads, &files)),
            };
            work(&on_note, progress)
        })
    }

    /// The end of a run that has lost data. A file that could not be read may be why.
    pub fn after_loss(self) -> Result<Outcome> {
        self.unreadable.into_inner().map_or(Ok(Outcome::DataLost), |fault| bail!(fault))
    }
}

fn describe_progress(reads: u64, files: &[PoolSummary]) -> String {
    // Of many files, those that are furthest from whole matter.
    let mut named = Vec::from_iter(files);
    named.sort_by(|a, b| a.part.total_cmp(&b.part));
    let state = |file: &&PoolSummary| format!("{} is {}", printable(&file.label()), file.state());
    let mut states = Vec::from_iter(named.iter().take(MAX_NAMED).map(state));
    match files.len() {
        0 => states.push("no file has shown yet".into()),
        1..=MAX_NAMED => {}
        count => states.push(format!(
            "{} of {count} files are whole",
            files.iter().filter(|it| it.is_whole).count()
        )),
    }
    format!("After {reads} reads: {}", states.join("; "))
}

pub fn run(args: Args) -> Result<Outcome> {
    args.options.decoder()?;
    let mut inputs = Inputs::with_timeout(PAUSE);
    let (reads, mut outputs) =
        (Reads::Files(inputs.list_all(&args.reads)?), Outputs::after(inputs));
    let qc = args.qc.create(&mut outputs, args.output.force)?;
    let options = Options { qc: qc.is_wanted(), ..args.options };
    if let Some(folder) = &args.all {
        ensure!(
            folder.as_os_str() != "-",
            "--all needs a folder; for one file on standard output, leave it out"
        );
        let reporter = args.json.reporter_in(&mut outputs)?;
        return decode_all::run(
            reads,
            options,
            outputs.into_target(folder, args.output.force)?,
            qc,
            &reporter,
        );
    }
    let (output, reporter) = (args.output.create(&mut outputs)?, args.json.reporter(outputs)?);
    let (is_partial, notes) = (options.partial, Notes::default());
    let options = Options { partial: is_partial || output.keeps_partial(), ..options };
    let result = notes.watch(|on_note, progress| decode::one(reads, &options, on_note, progress));
    // The file must not be lost to a fault in writing about it.
    let saved = qc.save(notes.qc.get());
    let (file, report) = match result {
        Ok(decoded) => decoded,
        Err(error) => {
            return fail(error, is_partial, output, &reporter)
                .and(saved)
                .and_then(|()| notes.after_loss());
        }
    };
    output.save(&file)?;
    reporter.report(&report, |report| describe(report, file.len(), options.qc))?;
    if notes.unread.get().is_some() {
        tell("note: those reads were enough; the rest was not read, nor searched for other pools");
    }
    saved.map(|()| Outcome::Done)
}

/// Tells of an `error` that leaves nothing to keep, and passes on one that is no loss of data.
pub fn fail_wholly(error: Error, reporter: &Reporter) -> Result<()> {
    match &error {
        Error::Pool(NoPool { reads: 0, .. }, _) => {
            bail!("the input holds no reads; give FASTQ, FASTA, BAM, SAM, or one read a line")
        }
        Error::Pool(
            OnePrevails { .. }
            | SharedTag { .. }
            | SharedId { .. }
            | Malformed(_)
            | NameUnread(_)
            | NoPool { reads: ..ENOUGH_READS, .. },
            _,
        ) => reporter.loss(spelled(&error), ()),
        Error::Pool(Mixture(_), _) => {
            bail!("{} To take them all, give --all DIR.", spelled(&error))
        }
        _ => bail!(error),
    }
}

/// Keeps what survived, and says what would help. It passes on an error that is no loss of data.
fn fail(error: Error, is_partial: bool, mut output: Output, reporter: &Reporter) -> Result<()> {
    let Error::Pool(Lost(loss), _) = &error else { return fail_wholly(error, reporter) };
    let found = Loss::from(&**loss);
    let mut lines = vec![loss.to_string(), describe_reads(&found.report)];
    lines.extend(describe_others(&found.report));
    match loss.partial() {
        Some((file, lost)) => {
            match is_partial {
                true => output.save(file)?,
                // Without a commit, this is kept under another name.
                false => output.write_all(file).context(output.cannot_write())?,
            }
            lines.extend(lost.iter().map(|it| describe_lost(&(it.start as u64, it.end as u64))));
            lines.push(format!(
                "Wrote {} bytes, with zeros in place of the lost ones. No hash vouches for the others.",
                file.len()
            ));
            if found.report.pool.file_len.is_none() {
                lines.push(
                    "The file's length was not read, so the last of them may not belong to it."
                        .into(),
                );
            }
        }
        None if loss.can_be_placed() => {
            lines.push("To keep what survived, give the same reads again with --partial.".into());
        }
        None => lines.push("Without a header or more strands, no part can be placed.".into()),
    }
    reporter.loss(lines.join("\n"), found)
}

fn describe_reads(report: &Report) -> String {
    let changes = [(report.pairs_joined, "pairs joined"), (report.parts_split, "parts split off")];
    let changes = changes
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, what)| format!("{count} {what}"));
    let joined = Some(Vec::from_iter(changes).join(", "))
        .filter(|it| !it.is_empty())
        .map_or(String::new(), |it| format!(" ({it})"));
    format!(
        "Reads:     {} of {} used{joined}, a coverage of {:.1}\n\
         Errors:    {:.2}% deleted, {:.2}% inserted, {:.2}% substituted",
        report.reads_used,
        report.molecules(),
        report.coverage,
        100.0 * report.deletion_rate,
        100.0 * report.insertion_rate,
        100.0 * report.substitution_rate,
    )
}

fn describe_others(report: &Report) -> impl Iterator<Item = String> {
    let (others, rest) = report.other_pools.split_at(report.other_pools.len().min(MAX_NAMED));
    let rest =
        (!rest.is_empty()).then(|| format!("note: and {} more, which --all DIR lists", rest.len()));
    others.iter().map(|pool| format!("note: the reads hold another pool: {pool}")).chain(rest)
}

/// The share of the parity that was left. Only QC decodes every strand.
pub fn describe_margin(report: &Report, is_qc: bool) -> String {
    let bound = if is_qc { "" } else { "at least " };
    format!("{bound}{:.0}% of the parity left", (100.0 * report.margin).floor())
}

pub fn describe(report: &Report, file_len: usize, is_qc: bool) -> String {
    let called = match &report.name {
        _ if report.version == 1 => format!(", with tag {}", report.tag),
        name => name.as_ref().map_or(String::new(), |name| format!(", called {name:?}")),
    };
    let mut text = format!(
        "Recovered: {file_len} bytes from strands of {} bases{called}\n{}\n\
         Strands:   {} of {} found, {} of them wrong\n\
         Margin:    {}",
        report.length,
        describe_reads(report),
        report.strands_found,
        report.strands,
        report.strands_wrong,
        describe_margin(report, is_qc),
    );
    text.extend(describe_others(report).map(|line| format!("\n{line}")));
    if report.shares_tag {
        text += "\nwarning: two files share this tag or id, and this is the one that prevailed";
    }
    text
}
