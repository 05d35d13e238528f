//! One stream after another.

use std::fmt;
use std::io::{self, Read, Write};

use super::link::{Link, write_zeros};
use crate::error::Error;
use crate::event::Event;
use crate::report::Report;

type NewSink<'a, W> = Box<dyn FnMut() -> io::Result<W> + Send + 'a>;

/// The streams on a link in order of arrival, from [`Receiver::streams`](crate::Receiver::streams).
///
/// A whole stream comes once for each time that it was sent. A stream that is lost, unreadable or
/// of a later version comes as an error, and the iterator goes on. It ends with the input, or after
/// an [`Error::Io`] or [`Error::Cancelled`].
///
/// One copy of its descriptor is enough for a stream to count as lost. Noise is skipped, and so is a
/// broken repeat of the stream that came last, if its last segment shows it to be one.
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
    link: Link<'a, R>,
    new_sink: NewSink<'a, W>,
    /// The output of the stream under way.
    current: Option<Output<W>>,
    keeps_partial: bool,
    partial: Option<W>,
    failed: bool,
}

/// A sink, and the bytes in it.
struct Output<W>(W, u64);

/// Writes `data` at `offset`, after zeros for what was lost. The first data opens the `output`.
fn write<W: Write>(
    output: &mut Option<Output<W>>,
    new_sink: &mut NewSink<W>,
    offset: u64,
    data: &[u8],
) -> io::Result<()> {
    let Output(sink, len) = match output {
        Some(output) => output,
        none => none.insert(Output(new_sink()?, 0)),
    };
    write_zeros(sink, offset - *len)?;
    *len = offset + data.len() as u64;
    sink.write_all(data)?;
    sink.flush()
}

impl<'a, R: Read, W: Write> Streams<'a, R, W> {
    pub(super) fn new(link: Link<'a, R>, keeps_partial: bool, new_sink: NewSink<'a, W>) -> Self {
        Self { link, new_sink, current: None, keeps_partial, partial: None, failed: false }
    }

    /// What survived of the stream that has just come as an error, if anything did and the
    /// receiver [keeps partial data](crate::Receiver::with_partial).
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

    fn take_sink(&mut self) -> Option<W> {
        self.current.take().map(|Output(sink, _)| sink)
    }

    fn try_next(&mut self) -> Result<Option<(W, Report)>, Error> {
        self.partial = None;
        while let Some(event) = self.link.next() {
            match event {
                Event::Data(offset, data) => {
                    write(&mut self.current, &mut self.new_sink, offset, &data)?;
                    self.link.decoder.recycle(data);
                }
                Event::Ended(Ok(report)) => {
                    return Ok(Some((
                        self.take_sink().map_or_else(&mut self.new_sink, Ok)?,
                        *report,
                    )));
                }
                Event::Ended(Err(error)) => {
                    self.partial = self.take_sink().filter(|_| self.keeps_partial);
                    return Err(error);
                }
                Event::Discarded => self.current = None,
                Event::Remnant(error, survived) => {
                    let mut output = None;
                    for (offset, data) in survived {
                        write(&mut output, &mut self.new_sink, offset, &data)?;
                    }
                    self.partial = output.map(|Output(sink, _)| sink);
                    return Err(error);
                }
                _ => {}
            }
        }
        self.link.failure.take().map_or(Ok(None), |error| Err(error.into()))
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
        if self.failed && self.current.is_some() {
            self.partial = self.take_sink().filter(|_| self.keeps_partial);
        }
        item
    }
}

impl<R, W> fmt::Debug for Streams<'_, R, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Streams").field("decoder", &self.link.decoder).finish_non_exhaustive()
    }
}
