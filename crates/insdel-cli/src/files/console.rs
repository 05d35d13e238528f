//! Results on standard output, and messages on standard error.

use std::fmt::Display;
use std::io::{self, Write};

use anyhow::{Context, Result};
use insdel_report::printable;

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
    pub fn json(&self, object: &serde_json::Value) -> Result<()> {
        self.print(serde_json::to_string_pretty(object)?)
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
