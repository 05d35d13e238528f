//! `insdel verify`.

use anyhow::Result;
use insdel_tasks::sidecar::{self, Report};

use crate::files::{Inputs, JsonArg, Outputs, Reporter};
use crate::outcome::Outcome;
use crate::progress;
use crate::sidecars::{PairArgs, describe_margin, findings, listed};
use crate::summary::counted;

/// Checks a file or a folder, and its sidecar, for damage
#[derive(clap::Args)]
#[command(after_help = "\
Nothing is changed. The status is 0 only if both are intact. Otherwise it is 1, and the damage
is listed, with whether `repair` can mend it. New files in a folder are named, and are no damage.

Examples:
  insdel verify photos photos.isk
  insdel verify disk.img disk.isk --json")]
pub struct Args {
    #[command(flatten)]
    pair: PairArgs,
    #[command(flatten)]
    json: JsonArg,
}

pub fn run(args: Args) -> Result<Outcome> {
    let mut inputs = Inputs::new();
    let (copy, sketch, names) = args.pair.open(&mut inputs, false)?;
    let stdout = Outputs::after(inputs).printer()?;
    let (mut copy, sketch) = (copy.into_files()?, sketch.into_seekable()?);
    match progress::watch("checking", |progress| sidecar::verify(&mut *copy, sketch, progress)) {
        Ok(report) => {
            stdout.show(args.json.json, &report, describe)?;
            Ok(Outcome::lost_if(!report.intact || !report.sidecar_intact))
        }
        Err(error) => {
            Reporter::new(args.json.json.then_some(stdout)).loss(names.explain(error)?, ())?;
            Ok(Outcome::DataLost)
        }
    }
}

fn describe(report: &Report) -> String {
    let is_repairable = report.lost.is_empty();
    let damaged = report.damaged.iter().filter(|_| report.files.is_empty() && is_repairable);
    let mut lines = listed(
        damaged.map(|(start, stop)| format!("damaged: within bytes {start} to {}", stop - 1)),
    );
    lines.extend(findings(report));
    let len = counted(report.data_len, "byte");
    lines.push(match (report.intact, is_repairable) {
        (true, _) if report.sidecar_intact => format!("Intact:   {len}, and the sidecar"),
        (true, _) => format!("Intact:   {len}, but not the sidecar"),
        (_, true) => {
            format!("Damaged:  `insdel repair` brings all {len} back\n{}", describe_margin(report))
        }
        _ => {
            let lost: u64 = report.lost.iter().map(|(start, stop)| stop - start).sum();
            format!("Lost:     {lost} of {len}; `insdel repair --partial` saves the rest")
        }
    });
    lines.join("\n")
}
