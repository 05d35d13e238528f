//! `insdel protect`.

use std::io::{self, ErrorKind, Read, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use insdel_stream::Writer;

use crate::files::{CAN_TIME_OUT, Input, Output, OutputArgs, PortArgs, tell};
use crate::outcome::Outcome;
use crate::signals::OnSignal;
use crate::stream::{CHUNK_LEN, Counted, Protection, counted, describe_plan, describe_survival};
use crate::{options, progress};

/// Adds what a file needs to survive lost, extra and changed bytes
#[derive(clap::Args)]
#[command(after_help = "\
Ctrl-C ends a live stream properly, if nothing more is waiting: one from a serial port, or one with
--segment whose input is no file. Any other stream that is interrupted reads as cut short.

Examples:
  insdel protect photo.jpg -o photo.isd
  insdel protect photo.jpg -o photo.isd --overhead 25%
  insdel protect video.mp4 -o video.isd --compact
  insdel protect firmware.bin -o /dev/ttyUSB0 --baud 115200 --error-rate 2e-3 --burst 3
  tail -f sensor.log | insdel protect --segment 4KiB --flush-after 5 -o /dev/ttyUSB0")]
pub struct Args {
    /// The file to protect [default: standard input]
    file: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    protection: Protection,
    /// With --segment: sends what has come, if it has waited this long
    #[arg(long, value_name = "SECONDS", requires = "segment", allow_hyphen_values = true, value_parser = options::duration)]
    flush_after: Option<Duration>,
    #[command(flatten)]
    port: PortArgs,
}

/// `--overhead` looks this far into a pipe for its end. Longer data costs about the same.
const READ_AHEAD: u64 = 8 << 20;
/// A live stream is sized as if it had this many segments.
const LIVE_SEGMENTS: u64 = 1000;

pub fn run(args: Args) -> Result<Outcome> {
    let segment_len = args.protection.base_options()?.segment_len();
    ensure!(args.flush_after.is_none() || CAN_TIME_OUT, "--flush-after works only on Unix");
    let (mut source, output) = args.output.open_filter(args.file.as_deref())?;
    args.port.set_speed(output.port().or(source.port()))?;
    ensure!(
        !output.is_screen(),
        "a protected stream is not text; give -o OUT, or redirect standard output"
    );
    // Live input has no other end than the user's signal. A file has one, and a part of it must not
    // pass for the whole.
    let is_live = !source.can_reread() && (segment_len.is_some() || source.port().is_some());
    if !source.can_reread() {
        source.cut_off_on_signal(if is_live { OnSignal::Finish } else { OnSignal::Die });
    }

    let (mut start, mut read_ahead) = (Vec::new(), Ok(0));
    let options = args.protection.options(output.port().is_some(), || {
        Ok(match (source.len, segment_len) {
            (Some(len @ 1..), _) => len,
            (_, Some(len)) => len as u64 * LIVE_SEGMENTS,
            _ => {
                read_ahead = (&mut source).take(READ_AHEAD).read_to_end(&mut start);
                // Input that broke off was meant to be longer.
                if read_ahead.is_ok() { start.len() as u64 } else { READ_AHEAD }
            }
        })
    })?;
    if let Some(len) = source.len {
        output.reserve(options.plan(len)?.protected_len());
    }

    let cannot_write = output.cannot_write();
    let mut writer = Writer::new(Counted::new(output), &options)?;
    writer.write_all(&start).context(cannot_write.clone())?;
    let (len, ended) = match read_ahead {
        Ok(_) => send(&args, &mut source, &mut writer).context(cannot_write.clone())?,
        Err(error) => (0, Err(error)),
    };
    let len = start.len() as u64 + len;
    let is_stopped = is_live && source.was_stopped();
    if let Some(error) = ended.err().filter(|_| !is_stopped) {
        writer.abort().context(cannot_write)?.inner.drain()?;
        bail!(
            "{}: {error}; the stream is cut short after {}",
            source.cannot_read(),
            counted(len, "byte")
        );
    }
    let sent = writer.finish().context(cannot_write)?;
    sent.inner.commit()?;

    if is_stopped {
        tell(format_args!("Interrupted: the stream ends after {}.", counted(len, "byte")));
    }
    let plan = options.plan(len)?;
    if sent.len == plan.protected_len() {
        tell(describe_plan(&options, &plan));
    } else {
        let survival = describe_survival(&options, &plan);
        tell(format_args!("Protected: {} became {}\n{survival}", counted(len, "byte"), sent.len));
    }
    Ok(Outcome::Done)
}

/// Writes the rest of `source` as it arrives. Returns its length and how it ended, and fails itself
/// only if writing does.
fn send(
    args: &Args,
    source: &mut Input,
    writer: &mut Writer<Counted<Output>>,
) -> io::Result<(u64, io::Result<()>)> {
    let bar = progress::bytes("protecting", source.len);
    let (mut buffer, mut total) = (vec![0; CHUNK_LEN], 0);
    // A file keeps nothing waiting, and its stream must not depend on the clock.
    let flush_after = args.flush_after.filter(|_| source.len.is_none());
    let mut waiting_since = None::<Instant>;
    loop {
        let left = flush_after
            .zip(waiting_since)
            .map(|(most, since)| most.saturating_sub(since.elapsed()));
        if left == Some(Duration::ZERO) {
            writer.flush()?;
            waiting_since = None;
            continue;
        }
        source.set_timeout(left);
        match source.read(&mut buffer) {
            Ok(0) => return Ok((total, Ok(()))),
            Ok(len) => {
                let (arrival, sent) = (Instant::now(), writer.get_ref().len);
                writer.write_all(&buffer[..len])?;
                // If a segment went out, all that still waits came with this read.
                if waiting_since.is_none() || writer.get_ref().len > sent {
                    waiting_since = Some(arrival);
                }
                total += len as u64;
                bar.set_position(total);
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) if error.kind() == ErrorKind::TimedOut && left.is_some() => {}
            Err(error) => return Ok((total, Err(error))),
        }
    }
}
