//! One stream after another.

use std::io::{self, Read, Write};
use std::{fmt, mem};

use super::engine::Output;
use super::receiver::{Receiver, write_zeros};
use super::report::Report;
use super::verdict::Verdict;
use crate::Error;

type NewSink<'a, W> = Box<dyn FnMut() -> io::Result<W> + Send + 'a>;

/// The streams on a link in order of arrival, from [`Receiver::streams`].
///
/// A whole stream comes once for each time that it was sent. A stream that is lost, unreadable or
/// of a later version comes as an error, and the iterator goes on. It ends with the input, or after
/// an [`Error::Io`]. One copy of its descriptor is enough for a stream to count as lost. Noise
/// and a broken repeat of the stream that came last are skipped.
///
/// ```
/// use stream_format::{Options, protect};
/// use stream_reader::Receiver;
///
/// let [on, off] = [&b"on"[..], b"off"].map(|text| protect(text, &Options::new()).unwrap());
/// let line = [&on[..], b"static", &off, &off].concat();
///
/// let mut messages = Vec::new();
/// for stream in Receiver::new(&line[..]).streams() {
///     let (data, _report) = stream?;
///     messages.push(String::from_utf8(data).unwrap());
/// }
/// assert_eq!(messages, ["on", "off", "off"]);
/// # Ok::<(), stream_reader::Error>(())
/// ```
pub struct Streams<'a, R, W> {
    receiver: Receiver<'a, R>,
    new_sink: NewSink<'a, W>,
    current: Unfinished<W>,
    /// The stream under way, while a remnant of another is written.
    interrupted: Unfinished<W>,
    partial: Option<W>,
    failed: bool,
}

/// The output of a stream that has no verdict yet.
struct Unfinished<W> {
    sink: Option<W>,
    /// Written only if data follows them.
    zeros: u64,
}

impl<W> Default for Unfinished<W> {
    fn default() -> Self {
        Self { sink: None, zeros: 0 }
    }
}

impl<'a, R: Read, W: Write> Streams<'a, R, W> {
    pub(super) fn new(receiver: Receiver<'a, R>, new_sink: NewSink<'a, W>) -> Self {
        let (current, interrupted) = Default::default();
        Self { receiver, new_sink, current, interrupted, partial: None, failed: false }
    }

    /// What survived of the stream that has just come as an error, if anything did and the
    /// receiver [keeps partial data](Receiver::with_partial).
    ///
    /// It runs from [`Report::start`] to the last byte that survived, with zeros for lost bytes. It
    /// stops early where the zeros would exceed what came of the stream by more than 64 MiB.
    ///
    /// ```
    /// use stream_format::{Options, protect};
    /// use stream_reader::Receiver;
    ///
    /// let stream = protect(&[7; 50_000], &Options::new())?;
    /// let mut streams = Receiver::new(&stream[..30_000]).with_partial(true).streams();
    /// assert!(streams.next().unwrap().is_err());
    /// assert!(streams.take_partial().unwrap().starts_with(&[7; 25_000]));
    /// # Ok::<(), stream_reader::Error>(())
    /// ```
    pub fn take_partial(&mut self) -> Option<W> {
        self.partial.take()
    }

    fn write(&mut self, data: &[u8]) -> io::Result<()> {
        let sink = match &mut self.current.sink {
            Some(sink) => sink,
            none => none.insert((self.new_sink)()?),
        };
        write_zeros(sink, mem::take(&mut self.current.zeros))?;
        sink.write_all(data)?;
        sink.flush()
    }

    fn try_next(&mut self) -> Result<Option<(W, Report)>, Error> {
        self.partial = None;
        while let Some(output) = self.receiver.next()? {
            match output {
                Output::Data(_, data) => {
                    self.write(&data)?;
                    self.receiver.engine.scanner.recycle(data);
                }
                Output::Zeros(count) => self.current.zeros += count,
                Output::Discard => self.current = Unfinished::default(),
                Output::Remnant => self.interrupted = mem::take(&mut self.current),
                Output::Verdict(Verdict::Read(report)) => {
                    let sink =
                        mem::replace(&mut self.current, mem::take(&mut self.interrupted)).sink;
                    if report.is_whole() {
                        return Ok(Some((sink.map_or_else(&mut self.new_sink, Ok)?, *report)));
                    }
                    self.partial = sink.filter(|_| self.receiver.engine.partial);
                    return Err(Error::Lost(report));
                }
                Output::Verdict(verdict) => drop(verdict.into_result()?),
                _ => {}
            }
        }
        Ok(None)
    }
}

impl<R: Read, W: Write> Iterator for Streams<'_, R, W> {
    type Item = Result<(W, Report), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.failed {
            return None;
        }
        let item = self.try_next().transpose();
        self.failed = matches!(item, Some(Err(Error::Io(_) | Error::Cancelled)));
        if self.failed {
            self.partial = self.current.sink.take().filter(|_| self.receiver.engine.partial);
        }
        item
    }
}

impl<R, W> fmt::Debug for Streams<'_, R, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Streams").field("receiver", &self.receiver).finish_non_exhaustive()
    }
}
