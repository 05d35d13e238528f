//! One result for each transmission, and one for each remnant between them.

use std::collections::VecDeque;
use std::ops::ControlFlow::{Break, Continue};

use stream_format::wire::Descriptor;

use super::{Flow, Scope};
use crate::assembly::{Chain, Fit, Stream};
use crate::demux::{Demux, Heard, Owner};
use crate::error::Error;
use crate::event::Event;
use crate::scan::finding::{Acquisition, Stage};
use crate::scan::position::BitPosition;

#[derive(Default)]
pub(crate) struct EachTransmission {
    /// The segment at which the last transmission got its result.
    judged: Option<Descriptor>,
    /// The copy of it that was seen last then. None once that segment has begun again.
    judged_copy: Option<usize>,
    /// The segments of the last stream, if that was whole.
    delivered: Option<Chain>,
}

impl EachTransmission {
    /// Whether `segment` is only the rest of a transmission that has its result.
    fn is_leftover(&mut self, demux: &Demux, segment: &Acquisition) -> bool {
        if self.judged != Some(segment.descriptor) {
            return false;
        }
        self.judged_copy.take_if(|copy| segment.first.copy <= *copy || demux.current.is_some());
        self.judged_copy.is_some()
    }

    /// Ends the current stream, if there is one.
    fn conclude(&mut self, demux: &mut Demux) {
        let Some(mut stream) = demux.current.take() else { return };
        stream.finish(&mut demux.events);
        let Stream { history, buffer, .. } = stream;
        (self.judged, self.judged_copy) = (Some(history.latest), Some(history.latest_copy));
        if let Some(bytes) = demux.traces.take_before(history.first_seen) {
            demux.events.push_back(Event::Remnant(Error::Unreadable { bytes }, Vec::new()));
        }
        if buffer.report.is_whole() {
            self.delivered = Some(buffer.chain);
            return demux.events.push_back(Event::Ended(Ok(Box::new(buffer.report))));
        }
        // Segments that left only traces are part of this loss.
        demux.traces.take_before(history.last_seen);
        // Only its last segment tells a repeat from another stream that begins alike.
        let is_repeat = |whole: &Chain| {
            history.latest.last && whole.has(&history.latest) && whole.covers(&buffer.chain)
        };
        self.delivered.take_if(|whole| !is_repeat(whole));
        demux.events.push_back(match self.delivered {
            Some(_) => Event::Discarded,
            None => Event::Ended(Err(Error::Lost(Box::new(buffer.report)))),
        });
    }

    /// Ends the candidates of which nothing has come since `position`.
    fn conclude_candidates(&self, demux: &mut Demux, position: BitPosition) {
        let over = demux.candidates.extract_if(.., |it| it.history.last_seen <= position);
        Vec::from_iter(over).into_iter().for_each(|stream| self.report_remnant(demux, stream));
    }

    /// Reports a stream that never proved real, unless it is a piece of the one that was judged last.
    fn report_remnant(&self, demux: &mut Demux, mut stream: Stream) {
        let name = stream.history.latest.stream();
        if stream.history.arrived == 0 || self.judged.is_some_and(|it| it.stream() == name) {
            return;
        }
        let (mut events, mut survived) = (VecDeque::new(), Vec::new());
        stream.finish(&mut events);
        for event in events.into_iter().filter(|_| demux.delivery.is_partial()) {
            match event {
                Event::Data(offset, bytes) => survived.push((offset, bytes)),
                Event::Notice(_) => demux.events.push_back(event),
                _ => {}
            }
        }
        // Its data may go nowhere, so it must not pass for whole.
        let mut report = Box::new(stream.buffer.report);
        if report.is_whole() {
            report.set_cut_short();
        }
        demux.events.push_back(Event::Remnant(Error::Lost(report), survived));
    }
}

/// Whether `segment` begins another transmission than that of `current`.
fn begins_anew(current: &Stream, segment: &Acquisition, stage: &Stage) -> bool {
    // What follows a whole first segment may be another stream that only begins alike.
    current.is_restarted_by(segment, stage)
        || stage.has_data()
            && segment.descriptor.offset == 0
            && current.history.highest_offset > 0
            && current.fit(&segment.descriptor) != Fit::Foreign
}

impl Scope for EachTransmission {
    fn on_segment(&mut self, demux: &mut Demux, segment: &Acquisition, stage: Stage) -> Flow {
        if self.is_leftover(demux, segment) {
            return Continue(());
        }
        if demux.current.as_ref().is_some_and(|current| begins_anew(current, segment, &stage)) {
            self.conclude(demux);
        }
        let (is_closed, (owner, evicted)) =
            (matches!(stage, Stage::Closed(_)), demux.route(segment));
        if let Some(evicted) = evicted {
            self.report_remnant(demux, evicted);
        }
        demux.store(owner, segment, stage);
        if let Owner::Candidate(index) = owner {
            if !demux.candidates[index].is_real {
                return Continue(());
            }
            let next = demux.candidates.remove(index);
            self.conclude(demux);
            self.conclude_candidates(demux, next.history.last_seen);
            demux.current = Some(next);
        }
        demux.settle();
        if is_closed && demux.ends_transmission(segment) {
            self.conclude(demux);
        }
        Continue(())
    }

    fn on_later_version(&mut self, demux: &mut Demux, version: u8, _: BitPosition) -> Flow {
        if demux.heard != Heard::LaterVersion {
            demux.events.push_back(Event::Remnant(Error::LaterVersion { version }, Vec::new()));
        }
        Continue(())
    }

    fn on_idle(&mut self, demux: &mut Demux) -> Flow {
        if demux.is_over() {
            self.conclude(demux);
        } else if demux.current.is_none()
            && let Some(error) = demux.take_unreadable()
        {
            demux.events.push_back(Event::Remnant(error, Vec::new()));
        }
        Continue(())
    }

    fn on_end(&mut self, demux: &mut Demux) -> Flow {
        self.conclude(demux);
        self.conclude_candidates(demux, demux.scanner.input.position());
        self.on_idle(demux)?;
        Break(())
    }
}
