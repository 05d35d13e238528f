//! `protect`: a stream that survives lost, extra and changed bytes.

use std::io::{self, BufRead, ErrorKind, Read, Write};
use std::time::{Duration, Instant};

use insdel_stream::Writer;
use serde::{Deserialize, Serialize};

use crate::counted::Counted;
use crate::error::require;
use crate::values::{Burst, Seconds, Share, Size, Unit, apply, default_from_flags, number};
use crate::{Error, Result};

/// `overhead` looks this far into a pipe for its end. Longer data costs about the same.
const READ_AHEAD: u64 = 8 << 20;
/// A live stream is sized as if it had this many segments.
const LIVE_SEGMENTS: u64 = 1000;

/// What a stream must survive.
#[derive(Clone, Debug, clap::Args, Deserialize)]
#[serde(default)]
pub struct Options {
    /// The error events to expect for each unit [default: 1e-3 a byte, or 1.25e-4 a bit]
    #[arg(long, value_name = "R", allow_hyphen_values = true, value_parser = number)]
    pub error_rate: Option<f64>,
    /// Takes the highest error rate that adds at most this much to the data, such as 25%
    #[arg(long, value_name = "PERCENT", allow_hyphen_values = true)]
    pub overhead: Option<Share>,
    /// What the link loses, gains and changes
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    pub unit: Unit,
    /// For --unit bit: the link sends each byte's least significant bit first, as a UART does
    /// [default on a serial port]
    #[arg(long)]
    pub lsb_first: bool,
    /// For --unit bit: it sends the most significant bit first [default elsewhere]
    #[arg(long)]
    pub msb_first: bool,
    /// The most units that one error event covers
    #[arg(long, value_name = "B", default_value = "1")]
    pub burst: Burst,
    /// One lost stretch to survive in each segment [default: 16KiB, or 1/32 of a small input]
    #[arg(long, value_name = "BYTES")]
    pub gap: Option<Size>,
    /// Sends the data on whenever this much has come, which bounds the delay on a live link
    #[arg(long, value_name = "BYTES")]
    pub segment: Option<Size>,
    /// Writes version 2 where that is smaller: down to a quarter of the overhead, but slower, and a
    /// segment beyond repair is lost whole
    #[arg(long)]
    pub compact: bool,
}

/// How long data may wait on a live link.
#[derive(Clone, Debug, clap::Args, Deserialize)]
#[serde(default)]
pub struct Timing {
    /// Sends what has come, if it has waited this long
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true)]
    pub flush_after: Option<Seconds>,
}
default_from_flags!(Options, Timing);

impl Options {
    /// The same for a serial port, which sends the least significant bit first.
    #[must_use]
    pub fn for_port(self) -> Self {
        let is_uart = self.unit == Unit::Bit && !self.msb_first;
        Self { lsb_first: self.lsb_first || is_uart, ..self }
    }

    /// The library's options, without the effect of `overhead`.
    pub fn to_stream(&self) -> Result<insdel_stream::Options> {
        type Stream = insdel_stream::Options;
        let has_two_rates = self.overhead.is_some() && self.error_rate.is_some();
        require!(!has_two_rates, "overhead", "give either `error_rate` or `overhead`");
        let has_two_orders = self.lsb_first && self.msb_first;
        require!(!has_two_orders, "msb_first", "give either `lsb_first` or `msb_first`");
        let options = Stream::new()
            .with_unit(self.unit.into())
            .with_lsb_first(self.lsb_first)
            .with_compact(self.compact)
            .with_burst(*self.burst.0.end())?;
        let options = apply(options, self.error_rate, Stream::with_error_rate)?;
        let options = apply(options, self.gap.map(|size| size.0), Stream::with_gap)?;
        Ok(apply(options, self.segment.map(|size| size.0), Stream::with_segment_len)?)
    }

    /// The same with the error rate that `overhead` allows for `data_len` bytes in its place.
    pub fn sized_for(&self, data_len: u64) -> Result<Self> {
        let Some(Share(most)) = self.overhead else { return Ok(self.clone()) };
        let rate = self.to_stream()?.with_overhead(most, data_len)?.error_rate();
        Ok(Self { error_rate: Some(rate), overhead: None, ..self.clone() })
    }
}

/// The size and strength of a stream.
#[derive(Debug, Serialize)]
pub struct Plan {
    /// The bytes of data.
    pub data_len: u64,
    /// The bytes of the stream.
    pub protected_len: u64,
    /// The added bytes as a share of the data. Infinite if there is none.
    pub overhead: f64,
    /// The events for each unit that a segment survives.
    pub error_rate: f64,
    /// The lost stretch that it survives as well, in bytes.
    pub gap: usize,
    /// The segments, unless flushes made more.
    pub segments: u64,
    /// The bytes of a frame.
    pub frame_len: usize,
    /// The version of the format.
    pub version: u8,
    /// Whether flushes made it longer than planned.
    #[serde(skip)]
    pub was_flushed: bool,
}

