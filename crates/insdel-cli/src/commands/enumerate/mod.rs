//! `insdel enumerate`.

mod report;

use anyhow::{Result, bail, ensure};
use insdel_tasks::enumerate::{self, Options};

use crate::files::PlotArgs;
use crate::outcome::Outcome;
use crate::progress;
use crate::spelling::spelled;

/// Counts a code's pairs of codewords at each distance, exactly
#[derive(clap::Args)]
#[command(after_help = "\
The code is all words whose symbols, times the weights, add up to A modulo M. For simultaneous
congruences, repeat --weights, --modulus and --residue.

Examples:
  insdel enumerate --vt 63 --flip 1e-4 --plot vt63.svg
  insdel enumerate --vt 15 --compare
  insdel enumerate --vt 10 --distance insdel --json
  insdel enumerate --weights 1,2,3,4 --modulus 9 --weights 1,1,1,1 --modulus 2 --q 4 --distance lee")]
pub struct Args {
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    plotting: PlotArgs,
    /// Prints one JSON object, with every digit
    #[arg(long)]
    json: bool,
}

pub fn run(Args { options, plotting, json }: Args) -> Result<Outcome> {
    let (plot_file, stdout) = plotting.create(json.then_some("--json"))?;
    ensure!(!(options.extended && plot_file.is_some()), "--extended has no plot; leave out --plot");
    let wants_all = options.residue.len() > 1 && options.weights.len() <= 1;
    let found = match progress::watch("counting", |progress| enumerate::run(&options, progress)) {
        Err(error) if wants_all && error.refusal().is_some_and(|it| it.name == "residue") => {
            bail!("{}; --compare tries all residues", spelled(&error))
        }
        found => found?,
    };
    let title = report::title(&found, &options);
    if let Some(file) = plot_file {
        file.save(report::plot(&title, &found.counts).svg()?)?;
    }
    stdout.show(json, &found, |found| report::text(&title, &found.counts))?;
    Ok(Outcome::Done)
}
