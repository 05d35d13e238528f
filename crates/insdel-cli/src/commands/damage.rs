//! `insdel damage`.

use std::io::Write;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use anyhow::{Context, Result};
use codes_channel::Channel;
use insdel_stream::Options;

use crate::files::{OutputArgs, tell};
use crate::outcome::Outcome;
use crate::stream::{UnitArg, describe_damage, for_each_chunk};
use crate::{options, progress};

/// Deletes, inserts and changes bytes or bits at random, as a bad link would
#[derive(clap::Args)]
#[command(after_help = "\
Each P is a chance for each unit. With no P at all, the three share one error in 1,000 bytes.
Bytes become bits most significant first, unless you add --lsb-first. Zero bits fill the last byte.

Examples:
  insdel damage photo.isd -o torn.isd --delete 5e-4 --flip 5e-4 --seed 7
  insdel protect README.md | insdel damage | insdel recover")]
pub struct Args {
    /// The file to damage; it is left as it is [default: standard input]
    file: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    /// What is deleted, inserted and changed
    #[arg(long, value_enum, default_value_t)]
    unit: UnitArg,
    /// Sends each byte's least significant bit first, as a UART does; for --unit bit
    #[arg(long)]
    lsb_first: bool,
    /// The chance that a unit starts a deletion
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    delete: Option<f64>,
    /// The chance that a unit starts an insertion
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    insert: Option<f64>,
    /// The chance that a unit starts a substitution
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    flip: Option<f64>,
    /// The units that each error covers: exactly B, or a range such as 1-3
    #[arg(long, value_name = "B", default_value = "1", value_parser = options::burst_lengths)]
    burst: RangeInclusive<usize>,
    /// The same seed gives the same damage
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
}

pub fn run(args: Args) -> Result<Outcome> {
    let [delete, insert, flip] = match [args.delete, args.insert, args.flip] {
        [None, None, None] => [Options::new().with_unit(args.unit.into()).error_rate() / 3.0; 3],
        given => given.map(|chance| chance.unwrap_or(0.0)),
    };
    let channel = Channel::new(delete, insert, flip)?.with_burst(args.burst.clone())?;
    let (input, mut output) = args.output.open_filter(args.file.as_deref())?;

    let mut damager = args.unit.link(&channel, args.seed).with_lsb_first(args.lsb_first);
    // Pieces stay small enough for their insertions to fit in memory.
    let piece_len = (1e6 / (1.0 + 8.0 * insert * *args.burst.end() as f64)).max(1.0) as usize;
    let mut send = |bytes: &[u8]| {
        output.write_all(bytes).and_then(|()| output.flush()).with_context(|| output.cannot_write())
    };
    let bar = progress::bytes("damaging", input.len);
    for_each_chunk(input, &bar, |chunk| {
        chunk.chunks(piece_len).try_for_each(|piece| send(&damager.transmit(piece)))
    })?;
    send(damager.last_byte().as_slice())?;
    output.commit()?;
    drop(bar);
    tell(describe_damage(damager.link(), args.unit.into()));
    Ok(Outcome::Done)
}
