//! `insdel dna sequence`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use insdel_dna::{Sequencer, Strands};
use seq_files::{Files, Format, Source, Writer};

use crate::files::{Input, Inputs, OutputArgs, Outputs, tell};
use crate::outcome::Outcome;
use crate::progress;

/// Simulates sequencing: shuffled, damaged reads of a pool, in both orientations, as FASTQ
#[derive(clap::Args)]
#[command(after_help = "\
Each P is a chance for each base. With no P at all, each is 0.01. The defaults are the channel that
`insdel dna encode` plans for. The pool must be whole, and has at most 2^24 strands and 2^33 bases.

Example:
  insdel dna sequence pool.fasta -o reads.fastq --delete 0.03 --flip 0.02 --coverage 10 --seed 7")]
pub struct Args {
    /// FASTA, an order sheet, or one strand a line [default: standard input]
    pool: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    /// The chance that a base is lost
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    delete: Option<f64>,
    /// The chance that a base is gained
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    insert: Option<f64>,
    /// The chance that a base is changed
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    flip: Option<f64>,
    /// The mean number of reads for each strand that has not dropped out
    #[arg(long, value_name = "C", default_value_t = 5.0, allow_hyphen_values = true)]
    coverage: f64,
    /// The share of strands that give no read
    #[arg(long, value_name = "D", default_value_t = 0.05, allow_hyphen_values = true)]
    dropout: f64,
    /// Gives every strand the same number of reads
    #[arg(long)]
    even: bool,
    /// The same seed gives the same reads
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
}

pub fn run(args: Args) -> Result<Outcome> {
    let mut sequencer = Sequencer::new()
        .with_coverage(args.coverage)?
        .with_dropout(args.dropout)?
        .with_even_coverage(args.even)
        .with_seed(args.seed);
    let given = [args.delete, args.insert, args.flip];
    if given != [None; 3] {
        let [delete, insert, flip] = given.map(|chance| chance.unwrap_or(0.0));
        sequencer = sequencer.with_errors(delete, insert, flip)?;
    }
    let mut inputs = Inputs::new();
    let pool = inputs.open_text(args.pool.as_deref())?;
    let mut output = args.output.create_text(&mut Outputs::after(inputs))?;
    let (name, cannot_write) = (pool.name.clone(), output.cannot_write());
    let strands = read_pool(pool)?;

    let reads = sequencer.reads_of(&strands).context(name)?;
    let (count, phred) = (reads.len(), (-10.0 * sequencer.error_rate().log10()).clamp(3.0, 40.0));
    let bar = progress::steps("sequencing", count as u64);
    write(bar.wrap_iter(reads), b'!' + phred.round() as u8, &mut output).context(cannot_write)?;
    drop(bar);
    output.commit()?;
    tell(format_args!("Sequenced: {count} reads of {} strands, with {sequencer}", strands.len()));
    Ok(Outcome::Done)
}

fn read_pool(pool: Input) -> Result<Strands> {
    let name = pool.name.clone();
    let (mut file, mut strands) = (Files::new([Source::stream(&name, pool)]), Strands::new());
    while let Some(record) = file.next_strict()? {
        strands
            .push(record.sequence())
            .with_context(|| format!("{name}: line {}", record.line()))?;
    }
    ensure!(
        !strands.is_empty(),
        "{name} holds no strands; give a pool that `insdel dna encode` wrote"
    );
    Ok(strands)
}

/// Writes `reads` as FASTQ, with one `score` for all bases.
fn write(reads: impl Iterator<Item = String>, score: u8, output: impl Write) -> io::Result<()> {
    let mut writer = Writer::new(BufWriter::with_capacity(1 << 16, output), Format::Fastq)?;
    let mut scores = Vec::new();
    for (read, number) in reads.zip(1..) {
        scores.resize(read.len(), score);
        writer.write(format!("read{number}").as_bytes(), read.as_bytes(), &scores)?;
    }
    writer.finish()
}
