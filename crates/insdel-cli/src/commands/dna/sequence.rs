//! `insdel dna sequence`.

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use insdel_dna::Sequencer;
use insdel_text::Reads;

use crate::files::{Inputs, OutputArgs, Outputs, tell};
use crate::outcome::Outcome;
use crate::progress;

/// Simulates sequencing: shuffled, damaged reads of a pool, in both orientations, as FASTQ
#[derive(clap::Args)]
#[command(after_help = "\
Each P is a chance for each base. With no P at all, each is 0.01. The defaults are the channel that
`insdel dna encode` plans for.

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
    let (text, cannot_write) = (pool.into_text()?, output.cannot_write());
    let (name, mut records, mut strands) = (text.name().to_owned(), Reads::new(text), Vec::new());
    while let Some(record) = records.next_record()? {
        strands.push(record.bases.clone());
    }
    ensure!(!records.is_cut_short(), "{name} is cut off within a record; give the whole pool");
    ensure!(
        !strands.is_empty(),
        "{name} holds no strands; give a pool that `insdel dna encode` wrote"
    );

    let reads = sequencer.reads(&strands).context(name)?;
    let (count, phred) = (reads.len(), (-10.0 * sequencer.error_rate().log10()).clamp(3.0, 40.0));
    let (bar, letter) = (
        progress::steps("sequencing", count as u64),
        char::from(b'!' + phred.round() as u8).to_string(),
    );
    let mut buffer = BufWriter::with_capacity(1 << 16, &mut output);
    bar.wrap_iter(reads.zip(1..))
        .try_for_each(|(read, number)| {
            writeln!(buffer, "@read{number}\n{read}\n+\n{}", letter.repeat(read.len()))
        })
        .and_then(|()| buffer.flush())
        .context(cannot_write)?;
    drop((buffer, bar));
    output.commit()?;
    tell(format_args!("Sequenced: {count} reads of {} strands, with {sequencer}", strands.len()));
    Ok(Outcome::Done)
}
