//! `insdel dna`.

mod decode;
mod demo;
mod encode;
mod sequence;

use std::ops::ControlFlow;

use anyhow::Result;
use indicatif::ProgressBar;
use insdel_dna::progress::Progress;

use crate::outcome::Outcome;
use crate::progress;

/// Stores a file in DNA strands, and gets it back from sequencing reads
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  insdel dna demo README.md
  insdel dna encode README.md | insdel dna sequence | insdel dna decode")]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Demo(demo::Args),
    Encode(encode::Args),
    Sequence(sequence::Args),
    Decode(decode::Args),
}

pub fn run(args: Args) -> Result<Outcome> {
    match args.command {
        Command::Demo(args) => demo::run(args),
        Command::Encode(args) => encode::run(args),
        Command::Sequence(args) => sequence::run(args),
        Command::Decode(args) => decode::run(args),
    }
}

/// The value of `--primers`.
fn primers(text: &str) -> Result<(String, String), &'static str> {
    let (left, right) =
        text.split_once(',').ok_or("give both with a comma between, as LEFT,RIGHT")?;
    Ok((left.into(), right.into()))
}

/// Does `work` with an observer that shows a bar.
fn with_bar<T>(work: impl FnOnce(Progress<'_>) -> T) -> T {
    const STEPS: f64 = 1000.0;
    let bar: ProgressBar = progress::steps("starting", STEPS as u64);
    work(Progress::new(&|stage, share| {
        let position = (share * STEPS) as u64;
        if position < bar.position() {
            bar.reset_eta();
        }
        bar.set_message(stage);
        bar.set_position(position);
        ControlFlow::Continue(())
    }))
}
