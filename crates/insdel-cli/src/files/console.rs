//! Results on standard output, and messages on standard error.

use std::fmt::Display;
use std::io::{self, Write};

use anyhow::{Context, Result};
use insdel_report::printable;
use serde::Serialize;

/// Prints a command's result. [`Outputs`](super::Outputs) hands it out.
pub struct Printer {
    /// Another output has taken standard output.
    pub(super) is_silent: bool,
}

impl Printer {
    /// A reader such as `head` may stop early, where `println!` would panic.
    pub fn print(&self, text: impl Display) -> Result<()> {
        if self.is_silent {
            return Ok(());
        }
        let text = text.to_string();
        match writeln!(io::stdout().lock(), "{}", text.trim_end_matches('\n')) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            written => written.context("cannot write to standard output"),
        }
    }

    /// Prints the one object of `--json`.
    pub fn json(&self, object: &impl Serialize) -> Result<()> {
        self.print(serde_json::to_string_pretty(object)?)
    }

    /// Prints `result` as JSON, or else as `text` has it.
    pub fn show<T: Serialize, D: Display>(
        &self,
        is_json: bool,
        result: &T,
        text: impl FnOnce(&T) -> D,
    ) -> Result<()> {
        if is_json { self.json(result) } else { self.print(text(result)) }
    }
}

/// Gives the report of a command that writes data: to standard error, or as JSON to standard output.
pub struct Reporter(pub(super) Option<Printer>);

impl Reporter {
    /// With `stdout` it prints JSON.
    pub fn new(stdout: Option<Printer>) -> Self {
        Self(stdout)
    }

    pub fn report<T: Serialize>(&self, report: &T, text: impl FnOnce(&T) -> String) -> Result<()> {
        if self.0.is_none() {
            tell(text(report));
        }
        self.json(report)
    }

    /// Tells of a loss. Its object has the `error`, and the keys of the `report` if there is one.
    pub fn loss(&self, error: impl Display, report: impl Serialize) -> Result<()> {
        tell(format_args!("error: {error}"));
        let mut object = serde_json::to_value(report)?;
        object["error"] = error.to_string().into();
        self.json(&object)
    }

    /// For a report that has no text.
    pub fn json(&self, report: &impl Serialize) -> Result<()> {
        self.0.as_ref().map_or(Ok(()), |stdout| stdout.json(report))
    }
}

/// Writes a message to standard error in one piece, so that those of a pipeline do not mix. It may
/// quote the user's files, so it holds no control character but its line ends.
pub fn tell(message: impl Display) {
    let lines: String =
        message.to_string().split('\n').map(|line| format!("{}\n", printable(line))).collect();
    // The work is done, and a closed standard error does not undo it.
    let _ = io::stderr().write_all(lines.as_bytes());
}

/// A host such as Python does not flush Rust's buffer when it exits.
pub fn flush_stdout() {
    let _ = io::stdout().flush();
}
