//! The receiving end of a real link.

use std::fmt;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::time::Duration;

use codes_core::progress::Progress;
use stream_format::wire::SIDECAR_SIGNATURE;

use super::link::{Link, OnNotice, write_zeros};
use super::streams::Streams;
use crate::assembly::Order;
use crate::decoder::{Decoder, PATIENCE};
use crate::error::Error;
use crate::event::{Event, Notice};
use crate::report::Report;

/// Recovers streams from a link that may abort, restart, repeat itself or go quiet.
///
/// | Call | For |
/// |---|---|
/// | [`copy_to`](Self::copy_to) | One stream, in order |
/// | [`combine_into`](Self::combine_into) | One stream, from any number of damaged copies in any order |
/// | [`streams`](Self::streams) | Every stream, for as long as the link lasts |
///
/// Give a port or a socket a read timeout. The receiver takes an error of the kind `TimedOut` or
/// `WouldBlock` to mean that nothing has come, and reads again. That is how it learns that the
/// line is quiet; without a timeout, a stream whose end was lost waits for the next one. Any other
/// error of the source ends the input: what had come is handed on, and then the error is returned.
///
/// ```
/// use std::io::Cursor;
/// use stream_format::{Options, protect};
/// use stream_reader::Receiver;
///
/// let data = vec![7; 100_000];
/// let stream = protect(&data, &Options::new())?;
/// // The listener joins late, and the repeat breaks off.
/// let heard = [&stream[50_000..], &stream[..60_000]].concat();
///
/// let mut file = Cursor::new(Vec::new());
/// Receiver::new(&heard[..]).combine_into(&mut file)?;
/// assert_eq!(file.into_inner(), data);
/// # Ok::<(), stream_reader::Error>(())
/// ```
pub struct Receiver<'a, R> {
    source: R,
    one_transmission: bool,
    partial: bool,
    patience: Duration,
    progress: Progress<'a>,
    on_notice: OnNotice<'a>,
}

impl<'a, R: Read> Receiver<'a, R> {
    /// A receiver that reads `source` to its end. `source` needs no buffer of its own.
    pub fn new(source: R) -> Self {
        Self {
            source,
            one_transmission: false,
            partial: false,
            patience: PATIENCE,
            progress: Progress::NONE,
            on_notice: Box::new(drop),
        }
    }

    /// Keeps what survives of a stream that is beyond repair, with zeros for the lost bytes. The
    /// result is still [`Error::Lost`].
    ///
    /// | Call | If the stream was joined late |
    /// |---|---|
    /// | [`copy_to`](Self::copy_to) | A live stream starts with the first byte that came, so that a log can be appended to. Any other keeps its offsets, unless it is joined beyond 4 GiB. |
    /// | [`combine_into`](Self::combine_into) | It keeps its offsets, since a repeat may bring the start. Only a live stream that is joined beyond 4 GiB is written as by `copy_to`. |
    /// | [`streams`](Self::streams) | It starts with the first byte that came. See [`Streams::take_partial`]. |
    ///
    /// [`Notice::StartsAt`] and [`Report::start`] give the offset of an output that starts late.
    #[must_use]
    pub fn with_partial(self, partial: bool) -> Self {
        Self { partial, ..self }
    }

    /// Stops at the end of the first transmission, and leaves what follows in the source. It reads
    /// a few bytes at a time to do so, and takes at most the first descriptor of what follows.
    ///
    /// It gives up on a stream when another begins. It also gives up when the line stays quiet for
    /// 15 times its [patience](Self::with_patience) in the middle of a segment or after a loss.
    /// [`combine_into`](Self::combine_into) waits 3 times its patience for the repeat of a stream
    /// that it heard from start to end, and gives up when a repeat brings nothing new.
    #[must_use]
    pub fn one_transmission(self) -> Self {
        Self { one_transmission: true, ..self }
    }

    /// Takes the line for quiet when nothing has come for this long, instead of 2 seconds.
    #[must_use]
    pub fn with_patience(self, patience: Duration) -> Self {
        Self { patience, ..self }
    }

