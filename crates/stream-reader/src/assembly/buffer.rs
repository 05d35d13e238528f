//! The reassembly buffer: the segments of one stream that wait, and the data that is settled.

use std::collections::VecDeque;
use std::mem;
use std::ops::Range;

use codes_core::progress::Progress;
use rangemap::RangeSet;
use stream_format::wire::Descriptor;

use super::chain::{Chain, Fit};
use super::history::History;
use super::slot::Slot;
use crate::event::Event;
use crate::report::Report;
use crate::scan::finding::{Acquisition, Content, Stage};

/// Bytes, and their offset in the stream's data.
pub(super) type Stretch = (u64, Vec<u8>);

/// The order in which data leaves a [`Buffer`].
pub(super) trait Reassembly: Send + Sync {
    /// Hands on what is ready, and gives up what has waited for too long.
    fn settle(&mut self, stream: &mut Context);
    /// The sender has gone past the offset `end`, so only a repeat can bring what is missing there.
    fn expire(&mut self, stream: &mut Context, end: u64);
    /// Gives up all that is still missing.
    fn finish(&mut self, stream: &mut Context);
    /// Whether only a repeat could make the stream whole.
    fn has_hole(&self, buffer: &Buffer) -> bool;
    /// Whether the output has ended at a loss.
    fn has_stopped(&self) -> bool;
}

/// What a [`Reassembly`] works on.
pub(super) struct Context<'a> {
    pub(super) history: &'a History,
    pub(super) buffer: &'a mut Buffer,
    pub(super) events: &'a mut VecDeque<Event>,
}

pub(crate) struct Buffer {
    pub(crate) chain: Chain,
    pub(super) slots: Vec<Slot>,
    /// The data that has been handed on or given up, and whether the last segment is among it.
    pub(super) settled: RangeSet<u64>,
    pub(super) has_end: bool,
    /// Set with every new frame or segment.
    pub(crate) has_gained: bool,
    /// Where the input had a segment that seemed to fit, and proved to be of a stream that begins alike.
    pub(crate) rival: Option<Range<u64>>,
    pub(crate) report: Report,
}

impl Buffer {
    pub(super) fn new(descriptor: &Descriptor) -> Self {
        Self {
            chain: Chain::new(descriptor),
            slots: Vec::new(),
            settled: RangeSet::new(),
            has_end: false,
            has_gained: false,
            rival: None,
            report: Report::default(),
        }
    }

    /// The first byte that has neither been handed on nor given up.
    pub(super) fn next_offset(&self) -> u64 {
        self.settled.get(&0).map_or(0, |range| range.end)
    }

    pub(super) fn is_settled(&self, descriptor: &Descriptor) -> bool {
        self.settled.gaps(&(descriptor.offset..descriptor.end())).next().is_none()
            && (self.has_end || !descriptor.last)
    }

    pub(super) fn is_all_settled(&self) -> bool {
        self.has_end && self.next_offset() == self.chain.end()
    }

    pub(super) fn mark_settled(&mut self, data: Range<u64>) {
        if !data.is_empty() {
            self.settled.insert(data);
        }
    }

    pub(super) fn store(&mut self, segment: &Acquisition, stage: Stage, progress: Progress) {
        let descriptor = segment.descriptor;
        if let Stage::Closed(reception) = &stage {
            self.report.add_faults(&reception.faults);
        }
        let index = match self.slots.iter().position(|slot| slot.descriptor == descriptor) {
            Some(index) => index,
            None if self.is_settled(&descriptor) || matches!(stage, Stage::Confirmed) => return,
            None => {
                self.slots.push(Slot::new(descriptor, segment.first.position));
                self.slots.len() - 1
            }
        };
        let slot = &mut self.slots[index];
        let before = slot.rank();
        match stage {
            Stage::Decoded(data) => slot.add_data(data),
            Stage::Closed(reception) => slot.add_reception(*reception, progress),
            Stage::Acquired | Stage::Confirmed => {}
        }
        self.has_gained |= slot.rank() > before;
    }

    /// Settles a whole segment that `is_due`, if there is one, and returns its data.
    pub(super) fn pop_whole(
        &mut self,
        is_due: impl Fn(&Self, &Descriptor) -> bool,
    ) -> Option<Stretch> {
        let index = self.slots.iter().position(|slot| {
            slot.is_whole() && is_due(self, &slot.descriptor) && !self.is_settled(&slot.descriptor)
        })?;
        let (descriptor, data) = (self.slots[index].descriptor, self.slots[index].release()?);
        self.chain.admit(&descriptor);
        self.mark_settled(descriptor.offset..descriptor.end());
        self.has_end |= descriptor.last;
        Some((descriptor.offset, data))
    }

    /// Frees the slots that are done with, and those of segments that start before `offset`.
    pub(super) fn sweep(&mut self, offset: u64) {
        for slot in mem::take(&mut self.slots) {
            match (slot.is_released(), slot.tally) {
                (true, Some(tally)) => self.report.add_segment(tally),
                (false, _)
                    if slot.descriptor.offset < offset || self.is_settled(&slot.descriptor) =>
                {
                    self.note_if_rival(&slot)
                }
                _ => self.slots.push(slot),
            }
        }
    }

    /// The slot of the earliest segment that waits. Of rivals, it is the one of which most came.
    pub(super) fn first_waiting(&self) -> Option<usize> {
        let waiting = self.slots.iter().enumerate().filter(|(_, slot)| !slot.is_released());
        Some(waiting.min_by_key(|(_, slot)| (slot.descriptor.offset, !slot.rank()))?.0)
    }

    /// Gives up a segment, and returns it with the stretches whose frames passed their own checks.
    /// None if that loses nothing: it is of another stream, or has no data.
    pub(super) fn abandon(&mut self, index: usize) -> Option<(Descriptor, Vec<Stretch>)> {
        let slot = self.slots.remove(index);
        self.note_if_rival(&slot);
        let Slot { descriptor, content, tally, evidence, .. } = slot;
        if !self.chain.admit(&descriptor) {
            return None;
        }
        if descriptor.data_len() == 0 {
            self.has_end |= descriptor.last;
            return None;
        }
        if let Some(tally) = tally {
            self.report.add_broken_segment(tally, evidence);
        }
        let salvaged =
            if let Content::Broken(frames) = content { frames.salvage() } else { vec![] };
        Some((descriptor, salvaged))
    }

    fn note_if_rival(&mut self, slot: &Slot) {
        if self.chain.fit(&slot.descriptor) == Fit::Foreign {
            self.rival.get_or_insert(slot.extent());
        }
    }

    /// For a stream that is only told apart from the one being read.
    pub(crate) fn drop_data(&mut self) {
        self.slots.clear();
        self.mark_settled(0..self.chain.end());
        self.chain.thin(&self.settled);
    }
}
