//! The writer of `stream-format`, with the one error type of this crate.

use std::fmt;
use std::io::{self, Write};

use crate::{Error, Options};

/// Protects what is written to it, as [`stream_format::Writer`] describes. The stream is whole only
/// after [`finish`](Self::finish); dropping the writer [aborts](Self::abort) it.
pub struct Writer<W: Write>(stream_format::Writer<W>);

impl<W: Write> Writer<W> {
    /// A writer to `sink`, which needs no buffer of its own.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] if no stream can meet the `options`.
    pub fn new(sink: W, options: &Options) -> Result<Self, Error> {
        Ok(Self(stream_format::Writer::new(sink, options)?))
    }

    /// The sink.
    pub fn get_ref(&self) -> &W {
        self.0.get_ref()
    }

    /// Writes the last segment, flushes the sink and returns it.
    ///
    /// # Errors
    ///
    /// As for [`stream_format::Writer::finish`].
    pub fn finish(self) -> Result<W, Error> {
        Ok(self.0.finish()?)
    }

    /// Sends all data so far as a stream that is cut short, and returns the sink.
    ///
    /// ```
    /// use std::io::{Read, Write};
    /// use insdel_stream::{Error, Options, Reader, Writer};
    ///
    /// let mut writer = Writer::new(Vec::new(), &Options::new())?;
    /// writer.write_all(b"so far")?;
    /// let stream = writer.abort()?;
    ///
    /// let mut data = Vec::new();
    /// let error = Reader::new(&stream[..]).read_to_end(&mut data).unwrap_err();
    /// assert!(matches!(error.into(), Error::Lost(report) if report.is_cut_short()));
    /// assert_eq!(data, b"so far");
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`finish`](Self::finish).
    pub fn abort(self) -> Result<W, Error> {
        Ok(self.0.abort()?)
    }
}

impl<W: Write> Write for Writer<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl<W: Write> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
