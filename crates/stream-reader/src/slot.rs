//! A segment that waits: for its turn, or for more frames.

use std::ops::Range;

use super::diagnosis::Evidence;
use super::pass::{Content, Passage};
use super::position::BitPosition;
use super::report::Tally;
use stream_format::wire::{DESCRIPTOR_LEN, Descriptor};

/// What all passes of one segment have brought.
pub(super) struct Slot {
    pub(super) descriptor: Descriptor,
    /// `Released` once the data is gone from here.
    pub(super) content: Content,
    /// None while the pass that gave the data is still open.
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

    /// About which bytes of the input its first pass took up.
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

    /// Whether the rest of its latest pass could still bring enough frames.
    pub(super) fn has_hope(&self) -> bool {
        matches!(&self.content, Content::Broken(frames) if (1..=self.frames_to_come).contains(&frames.lacking()))
    }

    /// A rank among rivals, which rises with every gain.
    pub(super) fn worth(&self) -> u64 {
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

    pub(super) fn add_data(&mut self, data: Vec<u8>) {
        if !self.is_whole() && !self.is_released() {
            (self.content, self.tally) = (Content::Whole(data), None);
            self.arrived = self.descriptor.wire_len();
        }
    }

    pub(super) fn add_passage(&mut self, passage: Passage) {
        self.arrived = self.arrived.max(passage.arrived);
        self.frames_to_come = passage.frames_to_come;
        if passage.tally.found >= self.worth() / 2 {
            self.evidence = passage.evidence.or(self.evidence.take());
        }
        match (&mut self.content, passage.content) {
            (Content::Whole(_) | Content::Released, _) => {
                self.tally.get_or_insert(passage.tally);
            }
            (Content::Broken(frames), Content::Broken(more)) => {
                frames.merge(&more);
                let is_enough = frames.is_enough();
                let data = if is_enough { frames.decode() } else { None };
                self.tally = Some(frames.tally());
                if data.is_some() || is_enough && !frames.has_sketch() {
                    self.content = data.map_or(Content::Spoiled, Content::Whole);
                }
            }
            // Released data that is not here went to an earlier transmission.
            (Content::Broken(_), Content::Spoiled | Content::Released) => {}
            (Content::Spoiled, Content::Released) => self.tally = Some(passage.tally),
            (_, content) => (self.content, self.tally) = (content, Some(passage.tally)),
        }
    }
}
