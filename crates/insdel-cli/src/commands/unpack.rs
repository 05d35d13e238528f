//! `insdel unpack`.

use std::io;
use std::time::Duration;

use anyhow::{Context, Result};
use insdel_packet::{Counts, Format, Receiver};
use insdel_text::ErrorKind;
use insdel_text::packets::{self, Spelling, Unpacked};

use crate::files::tell;
use crate::outcome::Outcome;
use crate::packets::{PacketArgs, has_ended_live, watch};
use crate::stream::counted;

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
    /// Takes longer frames for noise, which makes noise cheaper [default: the longest possible]
    #[arg(long, value_name = "BYTES")]
    max_payload: Option<usize>,
    /// Gives up on a frame after this many steps, of about 5 ns each [default: never]
    #[arg(long, value_name = "STEPS")]
    budget: Option<u32>,
}

pub fn run(Args { packets: args, max_payload, budget }: Args) -> Result<Outcome> {
    let format = args.format()?;
    let max_payload = max_payload.unwrap_or(format.max_payload());
    let memory = vec![0; format.receiver_memory(max_payload)];
    let receiver = Receiver::with_memory(format, max_payload, memory).context("--max-payload")?;
    let receiver = receiver.with_budget(budget.unwrap_or(u32::MAX));

    let (mut source, mut output) = args.output.open_filter(args.file.as_deref())?;
    args.port.set_speed(source.port().or(output.port()))?;
    source.end_at_cutoff();
    source.set_timeout(Some(QUIET));
    let bar = watch(&mut source, &output, "unpacking");
    let spelling = match args.spelling() {
        Spelling::Text if output.is_screen() => Spelling::Printable,
        spelling => spelling,
    };
    let mut warning = Some(no_frame(format, max_payload));
    let on_idle = |counts: Counts| {
        if let Some(warning) = warning.take_if(|_| counts.packets() == 0 && counts.has_loss()) {
            tell(format_args!("warning: {warning}"));
        }
    };
    let found =
        packets::unpack(bar.wrap_read(&mut source), receiver, spelling, &mut output, on_idle);
    drop(bar);
    let found = match found {
        Err(error) if matches!(error.kind(), ErrorKind::Read(_)) => {
            return Err(error).context(source.cannot_read());
        }
        found => found?,
    };
    let outcome = report(found, format, max_payload);
    if let Some(cutoff) = source.cutoff().filter(|_| !has_ended_live(&source)) {
        output.drain()?;
        return Err(io::Error::from(cutoff)).context(source.cannot_read());
    }
    match outcome {
        Outcome::Done => output.commit()?,
        Outcome::DataLost => output.commit_unless_empty()?,
    }
    Ok(outcome)
}

fn no_frame(format: Format, max_payload: usize) -> String {
    format!(
        "No frame was found for --edits {} --burst {} and payloads of up to {max_payload} bytes; \
         give the options that the sender gave.",
        format.edits(),
        format.burst()
    )
}

fn report(
    Unpacked { counts, split_packets, .. }: Unpacked,
    format: Format,
    max_payload: usize,
) -> Outcome {
    let mut problems = Vec::new();
    if counts.has_loss() && counts.packets() == 0 {
        problems.push(no_frame(format, max_payload));
    } else if counts.has_loss() {
        let places = counted(counts.gaps(), "place");
        problems.push(format!("Noise or frames beyond repair were skipped in {places}."));
    }
    if counts.abandoned_searches() > 0 && !problems.is_empty() {
        problems.push(format!(
            "--budget ran out {}; raise it, or leave it out.",
            counted(counts.abandoned_searches(), "time")
        ));
    }
    if split_packets > 0 {
        let packets = counted(split_packets, "packet");
        problems.push(format!("Line feeds split {packets} over several lines; use --hex."));
    }
    problems.iter().for_each(tell);
    tell(format_args!(
        "{}, {} in {} of them, {}",
        counted(counts.packets(), "packet"),
        counted(counts.repairs(), "repair"),
        counts.repaired_packets(),
        counted(counts.unusable_bytes(), "unusable byte")
    ));
    if problems.is_empty() { Outcome::Done } else { Outcome::DataLost }
}
