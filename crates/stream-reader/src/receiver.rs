//! The receiving end of a real link.

use std::fmt;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::time::{Duration, Instant};

use codes_core::progress::Progress;

use super::assembly::{MAX_FILL, Order};
use super::engine::{Engine, Output, Stage};
use super::reader::is_timeout;
use super::report::Report;
use super::scanner::Scope;
use super::streams::Streams;
use crate::Error;
use stream_format::wire::SIDECAR_SIGNATURE;

/// What a [`Receiver`] says as soon as it knows it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notice {
    /// The segments for these offsets did not arrive whole. Only
    /// [`combine_into`](Receiver::combine_into) can still take them from a repeat.
    Missing(Range<u64>),
    /// The output starts at this offset of the data, as [`Receiver::with_partial`] describes.
    StartsAt(u64),
    /// The line has gone quiet before the stream is whole. This is said by a receiver that takes
    /// [one transmission](Receiver::one_transmission) or [many](Receiver::streams).
    Quiet,
    /// So many bytes have come, none with a trace of a stream, and the line has gone quiet. This is
    /// said once, by the same receivers.
    Noise(u64),
    /// The data is that of a sidecar, and not the file that it repairs.
    Sidecar,
    /// All data has been written and flushed, and is right. The rest of the input is yet to be read.
    Complete,
}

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
    pub(super) engine: Engine,
    /// The error that ended the source.
    failure: Option<io::Error>,
    patience: Duration,
    /// When the source last gave anything, and what the silence since has interrupted.
    heard: Instant,
    stage: Option<Stage>,
    progress: Progress<'a>,
    on_notice: Box<dyn FnMut(Notice) + Send + 'a>,
}

impl<'a, R: Read> Receiver<'a, R> {
    /// A receiver that reads `source` to its end. `source` needs no buffer of its own.
    pub fn new(source: R) -> Self {
        Self {
            source,
            engine: Engine::new(),
            failure: None,
            patience: Duration::from_secs(2),
            heard: Instant::now(),
            stage: None,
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
    pub fn with_partial(mut self, partial: bool) -> Self {
        (self.engine.partial, self.engine.may_start_late) = (partial, partial);
        self
    }

    /// Stops at the end of the first transmission, and leaves what follows in the source. It reads
    /// a few bytes at a time to do so, and takes at most the first descriptor of what follows.
    ///
    /// It gives up on a stream when another begins. It also gives up when the line stays quiet for
    /// 15 times its [patience](Self::with_patience) in the middle of a segment or after a loss.
    /// [`combine_into`](Self::combine_into) waits 3 times its patience for the repeat of a stream
    /// that it heard from start to end, and gives up when a repeat brings nothing new.
    #[must_use]
    pub fn one_transmission(mut self) -> Self {
        self.engine.scanner.scope = Scope::FirstTransmission;
        self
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
        self.run(sink, |_, _| Ok(()))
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
    pub fn combine_into(mut self, sink: impl Write + Seek) -> Result<Report, Error> {
        self.engine.order = Order::Any;
        self.run(sink, |sink, offset| sink.seek(SeekFrom::Start(offset)).map(drop))
    }

    /// Each stream in turn, in memory. See [`Streams`].
    pub fn streams(self) -> Streams<'a, R, Vec<u8>> {
        self.streams_into(|| Ok(Vec::new()))
    }

    /// Each stream in turn, in a sink from `new_sink`. Memory stays bounded however long a stream
    /// is. The sink of a lost stream is dropped, unless it is [taken](Streams::take_partial).
    pub fn streams_into<W: Write>(
        mut self,
        new_sink: impl FnMut() -> io::Result<W> + Send + 'a,
    ) -> Streams<'a, R, W> {
        self.engine.scanner.scope = Scope::EachTransmission;
        Streams::new(self, Box::new(new_sink))
    }

    fn run<W: Write>(
        mut self,
        mut sink: W,
        seek: impl Fn(&mut W, u64) -> io::Result<()>,
    ) -> Result<Report, Error> {
        let mut len = 0;
        loop {
            match self.next()?.expect("the last output is a verdict") {
                Output::Data(offset, data) => {
                    if offset == 0 && data.starts_with(&SIDECAR_SIGNATURE) {
                        (self.on_notice)(Notice::Sidecar);
                    }
                    seek(&mut sink, offset)?;
                    sink.write_all(&data)?;
                    len = len.max(offset + data.len() as u64);
                    self.engine.scanner.recycle(data);
                }
                Output::Zeros(count) => {
                    len += count;
                    write_zeros(&mut sink, count)?;
                }
                Output::DataEnded if self.engine.report().is_whole() => {
                    (self.on_notice)(Notice::Complete)
                }
                Output::Verdict(verdict) => {
                    let end = self.engine.report().data_len() - self.engine.report().start();
                    let is_sparse = self.engine.partial && self.engine.order == Order::Any;
                    if is_sparse && len < end && end <= self.engine.input_len + MAX_FILL {
                        seek(&mut sink, end - 1)?;
                        sink.write_all(&[0])?;
                        sink.flush()?;
                    }
                    return self
                        .failure
                        .map_or_else(|| verdict.into_result(), |error| Err(error.into()));
                }
                _ => {}
            }
            sink.flush()?;
        }
    }

    /// The next output, through any timeouts of the source. Its failure comes after the last one.
    pub(super) fn next(&mut self) -> io::Result<Option<Output>> {
        loop {
            self.progress.report("receiving", 0, 1).map_err(Error::from)?;
            let before = self.engine.input_len;
            let mut source = Clocked { source: &mut self.source, heard: &mut self.heard };
            let result = self.engine.next(&mut source);
            if self.engine.input_len > before {
                self.stage = None;
            }
            match result {
                Ok(Some(Output::Missing(range))) => (self.on_notice)(Notice::Missing(range)),
                Ok(Some(Output::Noise(len))) => (self.on_notice)(Notice::Noise(len)),
                Ok(Some(Output::Quiet)) => (self.on_notice)(Notice::Quiet),
                Ok(Some(Output::StartsAt(offset))) => (self.on_notice)(Notice::StartsAt(offset)),
                Ok(Some(output)) => return Ok(Some(output)),
                Ok(None) => return self.failure.take().map_or(Ok(None), Err),
                Err(error) if is_timeout(&error) => self.wait(),
                Err(error) => {
                    self.failure = Some(error);
                    self.engine.end_input();
                }
            }
        }
    }

    /// Acts on a read that timed out.
    fn wait(&mut self) {
        let silence = self.heard.elapsed();
        if silence < self.patience {
            return;
        }
        let factor = match *self.stage.get_or_insert_with(|| self.engine.quiet()) {
            Stage::Idle | Stage::BetweenSegments => return,
            Stage::Incomplete => 15,
            Stage::AwaitingRepeat => 3,
        };
        if self.engine.scanner.scope == Scope::FirstTransmission
            && silence >= self.patience.saturating_mul(factor)
        {
            self.engine.end_input();
        }
    }
}

pub(super) fn write_zeros(sink: &mut impl Write, count: u64) -> io::Result<()> {
    io::copy(&mut io::repeat(0).take(count), sink).map(drop)
}

/// Notes when a source last gave anything.
struct Clocked<'a, R> {
    source: &'a mut R,
    heard: &'a mut Instant,
}

impl<R: Read> Read for Clocked<'_, R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.source.read(out).inspect(|_| *self.heard = Instant::now())
    }
}

impl<R> fmt::Debug for Receiver<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Receiver").field("patience", &self.patience).finish_non_exhaustive()
    }
}
