//! `insdel demo`.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use insdel_tasks::demo::{self, Demo};
use insdel_tasks::{Error, protect};

use crate::files::{Inputs, JsonArg, Outputs, tell};
use crate::outcome::Outcome;
use crate::progress;
use crate::summary::{describe_damage, describe_plan, describe_repairs};

/// Protects, damages and recovers a file in memory, and reports overhead, repairs and speed
#[derive(clap::Args)]
#[command(after_help = "\
The damage is what the options describe, in equal parts of deletions, insertions and substitutions.
Nothing is written.

Examples:
  insdel demo README.md
  insdel demo README.md --error-rate 1e-2 --seed 7")]
pub struct Args {
    /// The file to try, of up to 1 GiB; - is standard input
    file: PathBuf,
    #[command(flatten)]
    options: protect::Options,
    /// The same seed gives the same damage
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    format: JsonArg,
}

pub fn run(Args { file, options, seed, format }: Args) -> Result<Outcome> {
    let mut inputs = Inputs::new();
    let mut input = inputs.open(Some(&file))?;
    let (stdout, name) = (Outputs::after(inputs).printer()?, input.name.clone());
    let too_large = format!(
        "{name} is too large to try in memory; \
         run `insdel protect FILE | insdel damage | insdel recover -o COPY` instead"
    );
    let data = input.read_at_most(demo::MAX_LEN)?.context(too_large.clone())?;
    drop(input);
    let demo = match progress::watch("planning", |it| demo::run(&data, &options, seed, it)) {
        Err(Error::Input(_)) => bail!(too_large),
        demo => demo?,
    };
    stdout.show(format.json, &demo, |demo| text(demo, &options, &name))?;
    demo.error.iter().for_each(|error| tell(format_args!("error: {error}")));
    Ok(Outcome::lost_if(demo.error.is_some()))
}

fn text(demo: &Demo, options: &protect::Options, name: &str) -> String {
    let [protecting, recovering] = [demo.protect_seconds, demo.recover_seconds].map(|seconds| {
        format!("{:.1} ms ({:.1} MB/s)", seconds * 1e3, demo.plan.data_len as f64 / seconds / 1e6)
    });
    let end = demo.report.as_ref().map_or(String::new(), |report| {
        format!(
            "{}\nSpeed:     protect {protecting}, recover {recovering}\n\
             The recovered data is identical to {name}.",
            describe_repairs(report)
        )
    });
    format!("{}\n{}\n{end}", describe_plan(options, &demo.plan), describe_damage(&demo.damage))
}
