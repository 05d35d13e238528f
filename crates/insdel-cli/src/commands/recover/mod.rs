//! `insdel recover`.

mod follow;
mod messages;

use std::fs::File;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use indicatif::ProgressBar;
use insdel_stream::{Error as Fault, Notice};
use insdel_tasks::recover::{self, Options, Report, Sink};
use insdel_tasks::{Error, Progress};

use self::messages::{
    CHECK_PORTS, Kept, advise_on_second_stream, describe_loss, describe_notice, survived,
};
use crate::files::{Cutoff, Input, Output, OutputArgs, PortArgs, ReportArg, tell};
use crate::outcome::Outcome;
use crate::progress;
use crate::signals::OnSignal;
use crate::summary::describe_repairs;

/// Gets a file back from its protected form, damaged or not
#[derive(clap::Args)]
#[command(after_help = "\
The stream says how it was protected, so no settings are needed. If it is beyond repair, the status
is 1 and OUT is not written, unless you add --partial. What survived from a pipe or a port is kept
as OUT.partial. With -o, repeats of the stream add up. On a serial port it takes one transmission,
unless you add --follow.

Examples:
  insdel recover photo.isd -o photo.jpg
  insdel recover torn.isd -o what-is-left.jpg --partial
  insdel recover /dev/ttyUSB0 --baud 115200 --follow inbox")]
pub struct Args {
    /// The protected stream [default: standard input]
    file: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    options: Options,
    /// Goes on until the input ends or Ctrl-C, and makes each whole stream the next numbered file in DIR
    #[arg(long, value_name = "DIR", conflicts_with_all = ["output", "partial"])]
    follow: Option<PathBuf>,
    #[command(flatten)]
    port: PortArgs,
    #[command(flatten)]
    json: ReportArg,
}

/// How often a receiver learns that nothing has come.
const READ_TIMEOUT: Duration = Duration::from_millis(250);

pub fn run(args: Args) -> Result<Outcome> {
    if let Some(folder) = &args.follow {
        return follow::run(&args, folder);
    }
    let (mut source, output, outputs) = args.output.open_filter(args.file.as_deref())?;
    let (reporter, partial) = (args.json.reporter(outputs)?, args.options.partial);
    args.port.set_speed(source.port().or(output.port()))?;
    source.end_at_cutoff();
    source.set_timeout(Some(READ_TIMEOUT));
    if partial || !source.can_reread() {
        // Ctrl-C must still stop a shell's loop of receivers on a port.
        let is_fatal = !partial && source.port().is_some();
        source.cut_off_on_signal(if is_fatal { OnSignal::Die } else { OnSignal::Finish });
    }
    let cannot_write = output.cannot_write();
    let file = output.seekable().map(File::try_clone).transpose().context(cannot_write.clone())?;
    // An output that was not committed says where it is kept when it goes, after the verdict.
    let mut output = Some(output);
    let (verdict, kept) = match file {
        Some(file) => receive_into_file(&mut source, (&mut output, file), partial)?,
        None => receive_in_order(&mut source, output.take().context("no output")?, partial)?,
    };
    let name = &source.name;
    let fault = match verdict {
        Ok(report) => return reporter.report(&report, describe_repairs).map(|()| Outcome::Done),
        Err(Error::Stream(fault)) => fault,
        Err(Error::Write(error)) => return Err(error).context(cannot_write),
        Err(error) => return Err(error).context(source.cannot_read()),
    };
    match fault {
        Fault::Lost(report) => {
            let found = Report::from(&*report);
            reporter.loss(describe_loss(report, kept, source.can_reread()), found)?;
        }
        Fault::Unreadable { .. } => {
            reporter.loss(format_args!("{fault}\nThe other stream was recovered whole."), ())?;
        }
        Fault::NotAStream { .. } if source.was_interrupted() => {
            reporter.loss("interrupted before any stream had come", ())?;
        }
        Fault::NotAStream { len } => bail!(
            "{name} is not a protected stream: its {len} bytes hold no trace of one; {}",
            match source.port() {
                Some(_) => CHECK_PORTS,
                None => "give a file that `insdel protect` wrote",
            }
        ),
        Fault::LaterVersion { .. } => bail!("{name}: {fault}; use a later insdel"),
        Fault::SecondStream { position } => bail!(
            "{name}: {fault}; only the first was recovered; {}",
            advise_on_second_stream(position, source.can_reread())
        ),
        _ => return Err(anyhow!(fault).context(source.cannot_read())),
    }
    if source.cutoff() == Some(Cutoff::Reset) {
        tell(format_args!("note: {name} ended because the connection was reset"));
    }
    Ok(Outcome::DataLost)
}

/// How a stream ended, and what its output holds.
type Received = (Result<Report, Error>, Kept);

/// Receives one stream. `on_complete` is told as soon as all its data is written.
fn receive(
    source: &mut Input,
    sink: Sink<'_>,
    partial: bool,
    mut on_complete: impl FnMut() + Send,
) -> Result<Report, Error> {
    let options = Options { partial, is_port: source.port().is_some() };
    let (bar, is_file) = (progress::bytes("recovering", source.len), source.len.is_some());
    let on_notice = |notice| match notice {
        Notice::Complete => on_complete(),
        _ => announce(&bar, &notice, is_file),
    };
    recover::run(bar.wrap_read(source), sink, &options, on_notice, Progress::NONE)
}

fn receive_in_order(source: &mut Input, mut output: Output, partial: bool) -> Result<Received> {
    let written = ProgressBar::hidden();
    let sink = Sink::Sequential(&mut written.wrap_write(&mut output));
    let verdict = receive(source, sink, partial, || ());
    if !matches!(verdict, Err(Error::Write(_))) {
        output.commit()?;
    }
    Ok((verdict, if partial { Kept::Partial } else { Kept::Prefix }(written.position())))
}

/// Takes and commits `output`, whose `file` this is, if it is to be kept under its name.
fn receive_into_file(
    source: &mut Input,
    (output, mut file): (&mut Option<Output>, File),
    partial: bool,
) -> Result<Received> {
    let keeps_partial = partial || output.as_ref().is_some_and(Output::keeps_partial);
    let mut commit = || output.take().map_or(Ok(()), Output::commit);
    // A whole file gets its name at once, however long the input stays open after it.
    let mut committed = None;
    let sink = Sink::Seekable(&mut file);
    let verdict = receive(source, sink, keeps_partial, || committed = Some(commit()));
    let (is_whole, len) = (committed.transpose()?.is_some(), file.metadata()?.len());
    let kept = match &verdict {
        Err(Error::Stream(Fault::Lost(_))) if partial => commit().map(|()| Kept::Partial(len))?,
        Err(Error::Read(_)) if partial && len > 0 => commit().map(|()| Kept::Partial(len))?,
        Err(Error::Stream(Fault::Lost(report))) if keeps_partial && survived(report) > 0 => {
            Kept::Partial(len)
        }
        Err(Error::Stream(Fault::Lost(_))) if !is_whole => {
            file.set_len(0).map(|()| Kept::Prefix(0))?
        }
        _ => Kept::Prefix(0),
    };
    Ok((verdict, kept))
}

/// Passes on what is known early, unless the input is a file, whose end will tell of any loss.
fn announce(bar: &ProgressBar, notice: &Notice, is_file: bool) {
    let can_wait = is_file && !matches!(notice, Notice::Sidecar | Notice::StartsAt(_));
    if let Some(message) = describe_notice(notice).filter(|_| !can_wait) {
        bar.suspend(|| tell(message));
    }
}
