//! One passage of one segment through the input. A segment that is sent twice makes two.

use std::collections::VecDeque;
use std::ops::Range;

use super::collector::{Collector, Sighting};
use super::diagnosis::{Evidence, Surroundings};
use super::faults::{LineFault, Mapping};
use super::frames::Frames;
use super::position::{BitPosition, Distance};
use super::report::Tally;
use super::window::View;
use stream_format::wire::{Descriptor, Parsed};

/// The longest stretch of some other stream that counts as noise.
pub(super) const MAX_STRAY_LEN: usize = 32 << 10;
/// The input in which line faults are looked for.
const SAMPLE_LEN: usize = 64 << 10;

/// Whether `arrived` bytes of a segment are a real part of a stream, and not a stray stretch.
pub(super) fn is_real(descriptor: &Descriptor, arrived: usize) -> bool {
    let only_marks_the_end = descriptor.data_len() == 0 && descriptor.offset > 0;
    arrived > MAX_STRAY_LEN || !only_marks_the_end && 4 * arrived >= descriptor.wire_len()
}

/// How a pass began.
#[derive(Clone, Copy)]
pub(super) struct Opening {
    pub(super) descriptor: Descriptor,
    pub(super) first: Sighting,
    /// Where the last descriptor before it ends.
    pub(super) boundary: BitPosition,
}

pub(super) enum Content {
    /// The data, which has its hash.
    Whole(Vec<u8>),
    /// The data was handed on before the pass was over.
    Released,
    Broken(Box<Frames>),
    /// Enough frames, but data without its hash.
    Spoiled,
}

/// What a pass brought.
pub(super) struct Passage {
    pub(super) content: Content,
    pub(super) tally: Tally,
    pub(super) latest: Sighting,
    /// About how many of the segment's bytes came, damaged or not.
    pub(super) arrived: usize,
    /// The frames that the sender had yet to send.
    pub(super) frames_to_come: usize,
    pub(super) faults: Vec<LineFault>,
    pub(super) evidence: Option<Box<Evidence>>,
}

/// A segment whose copies of the descriptor are being seen, in rising order.
pub(super) struct Pass {
    pub(super) opening: Opening,
    pub(super) mapping: Mapping,
    pub(super) latest: Sighting,
    /// Set when nothing more is expected, so that frames which should have come count as missed.
    pub(super) stalled: bool,
    /// Where the first and the latest copy seen stand in the segment.
    offsets: Range<usize>,
    looks_back: bool,
    copies_seen: usize,
    /// The first copy seen among the frames. In version 2 the bare data ends before it.
    first_among_frames: Option<Sighting>,
    /// Where a descriptor of some other segment was first seen after the latest copy.
    pub(super) interrupted_at: Option<BitPosition>,
    /// Those among the frames that the collector has not used yet, numbered from the first such copy.
    sightings: VecDeque<Sighting>,
    collector: Option<Collector>,
    /// What became of the data, if it was decoded before the pass was over.
    early: Option<Content>,
}

impl Pass {
    pub(super) fn new(opening: Opening, mapping: Mapping) -> Self {
        let mut pass = Self {
            opening,
            mapping,
            latest: opening.first,
            stalled: false,
            offsets: opening.descriptor.copy_offset(opening.first.copy)..0,
            looks_back: false,
            copies_seen: 0,
            first_among_frames: None,
            interrupted_at: None,
            sightings: VecDeque::new(),
            collector: None,
            early: None,
        };
        pass.note(opening.first);
        pass
    }

    /// Lets it take frames from before its copy 0: those that were moved there, but also those of an
    /// earlier transmission.
    pub(super) fn looking_back(self, looks_back: bool) -> Self {
        Self { looks_back, ..self }
    }

