//! `insdel dna`.

mod decode;
mod decode_all;
mod demo;
mod encode;
mod qc;
mod sequence;

use anyhow::Result;

use crate::outcome::Outcome;

/// Stores files in DNA strands, and gets them back from sequencing reads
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
