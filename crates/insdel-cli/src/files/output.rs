//! Output that appears whole or not at all.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow};
use insdel_tasks::Error;

use super::port::{self, Port};
use super::staged::{Staged, sync};

/// For a write of megabytes Linux takes huge pages for its cache. Where those are slow to come by,
/// as in a virtual machine, that costs several times as much as the copying.
const LONGEST_WRITE: usize = 256 << 10;

pub(super) enum Sink {
    Stdout(io::Stdout),
    /// A device, a named pipe or an open descriptor, which a rename would destroy.
    Direct {
        file: File,
        is_disk: bool,
    },
    Port(File, Port),
    Staged {
        file: Staged,
        target: PathBuf,
        replace: bool,
    },
}

/// Standard output, a device, or a file that gets its name only on [`commit`](Self::commit).
/// Unbuffered.
///
/// A file that is dropped before that is removed. If an input cannot be read again, it is kept as
/// `NAME.partial` instead, with a message.
pub struct Output {
    pub(super) sink: Sink,
    /// What follows "cannot write".
    name: String,
}

impl Output {
    pub(super) fn new(sink: Sink, name: String) -> Self {
        Self { sink, name }
    }

    /// Sets the output raw if it is a serial port, whether named or redirected to.
    pub(super) fn raw_if_port(self) -> Result<Self> {
        let file = match &self.sink {
            Sink::Stdout(stdout) => port::duplicate(stdout)?,
            Sink::Direct { file, .. } => file.try_clone()?,
            _ => return Ok(self),
        };
        let sink = Port::claim(&file)?.map_or(self.sink, |port| Sink::Port(file, port));
        Ok(Self { sink, ..self })
    }

    pub fn port(&self) -> Option<&Port> {
        if let Sink::Port(_, port) = &self.sink { Some(port) } else { None }
    }

    /// Whether it is standard output, and that is the terminal at which the user sits.
    pub fn is_screen(&self) -> bool {
        matches!(&self.sink, Sink::Stdout(stdout) if port::duplicate(stdout).is_ok_and(|file| port::is_screen(&file)))
    }

    /// The file, if it is one in which the writer may seek.
    pub fn seekable(&self) -> Option<&File> {
        if let Sink::Staged { file, .. } = &self.sink { Some(file.as_file()) } else { None }
    }

    /// Does `work` on a file in which it may seek: this one, or a temporary one that is then copied here.
    pub fn with_seekable<T>(&mut self, work: impl FnOnce(&File) -> Result<T>) -> Result<T> {
        if let Some(file) = self.seekable() {
            return work(file);
        }
        let mut stored = tempfile::tempfile().context("cannot make a temporary file")?;
        let result = work(&stored)?;
        let copied = stored.rewind().and_then(|()| io::copy(&mut super::buffered(stored), self));
        copied.map(|_| result).with_context(|| self.cannot_write())
    }

    /// Whether what is written is kept as `NAME.partial` if it is not committed.
    pub fn keeps_partial(&self) -> bool {
        matches!(&self.sink, Sink::Staged { file, .. } if file.keeps_partial())
    }

    /// The start of the message for a failed write.
    pub fn cannot_write(&self) -> String {
        format!("cannot write {}", self.name)
    }

    /// `error` of a task that wrote to this, with its name if that is what failed.
    pub fn blame(&self, error: Error) -> anyhow::Error {
        match error {
            Error::Write(_) => anyhow!(error).context(self.cannot_write()),
            _ => error.into(),
        }
    }

    /// Asks for disk space in one piece, which halves the cost of writing on ext4.
    #[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
    pub fn reserve(&self, len: u64) {
        #[cfg(target_os = "linux")]
        if let Some(file) = self.seekable() {
            // If this fails for a reason that matters, so will the writes.
            let _ = rustix::fs::fallocate(file, rustix::fs::FallocateFlags::KEEP_SIZE, 0, len);
        }
    }

    /// Waits until a port has sent every byte. Its old settings would garble those that wait.
    pub fn drain(&self) -> Result<()> {
        self.port().map_or(Ok(()), Port::drain).context("cannot send the last bytes to the port")
    }

    /// Ends the output: a file is on disk before it gets its name, and a port has sent every byte.
    pub fn commit(mut self) -> Result<()> {
        let cannot_write = self.cannot_write();
        self.flush().context(cannot_write.clone())?;
        self.drain()?;
        match self.sink {
            Sink::Staged { file, target, replace } => file.commit([target], replace).map(drop),
            Sink::Direct { file, is_disk: true } => sync(&file).context(cannot_write),
            Sink::Stdout(_) | Sink::Direct { .. } | Sink::Port(..) => Ok(()),
        }
    }

    /// Commits what a failed run has made. If that is nothing, the target stays as it is.
    pub fn commit_unless_empty(self) -> Result<()> {
        let is_empty = |file: &File| file.metadata().is_ok_and(|found| found.len() == 0);
        if self.seekable().is_some_and(is_empty) { Ok(()) } else { self.commit() }
    }

    /// Keeps a file as `NAME.partial`, for an input whose rest cannot be read.
    pub fn keep_partial(self) {
        if let Sink::Staged { file, target, .. } = self.sink {
            file.keep_partial(&target);
        }
    }

    /// Writes all of `content` and commits it.
    pub fn save(mut self, content: impl AsRef<[u8]>) -> Result<()> {
        self.write_all(content.as_ref()).with_context(|| self.cannot_write())?;
        self.commit()
    }

    fn writer(&mut self) -> &mut dyn Write {
        match &mut self.sink {
            Sink::Stdout(stdout) => stdout,
            Sink::Direct { file, .. } | Sink::Port(file, _) => file,
            Sink::Staged { file, .. } => file.as_file_mut(),
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(&bytes[..bytes.len().min(LONGEST_WRITE)])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}
