//! Serial ports on Unix.

use std::fs::{self, File};
use std::io::{self, IsTerminal};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use filedescriptor::{POLLIN, poll, pollfd};
use rustix::fs::{Mode, OFlags};
use rustix::io::{Errno, retry_on_intr};
use rustix::termios::{self, ControlModes, InputModes, OptionalActions};

use crate::signals::Cleanup;

/// Whether [`wait_for_input`] keeps to its time limit.
pub const CAN_TIME_OUT: bool = true;

/// Opens a file or a device. A port does not become the controlling terminal, and opens without
/// waiting for a carrier.
pub fn open(path: &Path, for_writing: bool) -> io::Result<File> {
    if !fs::metadata(path)?.file_type().is_char_device() {
        return File::options().read(!for_writing).write(for_writing).open(path);
    }
    let access = if for_writing { OFlags::WRONLY } else { OFlags::RDONLY };
    let flags = access | OFlags::NOCTTY | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let device = rustix::fs::open(path, flags, Mode::empty())?;
    rustix::fs::fcntl_setfl(&device, OFlags::empty())?;
    Ok(device.into())
}

/// A standard stream as an unbuffered file.
pub fn duplicate(stream: impl AsFd) -> io::Result<File> {
    Ok(stream.as_fd().try_clone_to_owned()?.into())
}

/// Whether `file` is the terminal at which the user sits. A serial port is a terminal too, but
/// neither the controlling one nor the one that messages go to.
pub fn is_screen(file: &File) -> bool {
    let device = |file: &File| file.metadata().map(|found| found.rdev()).ok();
    let messages = duplicate(io::stderr()).ok().and_then(|stderr| device(&stderr));
    file.is_terminal() && (termios::tcgetsid(file).is_ok() || device(file) == messages)
}

/// Whether a read would return at once, after waiting up to `limit` for that.
pub fn wait_for_input(file: &File, limit: Duration) -> io::Result<bool> {
    // This `poll` is `select` on macOS, whose own fails on devices.
    match poll(&mut [pollfd { fd: file.as_raw_fd(), events: POLLIN, revents: 0 }], Some(limit)) {
        Ok(ready) => Ok(ready > 0),
        Err(filedescriptor::Error::Poll(error) | filedescriptor::Error::Io(error)) => {
            if error.kind() == io::ErrorKind::Interrupted {
                wait_for_input(file, limit)
            } else {
                Err(error)
            }
        }
        Err(error) => Err(io::Error::other(error)),
    }
}

/// Whether `error` is how a port says that the other end is gone.
pub fn is_hang_up(error: &io::Error) -> bool {
    matches!(Errno::from_io_error(error), Some(Errno::IO | Errno::NXIO | Errno::NODEV))
}

/// Keeps a port raw. Its settings are put back when this is dropped, or a signal ends the program.
pub struct Port {
    file: File,
    _restore: Cleanup,
}

impl Port {
    /// Makes `file` pass all 256 byte values unchanged, if it is a port. Parity, stop bits and
    /// hardware flow control stay as they are.
    pub fn claim(file: &File) -> Result<Option<Self>> {
        if !file.is_terminal() || is_screen(file) {
            return Ok(None);
        }
        Self::make_raw(file).map(Some).context("cannot set the serial port to raw mode")
    }

    fn make_raw(file: &File) -> io::Result<Self> {
        let saved = termios::tcgetattr(file)?;
        let mut raw = saved.clone();
        raw.make_raw();
        raw.input_modes -= InputModes::IXOFF | InputModes::IXANY | InputModes::INPCK;
        raw.control_modes |= ControlModes::CREAD | (saved.control_modes & ControlModes::PARENB);
        let restored = file.try_clone()?;
        // A port that has hung up has no settings left to restore.
        let restore = move || _ = termios::tcsetattr(restored, OptionalActions::Now, &saved);
        let port = Self { file: file.try_clone()?, _restore: Cleanup::new(restore) };
        // Nothing is flushed: bytes that wait already may be the start of a message.
        termios::tcsetattr(file, OptionalActions::Now, &raw)?;
        Ok(port)
    }

    pub fn set_speed(&self, baud: u32) -> Result<()> {
        let set = || -> io::Result<u32> {
            let mut settings = termios::tcgetattr(&self.file)?;
            settings.set_speed(baud)?;
            termios::tcsetattr(&self.file, OptionalActions::Now, &settings)?;
            Ok(termios::tcgetattr(&self.file)?.output_speed())
        };
        let actual = set().with_context(|| format!("cannot set the port to {baud} baud"))?;
        // A driver takes the nearest speed that it has. A UART bears a difference of about 2%.
        ensure!(
            actual.abs_diff(baud) <= baud / 50,
            "the port has no speed of {baud} baud; it chose {actual}"
        );
        Ok(())
    }

    /// Waits until all bytes written have left the port.
    pub fn drain(&self) -> io::Result<()> {
        Ok(retry_on_intr(|| termios::tcdrain(&self.file))?)
    }
}
