//! `insdel dna encode`.

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};
use insdel_dna::Pool;
use insdel_tasks::dna::encode::{self, Encoded, Options};
use seq_files::{Format, Writer};

use crate::files::{Input, Inputs, OutputArgs, Outputs, ReportArg};
use crate::outcome::Outcome;
use crate::progress;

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
    options: Options,
    /// Writes an order sheet with the columns name and sequence, instead of FASTA
    #[arg(long)]
    csv: bool,
    #[command(flatten)]
    json: ReportArg,
}

/// All of `input`.
pub fn read_file(mut input: Input) -> Result<Vec<u8>> {
    input.read_at_most(insdel_dna::Options::MAX_FILE_LEN as u64)?.with_context(|| {
        format!("{} is too large for one pool; split it into parts of some 100 MB", input.name)
    })
}

pub fn run(args: Args) -> Result<Outcome> {
    args.options.to_pool()?;
    let mut inputs = Inputs::new();
    let (input, mut outputs) = (inputs.open(args.file.as_deref())?, Outputs::after(inputs));
    let mut output = args.output.create_text(&mut outputs)?;
    let (reporter, file) = (args.json.reporter(outputs)?, read_file(input)?);
    let encoded = progress::watch("planning", |it| encode::run(&file, &args.options, it))?;
    write(&encoded.pool, args.csv, &mut output).with_context(|| output.cannot_write())?;
    output.commit()?;
    reporter.report(&encoded, describe)?;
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

pub fn describe(Encoded { plan, tag, omitted, .. }: &Encoded) -> String {
    let (strands, spare) = (plan.strands - omitted, plan.parity_strands - omitted);
    let loss =
        format!("the loss of {spare} strands ({:.1}%)", 100.0 * spare as f64 / strands as f64);
    let mut text = format!(
        "Encoded:   {} bytes became {strands} strands of {} bases, with tag {tag}\n\
         Density:   {:.3} net bits a base, over {} bases without primers\n\
         Survives:  {}",
        plan.data_len,
        plan.length,
        plan.density,
        strands as u64 * plan.length as u64,
        plan.channel.as_ref().map_or(loss.clone(), |channel| format!("{channel}; or {loss}")),
    );
    if *omitted > 0 {
        text += &format!(
            "\nwarning: {omitted} strands could not meet the constraints and are left out; the parity makes up for them"
        );
    }
    text
}
