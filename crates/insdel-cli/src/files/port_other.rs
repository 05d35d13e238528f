//! Systems without termios, where a port is used as it has been set up, like a file.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::path::Path;
use std::time::Duration;

use anyhow::Result;

/// Whether [`wait_for_input`] keeps to its time limit.
pub const CAN_TIME_OUT: bool = false;

pub fn open(path: &Path, for_writing: bool) -> io::Result<File> {
    File::options().read(!for_writing).write(for_writing).open(path)
}

/// A standard stream as an unbuffered file.
pub fn duplicate(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    Ok(stream.as_handle().try_clone_to_owned()?.into())
}

pub fn is_screen(file: &File) -> bool {
    file.is_terminal()
}

/// Leaves the waiting to the read.
pub fn wait_for_input(_: &File, _: Duration) -> io::Result<bool> {
    Ok(true)
}

pub fn is_hang_up(_: &io::Error) -> bool {
    false
}

pub enum Port {}

impl Port {
    pub fn claim(_: &File) -> Result<Option<Self>> {
        Ok(None)
    }

    pub fn set_speed(&self, _: u32) -> Result<()> {
        match *self {}
    }

    pub fn drain(&self) -> io::Result<()> {
        match *self {}
    }
}
