//! Cutting the input into receptions of segments.
//!
//! A descriptor may be a stray, from another stream or from elsewhere in this one. So a segment that
//! lacks frames is tracked on after another has begun, until that one proves to be real. Closing it
//! too early loses little: if it goes on, that is a new reception, and the two add up.

use std::mem;

use stream_format::jobs::{Jobs, should_offload};
use stream_format::wire::{Descriptor, MAX_WIRE_LEN, Parsed};

use super::faults::Mapping;
use super::finding::{Acquisition, Content, Finding, MAX_STRAY_LEN, Stage, is_real};
use super::input::Input;
use super::position::{BitPosition, Distance, Sighting};
use super::traces::Trace;
use super::tracker::Tracker;
use super::window::Found;

/// The segments that are tracked at one time. Each may search all of the input, so this bounds time.
const MAX_OPEN: usize = 8;
/// A segment's first frames are looked for behind this many strays, for the same reason.
const MAX_STRAYS: usize = 8;
/// Input that no segment has claimed is kept up to the first length, and then cut to the second.
const MAX_WINDOW_LEN: usize = MAX_WIRE_LEN + KEPT_WINDOW_LEN;
const KEPT_WINDOW_LEN: usize = MAX_WIRE_LEN / 2;
/// A descriptor or a frame may start this many bytes before the place at which it is looked for.
const LOOK_BEHIND: usize = 8;
/// Less than one descriptor, so that a step cannot reach far into the next transmission.
const CAREFUL_STEP: usize = 32;
/// From this length on, a segment's frames are collected on another thread.
const LONG_SEGMENT_LEN: usize = 128 << 10;
/// Traces are handed on at the latest when there are so many, which bounds their memory.
const MAX_TRACES: usize = 256;
/// Enough for one window, one segment's frames and one segment's data.
const MAX_SPARE_BUFFERS: usize = 3;

/// What the end of a transmission means to the scanner.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Boundaries {
    /// Nothing. Frames count even if they were moved across it.
    Ignore,
    /// A segment is closed where it ends, and takes no frames from before its start.
    Respect,
    /// The same, and no input is taken from far beyond it. Any other descriptor closes a segment.
    Stop,
}

pub(crate) struct Scanner<'a> {
    pub(crate) input: Input,
    pub(crate) boundaries: Boundaries,
    /// Each finding comes with the window that its job was given, if any.
    pub(crate) jobs: Jobs<'a, (Finding, Vec<u8>)>,
    /// Whether the findings of other threads are waited for, instead of left until more input came.
    waits: bool,
    /// Whether the last segment seen is live or last, so that more input may be long in coming.
    is_urgent: bool,
    buffers: Vec<Vec<u8>>,
    /// No frame that is still wanted lies before this.
    floor: BitPosition,
    /// The receptions closed since the floor last rose.
    strays: usize,
    /// Where the last descriptor ends.
    boundary: BitPosition,
    /// In the order first seen.
    open: Vec<Tracker>,
    traces: Vec<Trace>,
}