fn overhead(data_len: u64, protected_len: u64) -> f64 {
    (protected_len - data_len) as f64 / data_len as f64
}

/// What [`run`] makes of `data_len` bytes.
pub fn plan(data_len: u64, options: &Options) -> Result<Plan> {
    let options = options.sized_for(data_len)?.to_stream()?;
    let plan = options.plan(data_len)?;
    Ok(Plan {
        data_len,
        protected_len: plan.protected_len(),
        overhead: overhead(data_len, plan.protected_len()),
        error_rate: options.error_rate(),
        gap: plan.gap(),
        segments: plan.segments(),
        frame_len: plan.frame_len(),
        version: plan.version(),
        was_flushed: false,
    })
}

/// Data that may be slow to come.
pub trait Source: BufRead {
    /// Its length, if all of it is there already.
    fn known_len(&self) -> Option<u64>;

    /// Lets a read fail with [`ErrorKind::TimedOut`] if nothing comes for so long.
    fn set_timeout(&mut self, _timeout: Option<Duration>) {}
}

impl Source for &[u8] {
    fn known_len(&self) -> Option<u64> {
        Some(self.len() as u64)
    }
}

/// Writes the protected form of `source` as it arrives. If that fails, all that it gave is sent as a
/// stream that reads as cut short.
pub fn run(
    source: impl Source,
    output: impl Write,
    options: &Options,
    timing: &Timing,
) -> Result<Plan> {
    let Written { data_len, protected_len, options } = write(source, output, options, timing)?;
    let (plan, overhead) = (plan(data_len, &options)?, overhead(data_len, protected_len));
    Ok(Plan { protected_len, overhead, was_flushed: protected_len != plan.protected_len, ..plan })
}

/// What [`write()`] has sent.
#[derive(Debug)]
pub struct Written {
    /// The bytes of data.
    pub data_len: u64,
    /// The bytes of the stream.
    pub protected_len: u64,
    options: Options,
}

/// [`run`] without its report, whose planning takes as long as writing a short stream.
pub fn write(
    mut source: impl Source,
    output: impl Write,
    options: &Options,
    timing: &Timing,
) -> Result<Written> {
    let (mut start, mut read_ahead) = (Vec::new(), Ok(0));
    let options = options.sized_for(match (source.known_len(), options.segment) {
        (Some(len @ 1..), _) => len,
        (_, Some(Size(len))) => (len as u64).saturating_mul(LIVE_SEGMENTS),
        _ if options.overhead.is_none() => 0,
        // Looking ahead would keep the data waiting.
        (None, _) if timing.flush_after.is_some() => READ_AHEAD,
        _ => {
            read_ahead = (&mut source).take(READ_AHEAD).read_to_end(&mut start);
            // Input that broke off was meant to be longer.
            if read_ahead.is_ok() { start.len() as u64 } else { READ_AHEAD }
        }
    })?;

    let mut writer = Writer::new(Counted::new(output), &options.to_stream()?)?;
    writer.write_all(&start).map_err(Error::Write)?;
    // A file keeps nothing waiting, and its stream must not depend on the clock.
    let flush_after = timing.flush_after.filter(|_| source.known_len().is_none()).map(|it| it.0);
    let (len, ended) = match read_ahead {
        Ok(_) => send(&mut source, &mut writer, flush_after).map_err(Error::Write)?,
        Err(error) => (0, Err(error)),
    };
    let len = start.len() as u64 + len;
    let sent = if ended.is_ok() { writer.finish() } else { writer.abort() };
    let protected_len = sent.map_err(|error| Error::Write(error.into()))?.len;
    ended.map_err(|error| Error::CutShort(error, len))?;
    Ok(Written { data_len: len, protected_len, options })
}

/// Writes the rest of `source`. Returns its length and how it ended, and fails itself only if
/// writing does.
fn send(
    source: &mut impl Source,
    writer: &mut Writer<Counted<impl Write>>,
    flush_after: Option<Duration>,
) -> io::Result<(u64, io::Result<()>)> {
    let (mut total, mut waiting_since) = (0, None::<Instant>);
    loop {
        let left = flush_after.zip(waiting_since);
        let left = left.map(|(most, since)| most.saturating_sub(since.elapsed()));
        if left == Some(Duration::ZERO) {
            writer.flush()?;
            waiting_since = None;
            continue;
        }
        source.set_timeout(left);
        match source.fill_buf() {
            Ok([]) => return Ok((total, Ok(()))),
            Ok(bytes) => {
                let (len, arrival, sent) = (bytes.len(), Instant::now(), writer.get_ref().len);
                writer.write_all(bytes)?;
                source.consume(len);
                // If a segment went out, all that still waits came with this read.
                if waiting_since.is_none() || writer.get_ref().len > sent {
                    waiting_since = Some(arrival);
                }
                total += len as u64;
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) if error.kind() == ErrorKind::TimedOut && left.is_some() => {}
            Err(error) => return Ok((total, Err(error))),
        }
    }
}
