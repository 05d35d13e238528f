//! One result for the first transmission. What follows it is left for another reader.

use std::ops::ControlFlow::Continue;

use super::{Flow, Scope};
use crate::demux::{Demux, Owner};
use crate::error::Error;
use crate::report::Report;
use crate::scan::finding::{Acquisition, Stage};
use crate::scan::position::BitPosition;

pub(crate) struct FirstTransmission;

impl Scope for FirstTransmission {
    fn on_segment(&mut self, demux: &mut Demux, segment: &Acquisition, stage: Stage) -> Flow {
        if demux.current.as_ref().is_some_and(|current| current.is_restarted_by(segment, &stage)) {
            return demux.conclude(None);
        }
        let (is_closed, (owner, _)) = (matches!(stage, Stage::Closed(_)), demux.route(segment));
        if owner != Owner::Current && demux.current.is_some() {
            return demux.conclude(None);
        }
        demux.store(owner, segment, stage);
        if let Owner::Candidate(index) = owner {
            // One that is heard from its start counts at once. If it breaks off early, the next must
            // not take its place.
            if !demux.candidates[index].is_real && demux.candidates[index].history.joined_late {
                return Continue(());
            }
            demux.current = Some(demux.candidates.remove(index));
        }
        demux.settle();
        if is_closed && demux.ends_transmission(segment) {
            return demux.conclude(None);
        }
        demux.expire(false);
        Continue(())
    }

    fn on_later_version(&mut self, demux: &mut Demux, version: u8, _: BitPosition) -> Flow {
        match demux.current {
            Some(_) => demux.conclude(None),
            None => demux.fail(Error::LaterVersion { version }),
        }
    }

    fn on_idle(&mut self, demux: &mut Demux) -> Flow {
        if demux.current.is_some() {
            return if demux.is_over() { demux.conclude(None) } else { Continue(()) };
        }
        match demux.take_unreadable() {
            Some(Error::SevenBits) => demux.fail(Error::SevenBits),
            Some(_) => demux.fail(Error::Lost(Box::new(Report::of_nothing()))),
            None => Continue(()),
        }
    }

    fn on_end(&mut self, demux: &mut Demux) -> Flow {
        demux.conclude(None)
    }
}
