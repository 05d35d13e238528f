//! `insdel pack`.

use anyhow::{Result, ensure};
use insdel_text::packets::Spelling;
use insdel_text::{Text, packets};

use crate::outcome::Outcome;
use crate::packets::{PacketArgs, watch};

/// Turns each line into a short frame that survives lost, extra and changed bytes
#[derive(clap::Args)]
#[command(after_help = "\
A frame adds 12 bytes to a payload of up to 246, with the default options.

Examples:
  echo 'temp=21.5' | insdel pack | insdel unpack
  tail -f sensor.log | insdel pack --burst 16 -o /dev/ttyUSB0 --baud 115200
  echo '01 03 00 10' | insdel pack --hex -o frames.bin")]
pub struct Args {
    #[command(flatten)]
    packets: PacketArgs,
}

pub fn run(Args { packets: args }: Args) -> Result<Outcome> {
    let format = args.format()?;
    let (mut source, mut output) = args.output.open_filter(args.file.as_deref())?;
    args.port.set_speed(output.port().or(source.port()))?;
    ensure!(!output.is_screen(), "frames are not text; give -o OUT, or redirect standard output");
    let bar = watch(&mut source, &output, "packing");
    let open = if args.spelling() == Spelling::Hex { Text::new } else { Text::with_any_bytes };
    let input = open(source.name.clone(), bar.wrap_read(source))?;
    packets::pack(input, format, args.spelling(), &mut output)?;
    output.commit()?;
    Ok(Outcome::Done)
}
