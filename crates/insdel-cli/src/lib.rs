#![doc = include_str!("../README.md")]

mod commands;
mod files;
mod help;
mod outcome;
mod packets;
mod progress;
mod results;
mod sidecars;
mod signals;
mod spelling;
mod summary;
mod words;

use std::error::Error;
use std::ffi::OsString;

use anyhow::Context;
use clap::{CommandFactory, FromArgMatches, Parser};

use crate::commands::Command;
use crate::files::{flush_stdout, tell};
use crate::outcome::{Outcome, STOPPED};
use crate::signals::Listener;

/// Repairs data that loses or gains symbols.
#[derive(Parser)]
#[command(
    name = "insdel",
    version,
    after_help = "\
Examples:
  insdel demo README.md
  insdel protect photo.jpg -o photo.isd
  insdel recover photo.isd -o photo-again.jpg

Exit status: 0 done, 1 data could not be recovered, 2 bad arguments, input or I/O."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Uses this many threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", display_order = 100, value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

const NO_THREADS: &str = "cannot start a thread; the limit on processes or memory is too low";

impl Cli {
    fn run_with_signals(self, args: &[OsString]) -> u8 {
        let stopped = |error: anyhow::Error| {
            tell(format_args!("error: {}", spelling::describe(&error, &innermost(args))));
            STOPPED
        };
        let on_delay = || tell("Finishing what has come; a second signal stops at once.");
        match Listener::start(on_delay).context(NO_THREADS) {
            // A signal that was put off takes effect when the listener goes, after the last message.
            Ok(_listener) => self.run().map_or_else(stopped, |outcome| outcome as u8),
            Err(error) => stopped(error),
        }
    }

    fn run(self) -> anyhow::Result<Outcome> {
        let pool = || rayon::ThreadPoolBuilder::new().num_threads(self.threads.unwrap_or(0).into());
        // Streams use several threads only from outside a pool, so the global one comes first. It
        // can be sized only once in a process, and would panic if it failed to start by itself.
        if self.threads != Some(1) {
            match pool().build_global() {
                Err(error) if error.source().is_some() => return Err(error).context(NO_THREADS),
                Err(_) if self.threads.is_some() => {}
                _ => return self.command.run(),
            }
        }
        pool().stack_size(8 << 20).build().context(NO_THREADS)?.install(|| self.command.run())
    }
}

/// The whole command line, as clap describes it.
fn program() -> clap::Command {
    help::grouped(Cli::command())
}

/// The innermost command that the arguments name.
fn innermost(args: &[OsString]) -> clap::Command {
    let cli = Cli::command();
    args.iter().fold(&cli, |outer, name| outer.find_subcommand(name).unwrap_or(outer)).clone()
}

/// The examples from the help of that command.
fn examples(args: &[OsString]) -> Option<String> {
    let command = Some(innermost(args)).filter(|command| command.get_name() != "insdel")?;
    let help = command.get_after_help()?.to_string();
    Some(help[help.find("Example")?..].into())
}

/// Runs the command with `args`, which exclude the program's name, and returns its exit status: 0
/// for done, 1 if data could not be recovered, and 2 for bad arguments, input or I/O.
///
/// It uses the standard streams of the process, and may be called again. It starts rayon's global
/// pool if nothing has, and then a `--threads` of 2 or more sizes that for good.
///
/// While it runs, a signal that would end the process does so only after the command has tidied up.
/// A signal that the caller ignores or handles is left alone, and no handler stays behind.
pub fn run(args: impl IntoIterator<Item = impl Into<OsString>>) -> u8 {
    let args: Vec<OsString> = args.into_iter().map(Into::into).collect();
    let matches = program().try_get_matches_from(["insdel".into()].iter().chain(&args));
    let status = match matches.and_then(|matches| Cli::from_arg_matches(&matches)) {
        Ok(cli) => cli.run_with_signals(&args),
        Err(error) if error.use_stderr() => {
            tell(error.to_string().trim_end());
            // An example shows the next step better than the bare usage line.
            examples(&args).inspect(|examples| tell(format_args!("\n{examples}")));
            STOPPED
        }
        Err(help) => {
            // If the stream is closed, nobody wants the help.
            let _ = help.print();
            0
        }
    };
    flush_stdout();
    status
}