impl Scanner<'_> {
    pub(crate) fn new(boundaries: Boundaries) -> Self {
        let mut scanner = Self {
            input: Input::default(),
            boundaries,
            jobs: Jobs::default(),
            waits: false,
            is_urgent: false,
            buffers: Vec::new(),
            floor: BitPosition::default(),
            strays: 0,
            boundary: BitPosition::default(),
            open: Vec::new(),
            traces: Vec::new(),
        };
        scanner.checkpoint(false);
        scanner
    }

    /// Takes the first `count` bytes of the input's buffer.
    pub(crate) fn commit(&mut self, count: usize) {
        self.input.commit(count);
        self.waits = false;
    }

    /// The next finding. None if that takes more input, or there are no more.
    pub(crate) fn poll(&mut self) -> Option<Finding> {
        let (finding, buffer) = loop {
            if let Some(result) = if self.waits { self.jobs.wait() } else { self.jobs.poll() } {
                break result;
            } else if let Some(found) = self.input.next_descriptor() {
                self.accept(found);
            } else if self.input.has_ended {
                self.close_where(self.input.position(), |_| true);
                self.emit_traces();
                break self.jobs.wait()?;
            } else if self.input.room == 0 {
                self.checkpoint(false);
            } else {
                return None;
            }
        };
        self.recycle(buffer);
        Some(finding)
    }

    /// Does what should not wait for more input, which is at hand unless it has run `dry`: hands on
    /// a live or last segment that has enough frames, and frees memory.
    pub(crate) fn checkpoint(&mut self, dry: bool) {
        let (now, stops) = (self.input.position(), self.boundaries == Boundaries::Stop);
        while self.release_one(now).is_some() {}
        if self.boundaries != Boundaries::Ignore {
            // The last copy may be damaged, and the line may carry noise for ever after it.
            self.close_where(now, |open| open.is_released() && now >= open.predicted_end());
        }
        if stops {
            for open in &mut self.open {
                open.stalled = now > open.predicted_end() + Distance::bytes(MAX_STRAY_LEN);
            }
            self.close_where(now, |open| open.stalled);
        }
        if self.open.is_empty() {
            self.emit_traces();
        }
        if self.input.window.len() >= MAX_WINDOW_LEN {
            self.raise_floor(now, now);
            self.floor = now - Distance::bytes(KEPT_WINDOW_LEN);
        }
        self.input.window.release(self.floor - Distance::bytes(LOOK_BEHIND));
        self.input.set_checkpoint(if stops { self.careful_step(now) } else { usize::MAX });
        self.waits = self.is_urgent || stops || dry && self.boundaries != Boundaries::Ignore;
    }

    /// When the line has gone quiet: closes the segments that need no more, or cannot get enough.
    pub(crate) fn quiet(&mut self) {
        let now = self.input.position();
        self.open.iter_mut().for_each(|open| open.stalled = true);
        while let Some(index) = (0..self.open.len()).find(|&index| {
            let needed = self.collect(index, now);
            needed == 0 || needed > self.open[index].frames_to_come(now)
        }) {
            self.close(index, now);
        }
        self.open.iter_mut().for_each(|open| open.stalled = false);
        self.emit_traces();
        self.checkpoint(true);
        self.waits = true;
    }

    pub(crate) fn is_mid_segment(&self) -> bool {
        !self.open.is_empty()
    }

    pub(crate) fn recycle(&mut self, buffer: Vec<u8>) {
        if self.buffers.len() < MAX_SPARE_BUFFERS && buffer.capacity() > 0 {
            self.buffers.push(buffer);
        }
    }

    fn emit(&mut self, finding: Finding) {
        self.jobs.push_done((finding, Vec::new()));
    }

    fn emit_traces(&mut self) {
        if !self.traces.is_empty() {
            let traces = mem::take(&mut self.traces);
            self.emit(Finding::Traces(traces));
        }
    }

    fn accept(&mut self, Found { position, mapping, salt, parsed }: Found) {
        let boundary = self.boundary;
        match parsed {
            Parsed::Copy(descriptor, copy) => {
                self.accept_copy(descriptor, mapping, Sighting { position, copy })
            }
            Parsed::LaterVersion(version) => self.emit(Finding::LaterVersion(version, boundary)),
            Parsed::Trace => self.traces.push(Trace { position, salt, mapping, boundary }),
        }
        if self.traces.len() >= MAX_TRACES {
            self.emit_traces();
        }
        self.input.searched_seven_bits = self.input.searched;
    }

    fn accept_copy(&mut self, descriptor: Descriptor, mapping: Mapping, sighting: Sighting) {
        let now = sighting.end();
        // The next may start a little early, if this one's last bits only seem to be there.
        self.input.searched = now - Distance::bytes(2);
        let is_same = |open: &Tracker| *open.descriptor() == descriptor && open.mapping == mapping;
        // A copy whose number does not rise begins a repeat.
        self.close_where(now, |open| is_same(open) && sighting.copy <= open.latest.copy);
        if self.boundaries == Boundaries::Stop {
            self.close_where(now, |open| !is_same(open));
        }
        for other in self.open.iter_mut().filter(|open| !is_same(open)) {
            other.interrupted_at.get_or_insert(sighting.position);
        }
        let stage = match self.open.iter_mut().find(|open| is_same(open)) {
            Some(open) => {
                let was_real = open.is_real_by_span();
                open.note(sighting);
                (!was_real && open.is_real_by_span()).then_some(Stage::Confirmed)
            }
            None => {
                if self.open.len() == MAX_OPEN {
                    self.close(0, now);
                }
                let start = Acquisition { descriptor, first: sighting, boundary: self.boundary };
                self.open.push(Tracker::new(start, mapping, self.boundaries == Boundaries::Ignore));
                Some(Stage::Acquired)
            }
        };
        (self.boundary, self.is_urgent) = (now, descriptor.live || descriptor.last);

        while let Some(index) = self.find_superseded(now) {
            self.close(index, now);
        }
        let Some(index) = self.open.iter().position(is_same) else { return };
        if let Some(stage) = stage {
            self.emit(Finding::Segment(self.open[index].start, stage));
        }
        if self.open[index].saw_last_copy() && !self.may_gain_after_end(index, now) {
            self.close(index, now);
        }
    }

    /// Whether a segment that has had its last copy should wait for frames that were moved behind it.
    /// Asking that of a long one would keep its work from another thread.
    fn may_gain_after_end(&mut self, index: usize, now: BitPosition) -> bool {
        let open = &self.open[index];
        self.boundaries == Boundaries::Ignore
            && (open.descriptor().last || open.span() < LONG_SEGMENT_LEN)
            && self.collect(index, now) > 0
    }

    /// A segment that is over, now that the descriptor that ends at `now` has been seen of another.
    fn find_superseded(&mut self, now: BitPosition) -> Option<usize> {
        let newest = self.open.iter().position(|open| open.latest.end() == now)?;
        (0..self.open.len()).filter(|&index| index != newest).find(|&index| {
            self.open[newest].is_real_by_span()
                || self.open[index].ends_before(&self.open[newest])
                || self.collect(index, now) == 0
        })
    }

    /// Collects the frames of a segment up to `now`, and returns how many more it needs.
    fn collect(&mut self, index: usize, now: BitPosition) -> usize {
        let view = self.input.window.view().until(now);
        self.open[index].collect(view, self.floor, &mut self.buffers).needed()
    }

    /// Hands on the data of one live or last segment that has enough frames, if there is one.
    fn release_one(&mut self, now: BitPosition) -> Option<()> {
        let (index, data) = (0..self.open.len()).find_map(|index| {
            let descriptor = self.open[index].descriptor();
            if !(descriptor.live || descriptor.last) || self.collect(index, now) > 0 {
                return None;
            }
            Some((index, self.jobs.run_here(|progress| self.open[index].release(progress))?))
        })?;
        let Tracker { start, latest, .. } = self.open[index];
        if !data.is_empty() {
            self.close_where(now, |open| open.latest.position < latest.position);
        }
        self.emit(Finding::Segment(start, Stage::Decoded(data)));
        Some(())
    }

    /// The bytes that can be taken without going far beyond the end of the transmission.
    fn careful_step(&self, now: BitPosition) -> usize {
        let last = self.open.last().filter(|open| open.descriptor().last);
        let left = last.map_or(usize::MAX, |open| (open.predicted_end() - now).covering_bytes());
        left.clamp(1, CAREFUL_STEP)
    }

    fn close_where(&mut self, now: BitPosition, is_over: impl Fn(&Tracker) -> bool) {
        while let Some(index) = self.open.iter().position(&is_over) {
            self.close(index, now);
        }
    }

    fn close(&mut self, index: usize, now: BitPosition) {
        self.emit_traces();
        let tracker = self.open.remove(index);
        let (start, end, floor) = (tracker.start, tracker.latest.end(), self.floor);
        // Its damaged copies may yet show it to be real, and then it ends the stream before it.
        if self.boundaries != Boundaries::Ignore {
            self.close_where(now, |other| other.latest.position < start.first.position);
        }
        let closed = move |reception| Finding::Segment(start, Stage::Closed(Box::new(reception)));
        if should_offload(tracker.span()) && !tracker.is_released() {
            self.close_before(end, now);
            let spare = self.buffers.pop().unwrap_or_default();
            let window = self.input.window.hand_over(self.floor, spare);
            let mut buffers = Vec::from_iter(self.buffers.pop());
            return self.jobs.push(
                window.len().max(start.descriptor.wire_len()),
                move |progress| {
                    let view = window.view().until(now);
                    (
                        closed(tracker.finish(view, floor, &mut buffers, progress)),
                        window.into_buffer(),
                    )
                },
            );
        }
        let view = self.input.window.view().until(now);
        let reception = self.jobs.run_here(|it| tracker.finish(view, floor, &mut self.buffers, it));
        let has_data = matches!(reception.content, Content::Whole(_) | Content::Released)
            && start.descriptor.data_len() > 0;
        self.strays += 1;
        if has_data || is_real(&start.descriptor, reception.arrived) {
            self.close_before(end, now);
        } else if self.strays > MAX_STRAYS {
            self.raise_floor(end, now);
        }
        self.emit(closed(reception));
    }

    /// Moves on from a real segment whose last descriptor ends at `end`. Older ones are over too.
    fn close_before(&mut self, end: BitPosition, now: BitPosition) {
        self.close_where(now, |open| open.latest.position < end);
        self.raise_floor(end, now);
    }

    /// Gives up the input before `end`, once the open segments have taken their frames from it.
    fn raise_floor(&mut self, end: BitPosition, now: BitPosition) {
        for index in 0..self.open.len() {
            if self.open[index].start.first.position < end {
                self.collect(index, now);
            }
        }
        (self.floor, self.strays) = (self.floor.max(end), 0);
    }
}
