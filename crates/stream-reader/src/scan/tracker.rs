//! Following one segment through the input, from its acquisition to its close.

use std::collections::VecDeque;
use std::ops::Range;

use codes_core::progress::Progress;
use stream_format::wire::{Descriptor, Parsed};

use super::collector::Collector;
use super::faults::{LineFault, Mapping};
use super::finding::{Acquisition, Content, MAX_STRAY_LEN, Reception, is_real};
use super::frames::Frames;
use super::position::{BitPosition, Distance, Sighting};
use super::window::View;
use crate::diagnosis::{Evidence, Surroundings};

/// The input in which line faults are looked for. Each byte value comes some hundred times in it.
const SAMPLE_LEN: usize = 64 << 10;
/// A link adds at most one byte in so many. A line fault adds one in 256.
const BYTES_PER_ADDED: usize = 16;
/// Deletions shorten a segment that can be repaired by at most one part in so many of its parity.
const PARITY_PER_DELETED: usize = 8;

/// A segment whose copies of the descriptor are being seen, in rising order.
pub(super) struct Tracker {
    pub(super) start: Acquisition,
    pub(super) mapping: Mapping,
    pub(super) latest: Sighting,
    /// Set when nothing more is expected, so that frames which should have come count as missed.
    pub(super) stalled: bool,
    /// Where the first and the latest copy seen stand in the segment.
    offsets: Range<usize>,
    /// Whether it takes frames from before its copy 0: those that were moved there, but also those of
    /// an earlier transmission.
    looks_back: bool,
    copies_seen: usize,
    /// The first copy seen among the frames. In version 2 the bare data ends before it.
    first_among_frames: Option<Sighting>,
    /// Where a descriptor of some other segment was first seen after the latest copy.
    pub(super) interrupted_at: Option<BitPosition>,
    /// Those among the frames that the collector has not used yet, numbered from the first such copy.
    sightings: VecDeque<Sighting>,
    collector: Option<Collector>,
    /// What became of the data, if it was decoded before the segment was closed.
    early: Option<Content>,
}

impl Tracker {
    pub(super) fn new(start: Acquisition, mapping: Mapping, looks_back: bool) -> Self {
        let mut tracker = Self {
            start,
            mapping,
            latest: start.first,
            stalled: false,
            offsets: start.descriptor.copy_offset(start.first.copy)..0,
            looks_back,
            copies_seen: 0,
            first_among_frames: None,
            interrupted_at: None,
            sightings: VecDeque::new(),
            collector: None,
            early: None,
        };
        tracker.note(start.first);
        tracker
    }

    pub(super) fn descriptor(&self) -> &Descriptor {
        &self.start.descriptor
    }

    pub(super) fn note(&mut self, sighting: Sighting) {
        if let Some(copy) = sighting.copy.checked_sub(self.descriptor().bare_copies()) {
            self.sightings.push_back(Sighting { copy, ..sighting });
            self.first_among_frames.get_or_insert(sighting);
        }
        (self.latest, self.interrupted_at) = (sighting, None);
        self.offsets.end = self.descriptor().copy_offset(sighting.copy);
        self.copies_seen += 1;
    }

    /// The bytes from the first copy seen to the latest, without any that the link added.
    pub(super) fn span(&self) -> usize {
        self.offsets.len().min((self.latest.position - self.start.first.position).whole_bytes())
    }

    pub(super) fn is_real_by_span(&self) -> bool {
        is_real(self.descriptor(), self.span())
    }

    pub(super) fn is_released(&self) -> bool {
        self.early.is_some()
    }

    pub(super) fn saw_last_copy(&self) -> bool {
        self.latest.copy + 1 == self.descriptor().copies()
    }

    pub(super) fn predicted_end(&self) -> BitPosition {
        self.latest.position + Distance::bytes(self.descriptor().wire_len() - self.offsets.end)
    }

