//! Copies of descriptors that are too damaged to read. Their salts still tell whose they are, so
//! those that no segment claims show that some stream arrived beyond all reading.

use std::collections::{HashSet, VecDeque};
use std::ops::Range;

use stream_format::wire::Descriptor;

use super::faults::Mapping;
use super::position::BitPosition;

/// These bound the memory of traces, and the time to claim them.
const MAX_KEPT: usize = 1024;
const MAX_CLAIMANTS: usize = 64;

#[derive(Clone, Copy)]
pub(crate) struct Trace {
    pub(crate) position: BitPosition,
    pub(crate) salt: u32,
    pub(crate) mapping: Mapping,
    /// Where the last undamaged descriptor before it ends.
    pub(crate) boundary: BitPosition,
}

/// The traces that no segment has claimed, in order.
#[derive(Default)]
pub(crate) struct Traces {
    unclaimed: Vec<Trace>,
    /// The segments of one stream that claimed last. More of their copies may have come since.
    claimants: VecDeque<Descriptor>,
}

impl Traces {
    pub(crate) fn is_full(&self) -> bool {
        self.unclaimed.len() >= MAX_KEPT
    }

    pub(crate) fn extend(&mut self, traces: Vec<Trace>) {
        self.unclaimed.extend(traces);
        self.remove(self.claimants.back().copied());
        // The oldest may be all that is left of some stream. The newest are most likely claimed.
        if self.unclaimed.len() > MAX_KEPT {
            self.unclaimed.drain(MAX_KEPT / 2..self.unclaimed.len() - MAX_KEPT / 2);
        }
    }

    /// Removes the copies of `descriptor`, and says from where to where they stood.
    pub(crate) fn claim(&mut self, descriptor: &Descriptor) -> Option<Range<BitPosition>> {
        let is_other =
            self.claimants.back().is_some_and(|last| last.stream() != descriptor.stream());
        if is_other {
            self.claim_again();
            self.claimants.clear();
        } else if self.claimants.len() == MAX_CLAIMANTS {
            self.claimants.pop_front();
        }
        self.claimants.push_back(*descriptor);
        self.remove(Some(*descriptor))
    }

    /// Removes what a ruined repeat has left of the latest segments.
    fn claim_again(&mut self) {
        for index in 0..self.claimants.len() {
            self.remove(Some(self.claimants[index]));
        }
    }

    fn remove(&mut self, descriptor: Option<Descriptor>) -> Option<Range<BitPosition>> {
        let salts: HashSet<u32> =
            descriptor.filter(|_| !self.unclaimed.is_empty())?.salts().collect();
        extent(self.unclaimed.extract_if(.., |trace| salts.contains(&trace.salt)))
    }

    /// Removes those before `end`. If they show a stream, says which bytes hold them.
    ///
    /// One alone shows nothing: about one true mark in 10^5, read at a wrong bit or in a wrong way,
    /// passes for a trace. It takes two with no readable descriptor between them.
    pub(crate) fn take_before(&mut self, end: BitPosition) -> Option<Range<u64>> {
        self.claim_again();
        let count = self.unclaimed.partition_point(|trace| trace.position < end);
        let taken: Vec<_> = self.unclaimed.drain(..count).collect();
        let runs = taken.chunk_by(|a, b| (a.boundary, a.mapping) == (b.boundary, b.mapping));
        let found = extent(runs.filter(|run| run.len() >= 2).flatten().copied())?;
        Some(found.start.byte().count()..found.end.byte().count() + 1)
    }
}

fn extent(mut traces: impl Iterator<Item = Trace>) -> Option<Range<BitPosition>> {
    let first = traces.next()?;
    Some(first.position..traces.last().unwrap_or(first).position)
}
