//! `insdel dna demo`.

use std::path::PathBuf;

use anyhow::Context;
use insdel_tasks::dna::demo::{self, Demo};
use insdel_tasks::dna::encode::Options;

use super::{decode, encode};
use crate::files::{Inputs, JsonArg, Outputs, tell};
use crate::outcome::Outcome;
use crate::progress;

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
    options: Options,
    /// The same seed gives the same reads
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    format: JsonArg,
}

pub fn run(Args { file, options, seed, format }: Args) -> anyhow::Result<Outcome> {
    options.to_pool()?;
    let mut inputs = Inputs::new();
    let mut input = inputs.open(Some(&file))?;
    let (stdout, name) = (Outputs::after(inputs).printer()?, input.name.clone());
    let stored = encode::stored_name(&file, input.can_reread());
    let file = input.read_at_most(demo::MAX_FILE_LEN)?;
    let file = file.with_context(|| {
        format!("{name} has over {} MiB; try a part of it", demo::MAX_FILE_LEN >> 20)
    })?;
    let demo = progress::watch("planning", |progress| {
        demo::run(&stored, &file, &options, seed, progress)
    })?;
    stdout.show(format.json, &demo, |demo| text(demo, &name))?;
    demo.error.iter().for_each(|error| tell(format_args!("error: {error}")));
    Ok(Outcome::lost_if(demo.error.is_some()))
}

fn text(demo: &Demo, name: &str) -> String {
    let Demo { encoded, sequenced, encode_seconds, decode_seconds, .. } = demo;
    let end = demo.report.as_ref().map_or(String::new(), |report| {
        format!(
            "{}\nSpeed:     plan and encode {encode_seconds:.2} s, sequence and decode \
             {decode_seconds:.2} s\nThe recovered data is identical to {name}.",
            decode::describe(report, encoded.plan.data_len as usize, false)
        )
    });
    let (reads, channel) = (sequenced.reads, &sequenced.channel);
    format!("{}\nSequenced: {reads} reads, with {channel}\n{end}", encode::describe(encoded))
}
