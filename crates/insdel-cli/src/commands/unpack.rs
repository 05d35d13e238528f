//! `insdel unpack`.

use std::io;
use std::time::Duration;

use anyhow::{Context, Result};
use insdel_tasks::Error;
use insdel_tasks::packets::{self, Counts, Limits};
use insdel_text::ErrorKind;
use insdel_text::packets::Spelling;

use crate::files::{ReportArg, tell};
use crate::outcome::Outcome;
use crate::packets::{PacketArgs, has_ended_live, watch};
use crate::summary::counted;

/// After so long a silence, a frame that has lost its last bytes waits no longer for them.
const QUIET: Duration = Duration::from_millis(250);

/// Repairs the frames of `pack` and prints each packet as a line, as it comes
#[derive(clap::Args)]
#[command(after_help = "\
The status is 1 if some bytes were noise or frames beyond repair. A damaged frame gives a wrong
packet about once in 4 billion at most, unless it was crafted to.

Examples:
  insdel unpack frames.bin --hex
  insdel unpack /dev/ttyUSB0 --baud 115200 --burst 16")]
pub struct Args {
    #[command(flatten)]
    packets: PacketArgs,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    json: ReportArg,
}

pub fn run(Args { packets: args, limits, json }: Args) -> Result<Outcome> {
    let format = args.framing.receiver(&limits).and(args.framing.format())?;
    let no_frame = format!(
        "No frame was found for --edits {} --burst {} --margin {} and payloads of up to {} bytes; \
         give the options that the sender gave.",
        format.edits(),
        format.burst(),
        format.margin(),
        limits.max_payload.unwrap_or(format.max_payload()),
    );
    let (mut source, mut output, outputs) = args.output.open_filter(args.file.as_deref())?;
    let reporter = json.reporter(outputs)?;
    args.port.set_speed(source.port().or(output.port()))?;
    source.end_at_cutoff();
    source.set_timeout(Some(QUIET));
    let bar = watch(&mut source, &output, "unpacking");
    let spelling = match args.spelling() {
        Spelling::Text if output.is_screen() => Spelling::Printable,
        spelling => spelling,
    };
    let mut warning = Some(&no_frame);
    let on_idle = |counts: Counts| {
        if let Some(warning) = warning.take_if(|_| counts.packets == 0 && counts.has_loss) {
            tell(format_args!("warning: {warning}"));
        }
    };
    let (input, options) = (bar.wrap_read(&mut source), (&args.framing, &limits));
    let counts = packets::unpack(input, spelling, &mut output, options, on_idle);
    drop(bar);
    let counts = match counts {
        Err(Error::Text(error)) if matches!(error.kind(), ErrorKind::Read(_)) => {
            return Err(error).context(source.cannot_read());
        }
        counts => counts?,
    };
    let problems = problems(&counts, no_frame);
    problems.iter().for_each(tell);
    reporter.report(&counts, describe)?;
    if let Some(cutoff) = source.cutoff().filter(|_| !has_ended_live(&source)) {
        output.drain()?;
        return Err(io::Error::from(cutoff)).context(source.cannot_read());
    }
    if problems.is_empty() { output.commit() } else { output.commit_unless_empty() }?;
    Ok(Outcome::lost_if(!problems.is_empty()))
}

fn problems(counts: &Counts, no_frame: String) -> Vec<String> {
    let mut problems = Vec::new();
    if counts.has_loss && counts.packets == 0 {
        problems.push(no_frame);
    } else if counts.has_loss {
        let places = counted(counts.gaps, "place");
        problems.push(format!("Noise or frames beyond repair were skipped in {places}."));
    }
    if counts.abandoned_searches > 0 && counts.has_loss {
        let times = counted(counts.abandoned_searches, "time");
        problems.push(format!("--budget ran out {times}; raise it, or leave it out."));
    }
    if counts.split_packets > 0 {
        let packets = counted(counts.split_packets, "packet");
        problems.push(format!("Line feeds split {packets} over several lines; use --hex."));
    }
    problems
}

fn describe(counts: &Counts) -> String {
    format!(
        "{}, {} in {} of them, {}",
        counted(counts.packets, "packet"),
        counted(counts.repairs, "repair"),
        counts.repaired_packets,
        counted(counts.unusable_bytes, "unusable byte")
    )
}
