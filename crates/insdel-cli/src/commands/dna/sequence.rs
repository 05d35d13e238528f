//! `insdel dna sequence`.

use std::io::BufWriter;
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow};
use insdel_tasks::Error;
use insdel_tasks::dna::sequence::{self, Options, Sequenced};
use seq_files::{Files, Format, Source, Writer};

use crate::files::{Inputs, OutputArgs, Outputs, ReportArg};
use crate::outcome::Outcome;
use crate::progress;

/// Simulates sequencing: shuffled, damaged reads of a pool, in both orientations, as FASTQ
#[derive(clap::Args)]
#[command(after_help = "\
Each P is a chance for each base. Without any of --delete, --insert and --flip, each of them is 0.01.
The defaults are the channel that `insdel dna encode` plans for. The pool must be whole, and has at
most 2^24 strands and 2^33 bases.

Examples:
  insdel dna sequence pool.fasta -o reads.fastq --delete 0.03 --flip 0.02 --coverage 10 --seed 7
  insdel dna sequence pool.fasta -o old.fastq --copies 10 --breaks 0.02 --coverage 30")]
pub struct Args {
    /// FASTA, an order sheet, or one strand a line [default: standard input]
    pool: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    json: ReportArg,
}

pub fn run(args: Args) -> Result<Outcome> {
    let phred = (-10.0 * args.options.sequencer()?.error_rate().log10()).clamp(3.0, 40.0);
    let mut inputs = Inputs::new();
    let (pool, mut outputs) = (inputs.open_text(args.pool.as_deref())?, Outputs::after(inputs));
    let mut output = args.output.create_text(&mut outputs)?;
    let (reporter, name) = (args.json.reporter(outputs)?, pool.name.clone());
    let cannot_write = output.cannot_write();
    let blame = |error| match error {
        Error::Sequences(_) => anyhow!(error),
        Error::Write(_) => anyhow!(error).context(cannot_write.clone()),
        _ => anyhow!(error).context(name.clone()),
    };
    let strands =
        sequence::read_pool(&mut Files::new([Source::stream(&name, pool)])).map_err(blame)?;

    let mut writer = Writer::new(BufWriter::with_capacity(1 << 16, &mut output), Format::Fastq)?;
    let (mut scores, mut number) = (Vec::new(), 0);
    let on_read = |read: String| {
        number += 1;
        scores.resize(read.len(), b'!' + phred.round() as u8);
        writer.write(format!("read{number}").as_bytes(), read.as_bytes(), &scores)
    };
    let run =
        progress::watch("sequencing", |it| sequence::run(&strands, &args.options, on_read, it));
    let run = run.map_err(blame)?;
    writer.finish().context(cannot_write)?;
    output.commit()?;
    reporter.report(&run, |Sequenced { reads, strands, channel }| {
        format!("Sequenced: {reads} reads of {strands} strands, with {channel}")
    })?;
    Ok(Outcome::Done)
}
