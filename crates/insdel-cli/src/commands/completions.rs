//! `insdel completions`.

use anyhow::Result;
use clap_complete::Shell;

use crate::files::Outputs;
use crate::outcome::Outcome;

/// Prints a script that makes your shell complete commands and options.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  source <(insdel completions bash)
  insdel completions fish > ~/.config/fish/completions/insdel.fish")]
pub struct Args {
    /// The shell
    shell: Shell,
}

pub fn run(args: Args) -> Result<Outcome> {
    let stdout = Outputs::without_inputs().printer()?;
    // The generator panics if it cannot write, so it gets no pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut crate::program(), "insdel", &mut script);
    stdout.print(String::from_utf8(script)?)?;
    Ok(Outcome::Done)
}
