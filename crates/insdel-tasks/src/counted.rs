//! A sink that keeps track of what went through it.

use std::io::{self, Seek, SeekFrom, Write};

use crate::{Error, Result};

pub struct Counted<W> {
    inner: W,
    /// The bytes written.
    pub len: u64,
    failed: bool,
}

impl<W> Counted<W> {
    pub fn new(inner: W) -> Self {
        Self { inner, len: 0, failed: false }
    }

    /// Tells an error of this sink from one of the source, which a stream does not.
    pub fn blame<T>(&self, result: Result<T, insdel_stream::Error>) -> Result<T> {
        match result {
            Err(insdel_stream::Error::Io(error)) if self.failed => Err(Error::Write(error)),
            result => Ok(result?),
        }
    }

    fn watch<T>(&mut self, call: impl FnOnce(&mut W) -> io::Result<T>) -> io::Result<T> {
        let result = call(&mut self.inner);
        self.failed = result.is_err();
        result
    }
}

impl<W: Write> Write for Counted<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.watch(|inner| inner.write(bytes)).inspect(|&count| self.len += count as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.watch(W::flush)
    }
}

impl<W: Seek> Seek for Counted<W> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.watch(|inner| inner.seek(to))
    }
}
