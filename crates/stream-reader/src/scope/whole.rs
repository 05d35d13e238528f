//! One result for the whole input: its first real stream, with all repeats of that.

use std::ops::ControlFlow::Continue;

use super::{Flow, Scope};
use crate::demux::{Demux, Heard, Owner};
use crate::error::Error;
use crate::scan::finding::{Acquisition, Stage};
use crate::scan::position::BitPosition;

#[derive(Default)]
pub(crate) struct WholeInput {
    /// Where the first real stream beside the current one starts.
    second_stream: Option<BitPosition>,
}

impl WholeInput {
    fn note_second_stream(&mut self, start: BitPosition) {
        self.second_stream = Some(self.second_stream.map_or(start, |known| known.min(start)));
    }
}

impl Scope for WholeInput {
    fn on_segment(&mut self, demux: &mut Demux, segment: &Acquisition, stage: Stage) -> Flow {
        let (owner, _) = demux.route(segment);
        demux.store(owner, segment, stage);
        match owner {
            Owner::Current => demux.settle(),
            Owner::Candidate(index) if !demux.candidates[index].is_real => {}
            Owner::Candidate(index) if demux.current.is_some() => {
                demux.candidates[index].buffer.drop_data();
                self.note_second_stream(demux.candidates[index].history.start);
            }
            Owner::Candidate(index) => {
                demux.current = Some(demux.candidates.remove(index));
                demux.settle();
            }
        }
        Continue(())
    }

    fn on_later_version(&mut self, demux: &mut Demux, version: u8, boundary: BitPosition) -> Flow {
        if demux.current.is_none() {
            return demux.fail(Error::LaterVersion { version });
        }
        // One copy alone is a stray.
        if demux.heard == Heard::LaterVersion {
            self.note_second_stream(boundary);
        }
        Continue(())
    }

    fn on_idle(&mut self, _: &mut Demux) -> Flow {
        Continue(())
    }

    fn on_end(&mut self, demux: &mut Demux) -> Flow {
        demux.conclude(self.second_stream)
    }
}