    /// Lets `progress` end the call with [`Error::Cancelled`]. It is asked after every read and
    /// timeout. The share that it is told stays 0, since a source has no known length.
    #[must_use]
    pub fn with_progress(self, progress: Progress<'a>) -> Self {
        Self { progress, ..self }
    }

    /// Calls `on_notice` with each [`Notice`].
    #[must_use]
    pub fn on_notice(self, on_notice: impl FnMut(Notice) + Send + 'a) -> Self {
        Self { on_notice: Box::new(on_notice), ..self }
    }

    /// Writes the data to `sink` in order, and flushes each segment.
    ///
    /// # Errors
    ///
    /// As for [`Reader::finish`](crate::Reader::finish), and [`Error::Io`] if the sink fails.
    pub fn copy_to(self, sink: impl Write) -> Result<Report, Error> {
        self.run(Order::Sequential, sink, |_, _| Ok(()))
    }

    /// Writes each segment to its offset in `sink`, which must be empty. Segments may come in any
    /// order and from any copy of the stream, and the frames of damaged copies add up.
    ///
    /// Up to 256 MiB of broken segments wait for a repeat. A segment is passed over while its
    /// offset exceeds the input so far by more than 4 GiB.
    ///
    /// # Errors
    ///
    /// As for [`copy_to`](Self::copy_to). After a loss the sink has holes. The report lists them
    /// all only [with partial data](Self::with_partial); without, broken segments are left out whole.
    pub fn combine_into(self, sink: impl Write + Seek) -> Result<Report, Error> {
        self.run(Order::Any, sink, |sink, offset| sink.seek(SeekFrom::Start(offset)).map(drop))
    }

    /// Each stream in turn, in memory. See [`Streams`].
    pub fn streams(self) -> Streams<'a, R, Vec<u8>> {
        self.streams_into(|| Ok(Vec::new()))
    }

    /// Each stream in turn, in a sink from `new_sink`. Memory stays bounded however long a stream
    /// is. The sink of a lost stream is dropped, unless it is [taken](Streams::take_partial).
    pub fn streams_into<W: Write>(
        self,
        new_sink: impl FnMut() -> io::Result<W> + Send + 'a,
    ) -> Streams<'a, R, W> {
        let partial = self.partial;
        Streams::new(self.into_link(Decoder::each_transmission()), partial, Box::new(new_sink))
    }

    fn into_link(self, decoder: Decoder<'a>) -> Link<'a, R> {
        let decoder = decoder.with_partial(self.partial).with_patience(self.patience);
        Link::new(self.source, decoder.with_progress(self.progress), self.on_notice)
    }

    fn run<W: Write>(
        self,
        order: Order,
        mut sink: W,
        seek: impl Fn(&mut W, u64) -> io::Result<()>,
    ) -> Result<Report, Error> {
        let new =
            if self.one_transmission { Decoder::first_transmission } else { Decoder::whole_input };
        let mut link = self.into_link(new(order));
        loop {
            match link.next().expect("the last event is a result") {
                Event::Data(offset, data) => {
                    if offset == 0 && data.starts_with(&SIDECAR_SIGNATURE) {
                        (link.on_notice)(Notice::Sidecar);
                    }
                    seek(&mut sink, offset)?;
                    sink.write_all(&data)?;
                    link.decoder.recycle(data);
                }
                Event::Zeros(count) => write_zeros(&mut sink, count)?,
                Event::DataEnded if link.decoder.report().is_some_and(Report::is_whole) => {
                    (link.on_notice)(Notice::Complete)
                }
                Event::Ended(result) => {
                    return link.failure.map_or_else(|| Ok(*result?), |error| Err(error.into()));
                }
                _ => {}
            }
            sink.flush()?;
        }
    }
}

impl<R> fmt::Debug for Receiver<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Receiver").field("patience", &self.patience).finish_non_exhaustive()
    }
}