    /// Whether `next` is the segment after this one, and was seen no earlier than this should end.
    pub(super) fn ends_before(&self, next: &Self) -> bool {
        let layout = self.descriptor().layout;
        let slack = Distance::bytes(layout.parity_frames * layout.frame_len() / PARITY_PER_DELETED);
        next.descriptor().follows(self.descriptor())
            && next.latest.position >= self.predicted_end() - slack
    }

    /// Takes the frames in `view` from `floor` on. A later call goes on from there.
    pub(super) fn collect(
        &mut self,
        view: View,
        floor: BitPosition,
        buffers: &mut Vec<Vec<u8>>,
    ) -> &mut Frames {
        let Acquisition { descriptor, first, .. } = &self.start;
        let from = if first.copy == 0 && !self.looks_back { first.position } else { floor };
        let new = || Collector::new(descriptor, from, buffers.pop().unwrap_or_default());
        let collector = self.collector.get_or_insert_with(new);
        let view = view.mapped(self.mapping);
        if let Some(bare) = &mut collector.frames.bare {
            let end = self.first_among_frames.map_or(view.end(), |sighting| sighting.end());
            bare.take(descriptor, *first, view.until(end), floor);
            // Searching the data for frames would take longer than repairing it.
            let Some(Sighting { position, copy }) = self.first_among_frames else {
                return &mut collector.frames;
            };
            let before = descriptor.copy_offset(copy) - descriptor.frames_offset();
            let slack = if before == 0 { 0 } else { before / BYTES_PER_ADDED + MAX_STRAY_LEN };
            collector.skip_to(position - Distance::bytes(before + slack));
        }
        collector.feed(view, &mut self.sightings);
        &mut collector.frames
    }

    /// The data, the first time that there are enough frames for it.
    pub(super) fn release(&mut self, progress: Progress) -> Option<Vec<u8>> {
        let frames = &mut self.collector.as_mut()?.frames;
        if self.early.is_some() || !frames.is_enough() {
            return None;
        }
        let data = frames.decode(progress);
        self.early = Some(if data.is_some() { Content::Released } else { Content::Spoiled });
        data
    }

    /// The frames that the sender had yet to send at `now`.
    pub(super) fn frames_to_come(&self, now: BitPosition) -> usize {
        let (layout, key) = (self.descriptor().layout, self.descriptor().key());
        let found = self.collector.as_ref().map_or(&[][..], |collector| collector.frames.found());
        let passed = found.iter().rposition(Option::is_some).map_or(0, |index| index + 1);
        let copy = self.latest.copy.saturating_sub(self.descriptor().bare_copies());
        let left = layout.frames() - passed.max(layout.frames_before(key, copy));
        let room = (self.predicted_end() - now).whole_bytes().div_ceil(layout.frame_len());
        if self.stalled { left.min(room) } else { left }
    }

    /// Closes the segment, given the input in `view`. If it lacks frames and the input shows a fault that
    /// adds bytes, it is read again without them.
    pub(super) fn finish(
        self,
        view: View,
        floor: BitPosition,
        buffers: &mut Vec<Vec<u8>>,
        progress: Progress,
    ) -> Reception {
        let (start, mapping, stalled) = (self.start, self.mapping, self.stalled);
        let extent = self.extent(view, floor);
        let mut best = self.finish_as_is(view, floor, buffers, progress);
        if matches!(best.content, Content::Whole(_) | Content::Released) {
            return best;
        }
        let input = view.between(extent.start, extent.end);
        let around_first = view.between(
            extent.start.max(start.first.position - Distance::bytes(SAMPLE_LEN / 2)),
            extent.end,
        );
        for fault in LineFault::suspects(&around_first[..around_first.len().min(SAMPLE_LEN)]) {
            let mut undone = fault.undo(input);
            // A frame is read with one byte to spare.
            undone.push(0);
            let view = View::new(&undone, extent.start.byte());
            let Some(again) = Self::find(&start, mapping, view) else { continue };
            let mut reception =
                Self { stalled, ..again }.finish_as_is(view, view.start(), buffers, progress);
            if matches!(reception.content, Content::Whole(_))
                || reception.tally.found > best.tally.found
            {
                reception.faults.push(fault);
                reception.latest.position = best.latest.position;
                best = reception;
            }
        }
        best
    }

