//! `insdel demo`.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use codes_channel::Channel;
use insdel_stream::{protect, recover};

use crate::files::{Inputs, Outputs, tell};
use crate::outcome::Outcome;
use crate::progress;
use crate::stream::{Protection, describe_damage, describe_plan, describe_repairs};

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
    protection: Protection,
    /// The same seed gives the same damage
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
}

const MAX_LEN: u64 = 1 << 30;

/// The result of `work`, and how fast it got through `len` bytes.
fn timed<T>(label: &str, len: usize, work: impl FnOnce() -> T) -> (T, String) {
    let (_clock, start) = (progress::clock(label), Instant::now());
    let result = work();
    let seconds = start.elapsed().as_secs_f64();
    (result, format!("{:.1} ms ({:.1} MB/s)", seconds * 1e3, len as f64 / seconds / 1e6))
}

pub fn run(args: Args) -> Result<Outcome> {
    let mut inputs = Inputs::new();
    let mut input = inputs.open(Some(&args.file))?;
    let (stdout, name) = (Outputs::after(inputs).printer()?, input.name.clone());
    let too_large = || {
        format!(
            "{name} is too large to try in memory; \
             run `insdel protect FILE | insdel damage | insdel recover -o COPY` instead"
        )
    };
    let data = input.read_at_most(MAX_LEN)?.with_context(too_large)?;
    drop(input);
    let options = args.protection.options(false, || Ok(data.len() as u64))?;
    let plan = options.plan(data.len() as u64)?;
    ensure!(plan.data_len() <= MAX_LEN && plan.protected_len() <= 2 * MAX_LEN, too_large());

    let (stream, protect_speed) = timed("protecting", data.len(), || protect(&data, &options));
    stdout.print(describe_plan(&options, &plan))?;

    let third = options.error_rate() / 3.0;
    let channel = Channel::new(third, third, third)?.with_burst(1..=options.burst())?;
    let mut damager =
        args.protection.unit.link(&channel, args.seed).with_lsb_first(options.is_lsb_first());
    let mut damaged = damager.transmit(&stream?);
    damaged.extend(damager.last_byte());
    stdout.print(describe_damage(damager.link(), options.unit()))?;

    let (recovered, recover_speed) = timed("recovering", data.len(), || recover(&damaged));
    let report = match recovered {
        Ok((recovered, report)) if recovered == data => report,
        other => {
            let cause = other.map_or_else(|error| error.to_string(), |_| "the data differs".into());
            tell(format_args!("error: {cause}"));
            return Ok(Outcome::DataLost);
        }
    };
    stdout.print(describe_repairs(&report))?;
    stdout.print(format_args!("Speed:     protect {protect_speed}, recover {recover_speed}"))?;
    stdout.print(format_args!("The recovered data is identical to {name}."))?;
    Ok(Outcome::Done)
}
