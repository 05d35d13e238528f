//! A stream's data as [`Read`].

use std::fmt;
use std::io::{self, BufRead, Read};

use super::engine::{Engine, Output};
use super::report::Report;
use super::verdict::Verdict;
use crate::Error;

static ZEROS: [u8; 1 << 16] = [0; 1 << 16];

/// Whether `error` only says that nothing has come for now.
pub(super) fn is_timeout(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::TimedOut | io::ErrorKind::WouldBlock)
}

/// Recovers the data of a protected stream, on rayon's threads. It needs no parameters.
///
/// Reading ends with `Ok(0)` only if all data came back, each segment had its hash, and the source
/// held no other stream. Otherwise it ends with an [`io::Error`] that holds an [`Error`]. After an
/// error of the source, such as a timeout, reading can go on.
///
/// All data is handed on as soon as it is recovered. `Ok(0)` comes when the source ends, or when it
/// times out or would block after the last segment.
///
/// No input makes the reader hold more than a fixed number of segments, and its time is linear in
/// the input. For ports, repeats, several streams and links that stay open, see [`Receiver`](crate::Receiver).
pub struct Reader<R> {
    source: R,
    engine: Engine,
    /// The data being handed on, and how much of it has been.
    data: Vec<u8>,
    consumed: usize,
    /// The zeros that are yet to be handed on.
    zeros: u64,
    data_ended: bool,
    verdict: Option<Verdict>,
}

impl<R: Read> Reader<R> {
    /// A reader that stops before the first segment that is beyond repair, so every byte that it
    /// returns is right. `source` needs no buffer of its own.
    pub fn new(source: R) -> Self {
        Self {
            source,
            engine: Engine::new(),
            data: Vec::new(),
            consumed: 0,
            zeros: 0,
            data_ended: false,
            verdict: None,
        }
    }

    /// A reader that returns zeros for lost bytes and goes on, so that what survived has its right
    /// offsets. After the last byte it still fails with [`Error::Lost`], which lists the ranges.
    ///
    /// In a segment that is beyond repair, only the frames' own checks vouch for the data. The
    /// reader stops early if the zeros would exceed the input so far by more than 4 GiB.
    pub fn partial(source: R) -> Self {
        let mut reader = Self::new(source);
        reader.engine.partial = true;
        reader
    }

    /// The source.
    pub fn get_ref(&self) -> &R {
        &self.source
    }

    /// What has been repaired and lost so far. A segment's frames count once it has passed in full.
    pub fn report(&self) -> &Report {
        self.engine.report()
    }

    /// Reads the source to its end, and reports on the whole stream. Unread data is dropped.
    ///
    /// # Errors
    ///
    /// [`Error::Lost`] if any data is beyond repair; [`Error::NotAStream`], [`Error::SevenBits`] or
    /// [`Error::LaterVersion`] if there is no stream to read; [`Error::SecondStream`] or
    /// [`Error::Unreadable`] if the input holds another as well; [`Error::Io`] if the source fails.
    pub fn finish(mut self) -> Result<Report, Error> {
        loop {
            match self.verdict.take() {
                Some(verdict) => return verdict.into_result(),
                None => self.advance()?,
            }
        }
    }

    fn advance(&mut self) -> io::Result<()> {
        match self.engine.next(&mut self.source)? {
            Some(Output::Data(_, data)) => {
                self.engine.scanner.recycle(std::mem::replace(&mut self.data, data));
                self.consumed = 0;
            }
            Some(Output::Zeros(len)) => self.zeros = len,
            Some(Output::DataEnded) => self.data_ended = true,
            Some(Output::Verdict(verdict)) => self.verdict = Some(verdict),
            _ => {}
        }
        Ok(())
    }
}

impl<R: Read> BufRead for Reader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.consumed == self.data.len() && self.zeros == 0 {
            if let Some(verdict) = self.verdict.clone() {
                return verdict.into_result().map(|_| &[][..]).map_err(Into::into);
            }
            if self.data_ended && !self.report().is_whole() {
                let mut report = self.report().clone();
                report.diagnose();
                return Err(Error::Lost(Box::new(report)).into());
            }
            match self.advance() {
                Err(error) if self.data_ended && is_timeout(&error) => self.engine.end_input(),
                result => result?,
            }
        }
        Ok(match self.zeros {
            0 => &self.data[self.consumed..],
            len => &ZEROS[..len.min(ZEROS.len() as u64) as usize],
        })
    }

    fn consume(&mut self, amount: usize) {
        match self.zeros {
            0 => self.consumed = self.data.len().min(self.consumed + amount),
            len => self.zeros = len.saturating_sub(amount as u64),
        }
    }
}

impl<R: Read> Read for Reader<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if out.is_empty() {
            return Ok(0);
        }
        let count = self.fill_buf()?.read(out)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R> fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("report", self.engine.report()).finish_non_exhaustive()
    }
}
