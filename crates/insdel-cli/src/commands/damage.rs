//! `insdel damage`.

use std::path::PathBuf;

use insdel_tasks::damage::{self, Options};

use crate::files::{OutputArgs, ReportArg, buffered};
use crate::outcome::Outcome;
use crate::progress;
use crate::summary::describe_damage;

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
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    json: ReportArg,
}

pub fn run(args: Args) -> anyhow::Result<Outcome> {
    args.options.channel()?;
    let (mut input, mut output, outputs) = args.output.open_filter(args.file.as_deref())?;
    let reporter = args.json.reporter(outputs)?;
    let bar = progress::bytes("damaging", input.len);
    let damage = damage::run(buffered(bar.wrap_read(&mut input)), &mut output, &args.options);
    let damage = damage.map_err(|error| input.blame(&output, error))?;
    output.commit()?;
    drop(bar);
    reporter.report(&damage, describe_damage)?;
    Ok(Outcome::Done)
}
