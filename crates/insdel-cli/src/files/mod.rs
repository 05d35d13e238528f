//! The one place that opens the inputs and outputs of a command.
//!
//! A command names all its [`Inputs`] first, and turns them into its [`Outputs`]. So no output is
//! an input or another output, none has a permission that an input lacks, and what was made from
//! input that cannot be read again is never deleted. `clippy.toml` closes the ways round this.

#![allow(clippy::disallowed_methods)]

mod args;
mod console;
mod folder;
mod identity;
mod inbox;
mod input;
mod inputs;
mod output;
mod outputs;
#[cfg_attr(not(unix), path = "permissions_other.rs")]
mod permissions;
#[cfg_attr(not(unix), path = "port_other.rs")]
mod port;
mod staged;
mod target;
#[cfg(test)]
mod tests;

use std::path::Path;

pub use self::args::{JsonArg, OutputArgs, PlotArgs, PortArgs, ReportArg};
pub use self::console::{Reporter, flush_stdout, tell};
pub use self::folder::Folder;
pub use self::input::{Cutoff, Input, buffered};
pub use self::inputs::Inputs;
pub use self::output::Output;
pub use self::outputs::Outputs;
pub use self::port::CAN_TIME_OUT;
pub use self::target::Target;

/// None for a standard stream, which is no path or `-`.
fn named(path: Option<&Path>) -> Option<&Path> {
    path.filter(|path| path.as_os_str() != "-")
}

/// Whether `path` names a folder, and no standard stream.
pub fn is_folder(path: &Path) -> bool {
    named(Some(path)).is_some_and(Path::is_dir)
}

/// `path` for a message, on one line.
pub fn name_of(path: &Path) -> String {
    insdel_report::printable(&path.to_string_lossy()).into()
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new("."))
}
