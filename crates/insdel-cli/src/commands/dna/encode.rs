//! `insdel dna encode`.

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};
use insdel_dna::{Options, Pool, encode_with_progress};
use seq_files::{Format, Writer};

use super::{primers, with_bar};
use crate::files::{Input, Inputs, OutputArgs, Outputs, tell};
use crate::outcome::Outcome;

/// Turns a file into strands to synthesise
#[derive(clap::Args)]
#[command(after_help = "\
State the channel that you expect, or a density. Two files share a tag once in 16, and then cannot
be told apart: give files that will share a tube a --tag each, or primers of their own.

Examples:
  insdel dna encode photo.jpg -o pool.fasta
  insdel dna encode photo.jpg -o order.csv --csv --length 110 --coverage 10 --avoid GAATTC")]
pub struct Args {
    /// The file to store [default: standard input]
    file: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    design: Design,
    /// Writes an order sheet with the columns name and sequence, instead of FASTA
    #[arg(long)]
    csv: bool,
}

/// The options that shape a pool.
#[derive(clap::Args)]
pub struct Design {
    /// The bases of a strand, without primers: 60 to 300
    #[arg(long, value_name = "N", default_value_t = 150)]
    length: usize,
    /// Goes before and after every strand, as it is to stand there
    #[arg(long, value_name = "LEFT,RIGHT", value_parser = primers)]
    primers: Option<(String, String)>,
    /// The errors to expect for each base of a read [default: 0.03]
    #[arg(long, value_name = "R", allow_hyphen_values = true)]
    error_rate: Option<f64>,
    /// The mean number of reads for each strand [default: 5]
    #[arg(long, value_name = "C", allow_hyphen_values = true)]
    coverage: Option<f64>,
    /// The share of strands that are lost altogether [default: 0.05]
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    dropout: Option<f64>,
    /// Asks for at least this many net bits a base, in place of a channel
    #[arg(long, value_name = "BITS", allow_hyphen_values = true, conflicts_with_all = ["error_rate", "coverage", "dropout"])]
    density: Option<f64>,
    /// The longest run of one base: 2, 3, 4, or 0 for no limit
    #[arg(long, value_name = "R", default_value_t = 3)]
    max_run: usize,
    /// Keeps GC at 40 to 60% in every 20 or 50 bases, or with 0 nowhere [default: over the strand]
    #[arg(long, value_name = "W")]
    gc_window: Option<usize>,
    /// Keeps these out of both strands, and out of the joints with the primers
    #[arg(long, value_name = "MOTIF,...", value_delimiter = ',')]
    avoid: Vec<String>,
    /// Tells this pool from others in one tube: 0 to 15 [default: from the file's hash]
    #[arg(long, value_name = "T")]
    tag: Option<u8>,
}

impl Design {
    pub fn options(&self) -> Result<Options> {
        let mut options = Options::new().with_length(self.length)?.with_max_run(self.max_run)?;
        type Setter = fn(Options, f64) -> Result<Options, insdel_dna::Error>;
        let numbers: [(_, Setter); 4] = [
            (self.error_rate, Options::with_error_rate),
            (self.coverage, Options::with_coverage),
            (self.dropout, Options::with_dropout),
            (self.density, Options::with_density),
        ];
        for (value, set) in numbers {
            options = value.into_iter().try_fold(options, set)?;
        }
        options = self
            .primers
            .iter()
            .try_fold(options, |options, (left, right)| options.with_primers(left, right))?;
        // A window of the whole strand is the default rule.
        options = self
            .gc_window
            .filter(|&window| window != self.length)
            .into_iter()
            .try_fold(options, Options::with_gc_window)?;
        options = self.avoid.iter().map(String::as_str).try_fold(options, Options::with_avoided)?;
        Ok(self.tag.into_iter().try_fold(options, Options::with_tag)?)
    }
}

/// All of `input`.
pub fn read_file(mut input: Input) -> Result<Vec<u8>> {
    input.read_at_most(Options::MAX_FILE_LEN as u64)?.with_context(|| {
        format!("{} is too large for one pool; split it into parts of some 100 MB", input.name)
    })
}

pub fn run(args: Args) -> Result<Outcome> {
    let (options, mut inputs) = (args.design.options()?, Inputs::new());
    let input = inputs.open(args.file.as_deref())?;
    let mut output = args.output.create_text(&mut Outputs::after(inputs))?;
    let file = read_file(input)?;
    let pool = with_bar(|observer| encode_with_progress(&file, &options, observer))?;
    write(&pool, args.csv, &mut output).with_context(|| output.cannot_write())?;
    output.commit()?;
    tell(describe(&pool, file.len()));
    Ok(Outcome::Done)
}

fn write(pool: &Pool, csv: bool, output: impl Write) -> std::io::Result<()> {
    let format = if csv { Format::Sheet } else { Format::Fasta };
    let mut writer = Writer::new(BufWriter::with_capacity(1 << 16, output), format)?;
    for (strand, number) in pool.strands().zip(1..) {
        writer.write(format!("tag{}_{number}", pool.tag()).as_bytes(), strand.as_bytes(), b"")?;
    }
    writer.finish()
}

pub fn describe(pool: &Pool, file_len: usize) -> String {
    let (plan, strands) = (pool.plan(), pool.strands().len());
    let spare = plan.parity_strands() - pool.omitted();
    let loss =
        format!("the loss of {spare} strands ({:.1}%)", 100.0 * spare as f64 / strands as f64);
    let mut text = format!(
        "Encoded:   {file_len} bytes became {strands} strands of {} bases, with tag {}\n\
         Density:   {:.3} net bits a base, over {} bases without primers\n\
         Survives:  {}",
        plan.strand_len(),
        pool.tag(),
        plan.density(),
        strands as u64 * plan.strand_len() as u64,
        plan.channel().map_or(loss.clone(), |channel| format!("{channel}; or {loss}")),
    );
    if pool.omitted() > 0 {
        text += &format!(
            "\nwarning: {} strands could not meet the constraints and are left out; the parity makes up for them",
            pool.omitted()
        );
    }
    text
}