    /// The input that the segment can have taken up.
    fn extent(&self, view: View, floor: BitPosition) -> Range<BitPosition> {
        let (first, before) = (self.start.first, self.offsets.start);
        let after = (self.predicted_end() - self.latest.position).whole_bytes();
        let from = first.position - Distance::bytes(before + before / BYTES_PER_ADDED);
        let end = self.latest.position + Distance::bytes(after + after / BYTES_PER_ADDED);
        from.max(floor.min(first.position)).max(view.start())..end.min(view.end())
    }

    /// The same segment in other input.
    fn find(start: &Acquisition, mapping: Mapping, view: View) -> Option<Self> {
        let (mut searched, mut tracker) = (view.start(), None::<Self>);
        while let Some(found) = view.next_descriptor(&mut searched) {
            let Parsed::Copy(descriptor, copy) = found.parsed else { continue };
            let sighting = Sighting { position: found.position, copy };
            match &mut tracker {
                _ if descriptor != start.descriptor => {}
                None => {
                    tracker =
                        Some(Self::new(Acquisition { first: sighting, ..*start }, mapping, false))
                }
                Some(tracker) if copy > tracker.latest.copy => tracker.note(sighting),
                Some(_) => {}
            }
        }
        tracker
    }

    /// About how many bytes of bare data came that do not lie between two copies. They look like
    /// noise, so this counts the input up to the nearest descriptor of another segment.
    fn bare_outside_span(&self, now: BitPosition, frames_found: usize) -> usize {
        let Acquisition { descriptor, first, boundary } = self.start;
        let distance = if self.first_among_frames.is_none() {
            self.interrupted_at.unwrap_or(now) - self.latest.end()
        } else if first.copy >= descriptor.leading_copies()
            && 2 * frames_found >= descriptor.layout.frames()
        {
            first.position - boundary
        } else {
            Distance::bytes(0)
        };
        distance.whole_bytes().min(descriptor.bare_len)
    }

    /// Where the segment should stand in `view`, by the copies that were seen.
    fn surroundings<'a>(&self, view: View<'a>) -> Surroundings<'a> {
        let Acquisition { first, boundary, .. } = self.start;
        Surroundings {
            view,
            mapping: self.mapping,
            expected: first.position - Distance::bytes(self.offsets.start)..self.predicted_end(),
            available: boundary.min(first.position)..self.interrupted_at.unwrap_or(view.end()),
            copies: first.copy..=self.latest.copy,
            copies_seen: self.copies_seen,
        }
    }

    fn finish_as_is(
        mut self,
        view: View,
        floor: BitPosition,
        buffers: &mut Vec<Vec<u8>>,
        progress: Progress,
    ) -> Reception {
        let descriptor = *self.descriptor();
        let found = self.collect(view, floor, buffers).tally().found as usize;
        let frames_to_come = self.frames_to_come(view.end());
        let arrived = self.span().max(found * descriptor.layout.frame_len())
            + self.bare_outside_span(view.end(), found);
        let surroundings = self.surroundings(view);
        let mut frames = self.collector.expect("collecting made one").frames;
        let mut evidence = None;
        let decoded = self.early.or_else(|| {
            frames
                .is_enough()
                .then(|| frames.decode(progress).map_or(Content::Spoiled, Content::Whole))
        });
        let tally = frames.tally();
        // With its sketch, a segment can still gain from a repeat of its data.
        let content = match decoded
            .filter(|content| !(matches!(content, Content::Spoiled) && frames.has_sketch()))
        {
            Some(content) => content,
            None if descriptor.data_len() == 0 => Content::Whole(Vec::new()),
            None => {
                evidence = Evidence::new(&descriptor, frames.found(), &surroundings).map(Box::new);
                Content::Broken(Box::new(frames))
            }
        };
        let faults = Vec::from_iter(self.mapping.inverted.then_some(LineFault::Inverted));
        Reception { content, tally, latest: self.latest, arrived, frames_to_come, faults, evidence }
    }
}
