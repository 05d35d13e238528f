//! `insdel pack`.

use anyhow::{Result, bail, ensure};
use insdel_tasks::{Error, packets};
use insdel_text::{ErrorKind, Text};

use crate::files::tell;
use crate::outcome::Outcome;
use crate::packets::{PacketArgs, has_ended_live, watch};
use crate::summary::counted;

/// Turns each line into a short frame that survives lost, extra and changed bytes
#[derive(clap::Args)]
#[command(after_help = "\
A frame adds 12 bytes to a payload of up to 246, with the default options. A line that is too long, or
unfinished at Ctrl-C, is skipped with a message, and the status is then 2.

Examples:
  echo 'temp=21.5' | insdel pack | insdel unpack
  tail -f sensor.log | insdel pack --burst 16 -o /dev/ttyUSB0 --baud 115200
  echo '01 03 00 10' | insdel pack --hex -o frames.bin")]
pub struct Args {
    #[command(flatten)]
    packets: PacketArgs,
}

pub fn run(Args { packets: args }: Args) -> Result<Outcome> {
    args.framing.format()?;
    let (mut source, mut output, _) = args.output.open_filter(args.file.as_deref())?;
    args.port.set_speed(output.port().or(source.port()))?;
    ensure!(!output.is_screen(), "frames are not text; give -o OUT, or redirect standard output");
    let bar = watch(&mut source, &output, "packing");
    let mut skipped = 0;
    let on_skipped = |error| {
        skipped += 1;
        bar.suspend(|| tell(format_args!("skipped: {error}")));
    };
    let packed =
        Text::new(source.name.clone(), bar.wrap_read(&mut source)).map_err(Error::from).and_then(
            |lines| packets::pack(lines, args.spelling(), &mut output, &args.framing, on_skipped),
        );
    drop(bar);
    if let Err(error) = packed {
        let is_unread =
            matches!(&error, Error::Text(it) if matches!(it.kind(), ErrorKind::Read(_)));
        if !(is_unread && has_ended_live(&source)) {
            output.drain()?;
            if is_unread {
                output.keep_partial();
            }
            return Err(error.into());
        }
    }
    if skipped > 0 {
        output.commit_unless_empty()?;
        bail!("skipped {}; the others were packed", counted(skipped, "line"));
    }
    output.commit()?;
    Ok(Outcome::Done)
}
