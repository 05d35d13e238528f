//! Where in the input a stream was heard, and how much of it.

use std::ops::Range;

use stream_format::wire::{DESCRIPTOR_LEN, Descriptor};

use crate::scan::finding::{Acquisition, Stage};
use crate::scan::position::BitPosition;

/// No output reaches further than this beyond the input, so a forged offset cannot fill a disk.
const MAX_FILL: u64 = 1 << 32;

pub(crate) struct History {
    /// The segment seen last, and its copy.
    pub(crate) latest: Descriptor,
    pub(crate) latest_copy: usize,
    /// Where the descriptor before the stream ends, and the one before its latest repeat.
    pub(crate) start: BitPosition,
    pub(crate) restart: Option<BitPosition>,
    /// Where its first and its latest segment were acquired.
    pub(crate) first_seen: BitPosition,
    pub(crate) last_seen: BitPosition,
    /// The highest offset of a segment seen.
    pub(crate) highest_offset: u64,
    pub(crate) joined_late: bool,
    /// About how many of its bytes came in segments that are closed.
    pub(crate) arrived: usize,
}

impl History {
    pub(super) fn new(
        &Acquisition { descriptor, first, .. }: &Acquisition,
        start: BitPosition,
    ) -> Self {
        Self {
            latest: descriptor,
            latest_copy: 0,
            start,
            restart: None,
            first_seen: first.position,
            last_seen: first.position,
            highest_offset: descriptor.offset,
            // Copy 0 alone may just have been damaged.
            joined_late: descriptor.offset > 0 || first.copy > 1,
            arrived: 0,
        }
    }

    pub(super) fn note(&mut self, segment: &Acquisition, stage: &Stage) {
        let mut copy = segment.first.copy;
        if let Stage::Closed(reception) = stage {
            self.arrived = self.arrived.saturating_add(reception.arrived.max(DESCRIPTOR_LEN));
            copy = reception.latest.copy;
        }
        if self.goes_back(segment) {
            self.restart = Some(segment.boundary);
        }
        if segment.first.position >= self.last_seen {
            (self.latest, self.latest_copy) = (segment.descriptor, copy);
            self.last_seen = segment.first.position;
        }
        self.highest_offset = self.highest_offset.max(segment.descriptor.offset);
    }

    /// Whether `segment` is new, and lies no later in the stream than what was seen last.
    pub(super) fn goes_back(&self, segment: &Acquisition) -> bool {
        segment.first.position > self.last_seen
            && (segment.descriptor.offset, segment.first.copy)
                <= (self.latest.offset, self.latest_copy)
    }

    /// About which bytes of the input it took up, once a segment of it is closed.
    pub(crate) fn extent(&self) -> Option<Range<u64>> {
        let start = self.first_seen.byte().count();
        (self.arrived > 0).then(|| start..start + self.arrived as u64)
    }

    /// The highest offset, and the most zeros, that the input so far justifies.
    pub(super) fn output_limit(&self) -> u64 {
        self.last_seen.byte().count() + MAX_FILL
    }
}