    pub(super) fn descriptor(&self) -> &Descriptor {
        &self.opening.descriptor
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
        self.offsets.len().min((self.latest.position - self.opening.first.position).whole_bytes())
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
        // Deletions may have shortened it, by up to an eighth of its parity.
        let slack = Distance::bytes(layout.parity_frames * layout.frame_len() / 8);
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
        let Opening { descriptor, first, .. } = &self.opening;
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
            let slack = if before == 0 { 0 } else { before / 16 + MAX_STRAY_LEN };
            collector.skip_to(position - Distance::bytes(before + slack));
        }
        collector.feed(view, &mut self.sightings);
        &mut collector.frames
    }

    /// The data, the first time that there are enough frames for it.
    pub(super) fn release(&mut self) -> Option<Vec<u8>> {
        let frames = &mut self.collector.as_mut()?.frames;
        if self.early.is_some() || !frames.is_enough() {
            return None;
        }
        let data = frames.decode();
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

    /// Ends the pass, given the input in `view`. If it lacks frames and the input shows a fault that
    /// adds bytes, it is read again without them.
    pub(super) fn finish(
        self,
        view: View,
        floor: BitPosition,
        buffers: &mut Vec<Vec<u8>>,
    ) -> Passage {
        let (opening, mapping, stalled) = (self.opening, self.mapping, self.stalled);
        let extent = self.extent(view, floor);
        let mut best = self.finish_as_is(view, floor, buffers);
        if matches!(best.content, Content::Whole(_) | Content::Released) {
            return best;
        }
        let input = view.between(extent.start, extent.end);
        let around_first = view.between(
            extent.start.max(opening.first.position - Distance::bytes(SAMPLE_LEN / 2)),
            extent.end,
        );
        for fault in LineFault::suspects(&around_first[..around_first.len().min(SAMPLE_LEN)]) {
            let mut undone = fault.undo(input);
            // A frame is read with one byte to spare.
            undone.push(0);
            let view = View::new(&undone, extent.start.byte());
            let Some(again) = Self::find(&opening, mapping, view) else { continue };
            let mut passage = Self { stalled, ..again }.finish_as_is(view, view.start(), buffers);
            if matches!(passage.content, Content::Whole(_))
                || passage.tally.found > best.tally.found
            {
                passage.faults.push(fault);
                passage.latest.position = best.latest.position;
                best = passage;
            }
        }
        best
    }

    /// The input that the segment can have taken up, if the link added under one byte in 16.
    fn extent(&self, view: View, floor: BitPosition) -> Range<BitPosition> {
        let (first, before) = (self.opening.first, self.offsets.start);
        let after = (self.predicted_end() - self.latest.position).whole_bytes();
        let start = first.position - Distance::bytes(before + before / 16);
        let end = self.latest.position + Distance::bytes(after + after / 16);
        start.max(floor.min(first.position)).max(view.start())..end.min(view.end())
    }

    /// The same pass in other input.
    fn find(opening: &Opening, mapping: Mapping, view: View) -> Option<Self> {
        let (mut searched, mut pass) = (view.start(), None::<Self>);
        while let Some(found) = view.next_descriptor(&mut searched) {
            let Parsed::Copy(descriptor, copy) = found.parsed else { continue };
            let sighting = Sighting { position: found.position, copy };
            match &mut pass {
                _ if descriptor != opening.descriptor => {}
                None => pass = Some(Self::new(Opening { first: sighting, ..*opening }, mapping)),
                Some(pass) if copy > pass.latest.copy => pass.note(sighting),
                Some(_) => {}
            }
        }
        pass
    }

    /// About how many bytes of bare data came that do not lie between two copies. They look like
    /// noise, so this counts the input up to the nearest descriptor of another segment.
    fn bare_outside_span(&self, now: BitPosition, frames_found: usize) -> usize {
        let Opening { descriptor, first, boundary } = self.opening;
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
        let Opening { first, boundary, .. } = self.opening;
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
    ) -> Passage {
        let descriptor = *self.descriptor();
        let found = self.collect(view, floor, buffers).tally().found as usize;
        let frames_to_come = self.frames_to_come(view.end());
        let arrived = self.span().max(found * descriptor.layout.frame_len())
            + self.bare_outside_span(view.end(), found);
        let surroundings = self.surroundings(view);
        let mut frames = self.collector.expect("collecting made one").frames;
        let mut evidence = None;
        let decoded = self.early.or_else(|| {
            frames.is_enough().then(|| frames.decode().map_or(Content::Spoiled, Content::Whole))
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
        Passage { content, tally, latest: self.latest, arrived, frames_to_come, faults, evidence }
    }
}
