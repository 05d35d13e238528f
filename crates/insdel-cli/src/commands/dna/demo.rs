//! `insdel dna demo`.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use insdel_dna::{Decoder, Sequencer, encode_with_progress};

use super::encode::{Design, read_file};
use super::{decode, encode, with_bar};
use crate::files::{Inputs, Outputs, tell};
use crate::outcome::Outcome;

/// Encodes, sequences and decodes a file in memory, and reports density, errors and speed
#[derive(clap::Args)]
#[command(after_help = "\
The reads come from the channel that the pool is planned for. With --density, each strand has 30
reads with 3% errors. Nothing is written.

Examples:
  insdel dna demo README.md
  insdel dna demo README.md --error-rate 0.1 --coverage 10 --seed 7")]
pub struct Args {
    /// The file to try; - is standard input
    file: PathBuf,
    #[command(flatten)]
    design: Design,
    /// The same seed gives the same reads
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
}

pub fn run(args: Args) -> Result<Outcome> {
    let options = args.design.options()?;
    let mut inputs = Inputs::new();
    let input = inputs.open(Some(&args.file))?;
    let (stdout, name) = (Outputs::after(inputs).printer()?, input.name.clone());
    let file = read_file(input)?;
    let start = Instant::now();
    let pool = with_bar(|observer| encode_with_progress(&file, &options, observer))?;
    let encoding = start.elapsed().as_secs_f64();
    stdout.print(encode::describe(&pool, file.len()))?;

    let sequencer = match pool.plan().channel() {
        Some(channel) => channel.clone(),
        None => Sequencer::new().with_coverage(30.0)?.with_dropout(0.0)?.with_even_coverage(true),
    };
    let strands: Vec<String> = pool.strands().collect();
    let reads = sequencer.clone().with_seed(args.seed).reads(&strands)?;
    stdout.print(format_args!("Sequenced: {} reads, with {sequencer}", reads.len()))?;

    let start = Instant::now();
    match with_bar(|observer| Decoder::new().with_progress(observer).decode(reads)) {
        Ok((recovered, report)) if recovered == file => {
            stdout.print(decode::describe(&report, file.len()))?
        }
        other => {
            let cause = other.map_or_else(|error| error.to_string(), |_| "the data differs".into());
            tell(format_args!("error: {cause}"));
            return Ok(Outcome::DataLost);
        }
    }
    let decoding = start.elapsed().as_secs_f64();
    stdout.print(format_args!(
        "Speed:     plan and encode {encoding:.2} s, sequence and decode {decoding:.2} s"
    ))?;
    stdout.print(format_args!("The recovered data is identical to {name}."))?;
    Ok(Outcome::Done)
}
