//! A segment that waits: for its turn, or for more frames.

use std::mem;
use std::ops::Range;

use codes_core::progress::Progress;
use stream_format::wire::{DESCRIPTOR_LEN, Descriptor};

use crate::diagnosis::Evidence;
use crate::scan::finding::{Content, Reception};
use crate::scan::position::BitPosition;
use crate::scan::tally::Tally;

/// What all receptions of one segment have brought.
pub(super) struct Slot {
    pub(super) descriptor: Descriptor,
    /// `Released` once the data is gone from here.
    pub(super) content: Content,
    /// None while the reception that gave the data is still open.
    pub(super) tally: Option<Tally>,
    pub(super) evidence: Option<Box<Evidence>>,
    first_seen: BitPosition,
    pub(super) arrived: usize,
    frames_to_come: usize,
}

impl Slot {
    pub(super) fn new(descriptor: Descriptor, first_seen: BitPosition) -> Self {
        Self {
            descriptor,
            content: Content::Spoiled,
            tally: None,
            evidence: None,
            first_seen,
            arrived: 0,
            frames_to_come: 0,
        }
    }

    /// About which bytes of the input its first reception took up.
    pub(super) fn extent(&self) -> Range<u64> {
        let start = self.first_seen.byte().count();
        start..start + self.arrived.max(DESCRIPTOR_LEN) as u64
    }

    pub(super) fn is_whole(&self) -> bool {
        matches!(self.content, Content::Whole(_))
    }

    pub(super) fn is_released(&self) -> bool {
        matches!(self.content, Content::Released)
    }

    /// Whether the rest of its latest reception could still bring enough frames.
    pub(super) fn can_complete(&self) -> bool {
        matches!(&self.content, Content::Broken(frames) if (1..=self.frames_to_come).contains(&frames.needed()))
    }

    /// A rank among rivals, which rises with every gain.
    pub(super) fn rank(&self) -> u64 {
        match self.content {
            Content::Whole(_) | Content::Released => u64::MAX,
            Content::Broken(_) | Content::Spoiled => self.tally.map_or(0, |tally| tally.found),
        }
    }

    /// The bytes of memory held.
    pub(super) fn size(&self) -> usize {
        match &self.content {
            Content::Whole(data) => data.capacity(),
            Content::Broken(frames) => frames.size(),
            Content::Released | Content::Spoiled => 0,
        }
    }

    /// Takes the data out, if it is whole.
    pub(super) fn release(&mut self) -> Option<Vec<u8>> {
        let Content::Whole(data) = &mut self.content else { return None };
        let data = mem::take(data);
        self.content = Content::Released;
        Some(data)
    }

    pub(super) fn add_data(&mut self, data: Vec<u8>) {
        if !self.is_whole() && !self.is_released() {
            (self.content, self.tally) = (Content::Whole(data), None);
            self.arrived = self.descriptor.wire_len();
        }
    }

    pub(super) fn add_reception(&mut self, reception: Reception, progress: Progress) {
        self.arrived = self.arrived.max(reception.arrived);
        self.frames_to_come = reception.frames_to_come;
        // A scrap of a repeat tells less of the link than what came before.
        if reception.tally.found >= self.rank() / 2 {
            self.evidence = reception.evidence.or(self.evidence.take());
        }
        match (&mut self.content, reception.content) {
            (Content::Whole(_) | Content::Released, _) => {
                self.tally.get_or_insert(reception.tally);
            }
            (Content::Broken(frames), Content::Broken(more)) => {
                frames.merge(&more);
                let is_enough = frames.is_enough();
                let data = if is_enough { frames.decode(progress) } else { None };
                self.tally = Some(frames.tally());
                if data.is_some() || is_enough && !frames.has_sketch() {
                    self.content = data.map_or(Content::Spoiled, Content::Whole);
                }
            }
            // Released data that is not here went to an earlier transmission.
            (Content::Broken(_), Content::Spoiled | Content::Released) => {}
            (Content::Spoiled, Content::Released) => self.tally = Some(reception.tally),
            (_, content) => (self.content, self.tally) = (content, Some(reception.tally)),
        }
    }
}
