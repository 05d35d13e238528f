//! `insdel delimiters`.

use insdel_tasks::delimiters::{self, Options};

use crate::files::{JsonArg, Outputs};
use crate::outcome::Outcome;
use crate::progress;

/// Finds the shortest delimiters that show shifts on a racetrack, or checks yours
#[derive(clap::Args)]
#[command(after_help = "\
A set is valid if the bits that are read always tell both the net shift and which delimiter was
written. With --check, the exit status is 1 for a set that is not.

Examples:
  insdel delimiters --shifts 2 --flips 1 --count 2
  insdel delimiters --shifts 2 --flips 1 --together --check 00011010")]
pub struct Args {
    #[command(flatten)]
    options: Options,
    /// Checks this set instead of searching, such as 1001010,0111101
    #[arg(long, value_name = "BITS", value_delimiter = ',', num_args = 1..)]
    check: Vec<String>,
    #[command(flatten)]
    format: JsonArg,
}

pub fn run(Args { options, check, format }: Args) -> anyhow::Result<Outcome> {
    let (model, stdout) = (options.model()?, Outputs::without_inputs().printer()?);
    if !check.is_empty() {
        let verdict = delimiters::check(&check, &options)?;
        stdout.show(format.json, &verdict, |verdict| match &verdict.clash {
            Some(clash) => format!(
                "Not valid for {model}: {clash}.\nLeave out --check to search for a valid set."
            ),
            None => format!("Valid for {model}."),
        })?;
        return Ok(Outcome::lost_if(!verdict.valid));
    }
    let set = progress::watch("searching", |progress| delimiters::search(&options, progress))?;
    stdout.show(format.json, &set, |set| {
        let (length, least) = (set.length, set.lower_bound);
        let proof = if least == length {
            "the shortest possible".into()
        } else {
            format!("the shortest found; the search could only rule out lengths below {least}")
        };
        let unit = if length == 1 { "bit" } else { "bits" };
        format!("{length} {unit} for {model}, {proof}:\n{}", set.delimiters.join("\n"))
    })?;
    Ok(Outcome::Done)
}
