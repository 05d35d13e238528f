//! `insdel recover`.

mod follow;
mod messages;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use indicatif::ProgressBar;
use insdel_stream::{Error, Notice, Receiver, Report};

use self::messages::{
    CHECK_PORTS, Kept, advise_on_second_stream, describe_loss, describe_notice, survived,
};
use crate::files::{Cutoff, Input, Output, OutputArgs, PortArgs, tell};
use crate::outcome::Outcome;
use crate::progress;
use crate::signals::OnSignal;
use crate::stream::{Counted, describe_repairs};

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
    /// Writes what survived at its right offsets, with zeros for the lost bytes, and lists them all.
    /// On standard output, a live stream that is joined late starts with the first byte that came
    #[arg(long)]
    partial: bool,
    /// Goes on until the input ends or Ctrl-C, and makes each whole stream the next numbered file in DIR
    #[arg(long, value_name = "DIR", conflicts_with_all = ["output", "partial"])]
    follow: Option<PathBuf>,
    #[command(flatten)]
    port: PortArgs,
}

/// How often a receiver learns that nothing has come.
const READ_TIMEOUT: Duration = Duration::from_millis(250);

pub fn run(args: Args) -> Result<Outcome> {
    if let Some(folder) = &args.follow {
        return follow::run(&args, folder);
    }
    let (mut source, output) = args.output.open_filter(args.file.as_deref())?;
    args.port.set_speed(source.port().or(output.port()))?;
    source.end_at_cutoff();
    source.set_timeout(Some(READ_TIMEOUT));
    if args.partial || !source.can_reread() {
        // Ctrl-C must still stop a shell's loop of receivers on a port.
        let is_fatal = !args.partial && source.port().is_some();
        source.cut_off_on_signal(if is_fatal { OnSignal::Die } else { OnSignal::Finish });
    }
    // An output that was not committed says where it is kept when it goes, after the verdict.
    let mut output = Some(output);
    let (verdict, kept) = receive(&args, &mut source, &mut output)?;
    let name = &source.name;
    match verdict {
        Ok(report) => {
            tell(describe_repairs(&report));
            return Ok(Outcome::Done);
        }
        Err(Error::Lost(report)) => tell(describe_loss(report, kept, source.can_reread())),
        Err(error @ Error::Unreadable { .. }) => {
            tell(format_args!("error: {error}\nThe other stream was recovered whole."))
        }
        Err(Error::NotAStream { .. }) if source.was_interrupted() => {
            tell("error: interrupted before any stream had come")
        }
        Err(Error::NotAStream { len }) => bail!(
            "{name} is not a protected stream: its {len} bytes hold no trace of one; {}",
            match source.port() {
                Some(_) => CHECK_PORTS,
                None => "give a file that `insdel protect` wrote",
            }
        ),
        Err(error @ Error::LaterVersion { .. }) => bail!("{name}: {error}; use a later insdel"),
        Err(error @ Error::SecondStream { position }) => bail!(
            "{name}: {error}; only the first was recovered; {}",
            advise_on_second_stream(position, source.can_reread())
        ),
        Err(error) => return Err(anyhow!(error).context(format!("cannot read {name}"))),
    }
    if source.cutoff() == Some(Cutoff::Reset) {
        tell(format_args!("note: {name} ended because the connection was reset"));
    }
    Ok(Outcome::DataLost)
}

/// Receives one stream, and commits `output` if it is to be kept. It fails itself only if writing does.
fn receive(
    args: &Args,
    source: &mut Input,
    staged: &mut Option<Output>,
) -> Result<(Result<Report, Error>, Kept)> {
    let output = staged.take().context("no output")?;
    let message = output.cannot_write();
    let cannot_write = || message.clone();
    let (is_port, is_file) = (source.port().is_some(), source.len.is_some());
    let is_partial = args.partial || output.keeps_partial();
    let bar = progress::bytes("recovering", source.len);
    let mut receiver = Receiver::new(bar.wrap_read(source)).with_partial(is_partial);
    if is_port {
        receiver = receiver.one_transmission();
    }
    let announce = |notice: &Notice| announce(&bar, notice, is_file);

    let file =
        output.seekable().map(|file| file.try_clone()).transpose().with_context(cannot_write)?;
    let Some(file) = file else {
        let mut sink = Counted::new(output);
        let verdict = receiver.on_notice(|notice| announce(&notice)).copy_to(&mut sink);
        let verdict = sink.check(verdict).with_context(cannot_write)?;
        sink.inner.commit()?;
        return Ok((
            verdict,
            if args.partial { Kept::Partial(sink.len) } else { Kept::Prefix(sink.len) },
        ));
    };

    // A whole file gets its name at once, however long the input stays open after it.
    let (mut sink, mut committed) = (Counted::new(file), Ok(()));
    *staged = Some(output);
    let on_notice = |notice| match staged.take_if(|_| notice == Notice::Complete) {
        Some(output) => committed = output.commit(),
        None => announce(&notice),
    };
    let verdict = receiver.on_notice(on_notice).combine_into(&mut sink);
    let verdict = sink.check(verdict).with_context(cannot_write)?;
    committed?;
    let kept = match &verdict {
        Err(Error::Lost(_)) if args.partial => {
            staged.take().map_or(Ok(()), Output::commit)?;
            Kept::Partial(sink.inner.metadata()?.len())
        }
        Err(Error::Lost(report)) if is_partial && survived(report) > 0 => {
            Kept::Partial(sink.inner.metadata()?.len())
        }
        Err(Error::Lost(_)) if staged.is_some() => {
            sink.inner.set_len(0).map(|()| Kept::Prefix(0))?
        }
        Err(Error::Io(_)) if args.partial && sink.len > 0 => {
            staged.take().map_or(Ok(()), Output::commit)?;
            Kept::Partial(sink.len)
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
