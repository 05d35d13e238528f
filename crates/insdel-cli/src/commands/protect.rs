//! `insdel protect`.

use std::io::{self, BufRead, BufReader, Read};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use indicatif::ProgressBar;
use insdel_tasks::Error;
use insdel_tasks::protect::{self, Options, Source, Timing};

use crate::files::{CAN_TIME_OUT, Input, OutputArgs, PortArgs, ReportArg, buffered, tell};
use crate::outcome::Outcome;
use crate::progress;
use crate::signals::OnSignal;
use crate::summary::{counted, describe_plan};

/// Adds what a file needs to survive lost, extra and changed bytes
#[derive(clap::Args)]
#[command(after_help = "\
Ctrl-C ends a live stream properly, if nothing more is waiting: one from a serial port, or one with
--segment or --flush-after whose input is no file. Any other that is interrupted reads as cut short.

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
    options: Options,
    #[command(flatten)]
    timing: Timing,
    #[command(flatten)]
    port: PortArgs,
    #[command(flatten)]
    json: ReportArg,
}

pub fn run(Args { file, output, mut options, timing, port, json }: Args) -> Result<Outcome> {
    options.to_stream()?;
    ensure!(timing.flush_after.is_none() || CAN_TIME_OUT, "--flush-after works only on Unix");
    let (mut input, mut output, outputs) = output.open_filter(file.as_deref())?;
    let reporter = json.reporter(outputs)?;
    port.set_speed(output.port().or(input.port()))?;
    ensure!(
        !output.is_screen(),
        "a protected stream is not text; give -o OUT, or redirect standard output"
    );
    // Live input has no other end than the user's signal. A file has one, and a part of it must not
    // pass for the whole.
    let is_paced = options.segment.is_some() || timing.flush_after.is_some();
    let is_live = !input.can_reread() && (is_paced || input.port().is_some());
    if !input.can_reread() {
        input.cut_off_on_signal(if is_live { OnSignal::Finish } else { OnSignal::Die });
    }
    if output.port().is_some() {
        options = options.for_port();
    }
    if let Some(len @ 1..) = input.len {
        options = options.sized_for(len)?;
        output.reserve(protect::plan(len, &options)?.protected_len);
    }

    let bar = progress::bytes("protecting", input.len);
    let feed = Feed { input: buffered(&mut input), is_live, bar };
    let plan = match protect::run(feed, &mut output, &options, &timing) {
        Err(error @ Error::CutShort(..)) => output.drain().and(Err(input.blame(&output, error))),
        sent => sent.map_err(|error| output.blame(error)),
    }?;
    output.commit()?;
    if input.was_stopped() {
        tell(format_args!(
            "Interrupted: the stream ends after {}.",
            counted(plan.data_len, "byte")
        ));
    }
    reporter.report(&plan, |plan| describe_plan(&options, plan))?;
    Ok(Outcome::Done)
}

/// The input, with a bar. If it is live, the user's signal is its proper end.
struct Feed<'a> {
    input: BufReader<&'a mut Input>,
    is_live: bool,
    bar: ProgressBar,
}

impl Source for Feed<'_> {
    fn known_len(&self) -> Option<u64> {
        self.input.get_ref().len
    }

    fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.input.get_mut().set_timeout(timeout);
    }
}

impl BufRead for Feed<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        match self.input.fill_buf().map(drop) {
            Err(error) if !(self.is_live && self.input.get_ref().was_stopped()) => Err(error),
            _ => Ok(self.input.buffer()),
        }
    }

    fn consume(&mut self, len: usize) {
        self.input.consume(len);
        self.bar.inc(len as u64);
    }
}

impl Read for Feed<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(out).inspect(|&len| self.consume(len))
    }
}
