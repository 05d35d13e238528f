//! Writing a protected stream.

use std::io::{self, Write};
use std::{fmt, mem};

use crate::bit_order::OrderedSink;
use crate::jobs::{Jobs, should_offload};
use crate::plan::{Cut, Planner};
use crate::wire::{Descriptor, Encoder, Version};
use crate::{Error, Options};

/// The protected form of `data`.
///
/// # Errors
///
/// [`Error::Parameter`] if no stream can meet the `options`.
pub fn protect(data: &[u8], options: &Options) -> Result<Vec<u8>, Error> {
    let mut writer = Writer::new(Vec::new(), options)?;
    writer.write_all(data)?;
    writer.finish()
}

/// Protects what is written to it, in segments, on rayon's threads.
///
/// The stream is whole only after [`finish`](Self::finish). A writer that is dropped before that
/// [aborts](Self::abort): it sends what it has accepted, and readers report the stream as cut
/// short. So an interrupted job loses nothing, and never passes for a complete one.
/// [`flush`](Write::flush) ends the current segment early, which lets the reader hand on all data
/// so far and costs some hundred bytes.
///
/// The bytes written depend only on the data, the options and the places of the flushes.
pub struct Writer<W: Write> {
    /// None only once the stream has ended, so that the sink can be returned in spite of `Drop`.
    segments: Option<Segments<W>>,
}

const IS_OPEN: &str = "only calls that consume a writer end it";

impl<W: Write> Writer<W> {
    /// A writer to `sink`, which needs no buffer of its own.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] if no stream can meet the `options`.
    pub fn new(sink: W, options: &Options) -> Result<Self, Error> {
        let segments = Segments {
            sink: OrderedSink::new(sink, options.is_lsb_first()),
            planner: Planner::new(options)?,
            current: Encoder::default(),
            spare: Vec::new(),
            jobs: Jobs::default(),
            previous: None,
            failed: false,
        };
        Ok(Self { segments: Some(segments) })
    }

    /// The sink.
    pub fn get_ref(&self) -> &W {
        &self.segments.as_ref().expect(IS_OPEN).sink.inner
    }

    /// Writes the last segment, flushes the sink and returns it.
    ///
    /// # Errors
    ///
    /// [`Error::Io`] if the sink fails or has failed before, and [`Error::Parameter`] beyond
    /// [`Plan::MAX_DATA_LEN`](crate::Plan::MAX_DATA_LEN).
    pub fn finish(mut self) -> Result<W, Error> {
        let mut segments = self.segments.take().expect(IS_OPEN);
        segments.guarded(|segments| segments.cut(Cut::End))?;
        Ok(segments.sink.inner)
    }

    /// Sends all data so far, flushes the sink and returns it. A reader gets that data, and reports
    /// the stream as cut short. Dropping the writer does the same, but cannot report a failure.
    ///
    /// # Errors
    ///
    /// As for [`finish`](Self::finish).
    pub fn abort(mut self) -> Result<W, Error> {
        let mut segments = self.segments.take().expect(IS_OPEN);
        segments.abort()?;
        Ok(segments.sink.inner)
    }
}

impl<W: Write> Write for Writer<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.segments.as_mut().expect(IS_OPEN).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.segments.as_mut().expect(IS_OPEN).flush()
    }
}

impl<W: Write> Drop for Writer<W> {
    fn drop(&mut self) {
        // If the sink fails, the stream is cut short all the same.
        let _ = self.segments.as_mut().map(Segments::abort);
    }
}

impl<W: Write> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let options = self.segments.as_ref().expect(IS_OPEN).planner.options();
        f.debug_struct("Writer").field("options", options).finish_non_exhaustive()
    }
}

/// The segments of a stream on their way to the sink.
struct Segments<W> {
    sink: OrderedSink<W>,
    planner: Planner,
    /// Holds the data of the segment being filled.
    current: Encoder,
    spare: Vec<Encoder>,
    jobs: Jobs<'static, Encoder>,
    previous: Option<Descriptor>,
    failed: bool,
}

impl<W: Write> Segments<W> {
    fn abort(&mut self) -> io::Result<()> {
        match self.previous {
            Some(_) => self.flush(),
            // Without data this is an empty segment that is not the last. No reader may use that,
            // but it shows that a stream had begun.
            None => self.guarded(|segments| segments.cut(Cut::Flush)),
        }
    }

    /// After a failure, an unknown part of a segment is missing, so nothing may follow it.
    fn guarded(&mut self, step: impl FnOnce(&mut Self) -> io::Result<()>) -> io::Result<()> {
        if mem::replace(&mut self.failed, true) {
            return Err(io::Error::other("an earlier write failed, so the stream is incomplete"));
        }
        step(self)?;
        self.failed = false;
        Ok(())
    }

    fn cut(&mut self, cut: Cut) -> io::Result<()> {
        let (data, previous) = (&self.current.data, self.previous.as_ref());
        let offset = previous.map_or(0, Descriptor::end);
        let design = self.planner.design(offset, data.len(), cut)?;
        let version = design.version();
        let descriptor = Descriptor {
            version,
            unit: self.planner.options().unit(),
            last: cut == Cut::End,
            live: cut == Cut::Flush || self.planner.is_live(),
            layout: design.layout,
            bare_len: if version == Version::Compact { data.len() } else { 0 },
            offset,
            first: previous.map_or(0, Descriptor::stream),
            previous: previous.map_or(0, Descriptor::link),
            hash: version.hash(data),
        };
        (self.previous, self.current.budget) = (Some(descriptor), design.budget);

        let (urgent, wire_len) = (descriptor.live || descriptor.last, descriptor.wire_len());
        if !should_offload(wire_len) {
            self.send(Jobs::wait)?;
            self.current.encode_to(&descriptor, &mut self.sink)?;
            return if urgent { self.sink.flush() } else { Ok(()) };
        }
        let mut encoder = mem::replace(&mut self.current, self.spare.pop().unwrap_or_default());
        self.jobs.push(wire_len, move |_| {
            encoder.encode(&descriptor);
            encoder
        });
        if urgent { self.send_all() } else { self.send(Jobs::poll) }
    }

    fn send(&mut self, next: fn(&mut Jobs<'static, Encoder>) -> Option<Encoder>) -> io::Result<()> {
        while let Some(mut encoder) = next(&mut self.jobs) {
            encoder.send(&mut self.sink)?;
            self.spare.push(encoder);
        }
        Ok(())
    }

    fn send_all(&mut self) -> io::Result<()> {
        self.send(Jobs::wait)?;
        self.sink.flush()
    }

    fn is_full(&self) -> bool {
        self.current.data.len() == self.planner.segment_len()
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut taken = 0;
        self.guarded(|writer| {
            // A full segment waits for more data, since it may turn out to be the last.
            if writer.is_full() && !bytes.is_empty() {
                writer.cut(Cut::Full)?;
            }
            taken = bytes.len().min(writer.planner.segment_len() - writer.current.data.len());
            writer.current.data.extend_from_slice(&bytes[..taken]);
            if writer.is_full() && writer.planner.is_live() {
                writer.cut(Cut::Full)
            } else {
                Ok(())
            }
        })?;
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.guarded(|writer| match writer.current.data.len() {
            0 => writer.send_all(),
            _ => writer.cut(Cut::Flush),
        })
    }
}
