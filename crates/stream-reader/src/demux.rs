//! Giving each segment to its stream. When a stream is over is for the [scope](crate::scope) to say.

use std::collections::VecDeque;
use std::mem;
use std::ops::ControlFlow;

use crate::assembly::{Delivery, Fit, Order, Stream};
use crate::error::Error;
use crate::event::Event;
use crate::report::Report;
use crate::scan::finding::{Acquisition, Stage};
use crate::scan::position::BitPosition;
use crate::scan::scanner::Scanner;
use crate::scan::traces::Traces;

/// The streams that are told apart beside the one being read. Each holds segments in memory.
const MAX_CANDIDATES: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Owner {
    Current,
    Candidate(usize),
}

/// What the input has shown so far, from least to most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Heard {
    Nothing,
    /// Only noise, which has been announced.
    Noise,
    Stream,
    /// A stream whose latest descriptor this release cannot read.
    LaterVersion,
}

pub(crate) struct Demux<'a> {
    pub(crate) scanner: Scanner<'a>,
    pub(crate) delivery: Delivery,
    /// The stream whose data is handed on, and those that have not proved real or came too late.
    pub(crate) current: Option<Stream>,
    pub(crate) candidates: Vec<Stream>,
    pub(crate) traces: Traces,
    pub(crate) heard: Heard,
    pub(crate) events: VecDeque<Event>,
}

impl<'a> Demux<'a> {
    pub(crate) fn new(scanner: Scanner<'a>, delivery: Delivery) -> Self {
        let (current, candidates, traces, events) = Default::default();
        Self { scanner, delivery, current, candidates, traces, heard: Heard::Nothing, events }
    }

    /// Counts the damaged copies of a closed segment's descriptor towards what came of it.
    pub(crate) fn claim_traces(&mut self, segment: &Acquisition, stage: &mut Stage) {
        if let Stage::Closed(reception) = stage
            && let Some(traced) = self.traces.claim(&segment.descriptor)
        {
            let end = traced.end.max(reception.latest.position);
            let span = (end - traced.start.min(segment.first.position)).whole_bytes();
            reception.arrived = reception.arrived.max(span.min(segment.descriptor.wire_len()));
        }
    }

    /// The stream that `segment` belongs to. Of those that fit equally well, it is the one heard
    /// last. If none fits it is a new candidate, and any that made room for it is returned too.
    pub(crate) fn route(&mut self, segment: &Acquisition) -> (Owner, Option<Stream>) {
        let current = self.current.as_ref();
        // The usual case, spared the hashing.
        if current.is_some_and(|current| current.history.last_seen == segment.first.position) {
            return (Owner::Current, None);
        }
        let candidates = self.candidates.iter().zip((0..).map(Owner::Candidate));
        let fits = (candidates.chain(current.zip(Some(Owner::Current)))).map(|(stream, owner)| {
            (stream.fit(&segment.descriptor), stream.history.last_seen, owner)
        });
        if let Some((Fit::Possible | Fit::Linked, _, owner)) = fits.max() {
            return (owner, None);
        }
        let evicted = (self.candidates.len() == MAX_CANDIDATES).then(|| {
            self.candidates.sort_by_key(|candidate| candidate.history.last_seen);
            self.candidates.remove(0)
        });
        // A stream that begins like the current one looked like a repeat of it until now.
        let name = segment.descriptor.stream();
        let namesake = current.filter(|current| current.history.latest.stream() == name);
        let start =
            namesake.and_then(|current| current.history.restart).unwrap_or(segment.boundary);
        self.candidates.push(Stream::new(segment, start, self.delivery));
        (Owner::Candidate(self.candidates.len() - 1), evicted)
    }

    pub(crate) fn store(&mut self, owner: Owner, segment: &Acquisition, stage: Stage) {
        let stream = match owner {
            Owner::Current => {
                self.current.as_mut().expect("only a stream that exists owns segments")
            }
            Owner::Candidate(index) => &mut self.candidates[index],
        };
        self.scanner.jobs.run_here(|progress| stream.store(segment, stage, progress));
    }

    pub(crate) fn settle(&mut self) {
        self.current.iter_mut().for_each(|current| current.settle(&mut self.events));
    }

    pub(crate) fn expire(&mut self, quiet: bool) {
        self.current.iter_mut().for_each(|current| current.expire(quiet, &mut self.events));
    }

    /// Whether the sender is done with the current stream, and no repeat is waited for.
    pub(crate) fn is_over(&self) -> bool {
        let awaits_repeat = self.delivery.order == Order::Any;
        self.current.as_ref().is_some_and(|it| it.is_whole() || it.is_over() && !awaits_repeat)
    }

    /// Whether `segment`, which has just closed, was the last that is worth waiting for.
    pub(crate) fn ends_transmission(&mut self, segment: &Acquisition) -> bool {
        let Some(current) = self.current.as_mut().filter(|it| it.is_over()) else { return false };
        let awaits_repeat = self.delivery.order == Order::Any;
        current.is_whole()
            || current.ends_with(&segment.descriptor)
                && !(awaits_repeat && mem::take(&mut current.buffer.has_gained))
    }

    /// Between streams: the error for one that came without any descriptor that can be read.
    pub(crate) fn take_unreadable(&mut self) -> Option<Error> {
        let error = match self.traces.take_before(self.scanner.input.position()) {
            Some(bytes) => Error::Unreadable { bytes },
            None => self.scanner.input.find_seven_bits().then_some(Error::SevenBits)?,
        };
        self.heard = Heard::Stream;
        Some(error)
    }

    /// Gives the one result for the input so far, in the light of all that it held. A
    /// `second_stream` is a real one that starts there.
    pub(crate) fn conclude(&mut self, second_stream: Option<BitPosition>) -> ControlFlow<()> {
        if self.current.is_none() {
            // Less than a real part of a stream is all that there is.
            let best =
                (0..self.candidates.len()).max_by_key(|&it| self.candidates[it].history.arrived);
            self.current = best.map(|index| self.candidates.remove(index));
        }
        let Some(current) = &mut self.current else {
            let error = match self.take_unreadable() {
                Some(Error::SevenBits) => Error::SevenBits,
                _ if self.heard == Heard::Stream => Error::Lost(Box::new(Report::of_nothing())),
                _ => Error::NotAStream { len: self.scanner.input.len },
            };
            return self.fail(error);
        };
        current.finish(&mut self.events);
        let report = &mut current.buffer.report;
        report.set_second_stream(second_stream.map(|start| start.byte().count()));
        let scraps = self.candidates.iter().filter_map(|candidate| candidate.history.extent());
        let unreadable = (scraps.chain(current.buffer.rival.clone()))
            .chain(self.traces.take_before(self.scanner.input.position()))
            .min_by_key(|bytes| bytes.start);
        self.events.push_back(Event::Ended(match (report.second_stream(), unreadable) {
            _ if !report.is_whole() => Err(Error::Lost(Box::new(report.clone()))),
            (Some(position), _) => Err(Error::SecondStream { position }),
            (None, Some(bytes)) => Err(Error::Unreadable { bytes }),
            (None, None) => Ok(Box::new(report.clone())),
        }));
        ControlFlow::Break(())
    }

    /// Gives `error` as the last result.
    pub(crate) fn fail(&mut self, error: Error) -> ControlFlow<()> {
        self.events.push_back(Event::Ended(Err(error)));
        ControlFlow::Break(())
    }
}
