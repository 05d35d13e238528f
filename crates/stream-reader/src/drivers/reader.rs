//! A stream's data as [`Read`].

use std::io::{self, BufRead, Read};
use std::sync::LazyLock;
use std::time::Duration;
use std::{fmt, mem};

use super::link::{is_timeout, read_into};
use crate::assembly::{OnLoss, Order};
use crate::decoder::Decoder;
use crate::error::Error;
use crate::event::Event;
use crate::report::Report;

static ZEROS: [u8; 1 << 16] = [0; 1 << 16];
static EMPTY_REPORT: LazyLock<Report> = LazyLock::new(Report::default);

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
    decoder: Decoder<'static>,
    /// The data being handed on, and how much of it has been.
    data: Vec<u8>,
    consumed: usize,
    /// The zeros that are yet to be handed on.
    zeros: u64,
    data_ended: bool,
    result: Option<Result<Box<Report>, Error>>,
}

impl<R: Read> Reader<R> {
    /// A reader that stops before the first segment that is beyond repair, so every byte that it
    /// returns is right. `source` needs no buffer of its own.
    pub fn new(source: R) -> Self {
        Self {
            source,
            decoder: Decoder::whole_input(Order::Sequential),
            data: Vec::new(),
            consumed: 0,
            zeros: 0,
            data_ended: false,
            result: None,
        }
    }

    /// A reader that returns zeros for lost bytes and goes on, so that what survived has its right
    /// offsets. After the last byte it still fails with [`Error::Lost`], which lists the ranges.
    ///
    /// In a segment that is beyond repair, only the frames' own checks vouch for the data. The
    /// reader stops early if the zeros would exceed the input so far by more than 4 GiB.
    pub fn partial(source: R) -> Self {
        let reader = Self::new(source);
        Self { decoder: reader.decoder.with_on_loss(OnLoss::Fill), ..reader }
    }

    /// The source.
    pub fn get_ref(&self) -> &R {
        &self.source
    }

    /// What has been repaired and lost so far. A segment's frames count once it has passed in full.
    pub fn report(&self) -> &Report {
        self.decoder.report().unwrap_or(&EMPTY_REPORT)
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
            match self.result.take() {
                Some(result) => return Ok(*result?),
                None => self.advance()?,
            }
        }
    }

    fn advance(&mut self) -> io::Result<()> {
        match self.decoder.poll() {
            Some(Event::Data(_, data)) => {
                self.decoder.recycle(mem::replace(&mut self.data, data));
                self.consumed = 0;
            }
            Some(Event::Zeros(len)) => self.zeros = len,
            Some(Event::DataEnded) => self.data_ended = true,
            Some(Event::Ended(result)) => self.result = Some(result),
            Some(_) => {}
            // Time stands still, since a reader passes timeouts on to its caller.
            None => read_into(&mut self.decoder, &mut self.source, || Duration::ZERO)?,
        }
        Ok(())
    }
}

impl<R: Read> BufRead for Reader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.consumed == self.data.len() && self.zeros == 0 {
            if let Some(result) = &self.result {
                return result.as_ref().map(|_| &[][..]).map_err(|error| error.duplicate().into());
            }
            if self.data_ended && !self.report().is_whole() {
                let mut report = self.report().clone();
                report.diagnose();
                return Err(Error::Lost(Box::new(report)).into());
            }
            match self.advance() {
                Err(error) if self.data_ended && is_timeout(&error) => self.decoder.end(),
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
        f.debug_struct("Reader").field("report", &self.decoder.report()).finish_non_exhaustive()
    }
}
