//! Cutting the input into passes of segments, whichever streams they belong to.
//!
//! A descriptor may be a stray, from another stream or from elsewhere in this one. So a pass that
//! lacks frames stays open after another has begun, until that one proves to be real. Closing a
//! pass too early loses little: if its segment goes on, that is a new pass, and the two add up.

use super::collector::Sighting;
use super::faults::Mapping;
use super::pass::{Content, MAX_STRAY_LEN, Opening, Pass, Passage, is_real};
use super::position::{BitPosition, Distance};
use super::traces::Trace;
use super::window::{Found, Window};
use stream_format::jobs::{Jobs, worth_a_thread};
use stream_format::wire::{
    Descriptor, MAX_WIRE_LEN, Parsed, may_start_envelope, may_start_in_seven_bits,
};

const MAX_OPEN: usize = 8;
/// A pass may look for its first frames behind this many strays.
const MAX_STRAYS: usize = 8;
/// Input that no segment has claimed is kept up to the first length, and then cut to the second.
const MAX_WINDOW_LEN: usize = MAX_WIRE_LEN + KEPT_WINDOW_LEN;
const KEPT_WINDOW_LEN: usize = MAX_WIRE_LEN / 2;
/// A read that must not take bytes of the next transmission asks for less than one descriptor.
const CAREFUL_READ: usize = 32;
const LONG_PASS_LEN: usize = 128 << 10;
/// Long enough for two copies of any usual descriptor.
const SEVEN_BIT_SAMPLE_LEN: usize = 4 << 20;
const MAX_TRACES: usize = 256;

/// How much of the input one result stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    Input,
    FirstTransmission,
    EachTransmission,
}

/// What is learnt of a pass, in this order.
pub(super) enum News {
    Opened,
    /// So much of it has come that it is no stray.
    Real,
    /// The data of a live or last segment, as soon as there are enough frames.
    Data(Vec<u8>),
    Closed(Box<Passage>),
}

pub(super) enum Event {
    Pass(Opening, News),
    /// Copies of descriptors that are too damaged to read.
    Traces(Vec<Trace>),
    LaterVersion {
        version: u8,
        boundary: BitPosition,
    },
}

pub(super) struct Scanner {
    pub(super) window: Window,
    pub(super) scope: Scope,
    /// Each event comes with the window that its job was given, if any.
    jobs: Jobs<'static, (Event, Vec<u8>)>,
    /// A few buffers to use again.
    buffers: Vec<Vec<u8>>,
    /// How far the input has been searched for descriptors, and for seven-bit ones.
    searched: BitPosition,
    searched_seven_bits: BitPosition,
    /// No frame that is still wanted lies before this.
    floor: BitPosition,
    /// The passes closed since the floor last rose.
    strays: usize,
    /// Where the last descriptor ends.
    boundary: BitPosition,
    /// In the order first seen.
    open: Vec<Pass>,
    traces: Vec<Trace>,
    /// Whether the last segment seen should not wait for more input.
    urgent: bool,
}

impl Scanner {
    pub(super) fn new() -> Self {
        let start = BitPosition::default();
        Self {
            window: Window::default(),
            scope: Scope::Input,
            jobs: Jobs::default(),
            buffers: Vec::new(),
            searched: start,
            searched_seven_bits: start,
            floor: start,
            strays: 0,
            boundary: start,
            open: Vec::new(),
            traces: Vec::new(),
            urgent: false,
        }
    }

    pub(super) fn is_mid_segment(&self) -> bool {
        !self.open.is_empty()
    }

    pub(super) fn recycle(&mut self, buffer: Vec<u8>) {
        if self.buffers.len() < 3 && buffer.capacity() > 0 {
            self.buffers.push(buffer);
        }
    }

    /// The next event, if it is ready or `wait` is set.
    pub(super) fn next_event(&mut self, wait: bool) -> Option<Event> {
        let (event, buffer) = if wait { self.jobs.wait() } else { self.jobs.poll() }?;
        self.recycle(buffer);
        Some(event)
    }

    fn emit(&mut self, event: Event) {
        self.jobs.push_done((event, Vec::new()));
    }

    fn emit_traces(&mut self) {
        if !self.traces.is_empty() {
            let traces = std::mem::take(&mut self.traces);
            self.emit(Event::Traces(traces));
        }
    }

    /// Acts on the next descriptor in the window. False if there is none.
    pub(super) fn step(&mut self) -> bool {
        let Some(found) = self.window.view().next_descriptor(&mut self.searched) else {
            return false;
        };
        let Found { position, mapping, salt, parsed } = found;
        match parsed {
            Parsed::Copy(descriptor, copy) => {
                self.note(descriptor, mapping, Sighting { position, copy })
            }
            Parsed::LaterVersion(version) => {
                self.emit(Event::LaterVersion { version, boundary: self.boundary })
            }
            Parsed::Trace => {
                self.traces.push(Trace { position, salt, mapping, boundary: self.boundary })
            }
        }
        if self.traces.len() >= MAX_TRACES {
            self.emit_traces();
        }
        self.searched_seven_bits = self.searched;
        true
    }

    fn note(&mut self, descriptor: Descriptor, mapping: Mapping, sighting: Sighting) {
        let now = sighting.end();
        // The next may start a little early, if this one's last bits only seem to be there.
        self.searched = now - Distance::bytes(2);
        let is_same = |pass: &Pass| *pass.descriptor() == descriptor && pass.mapping == mapping;
        // A copy whose number does not rise begins a repeat.
        self.close_where(now, |pass| is_same(pass) && sighting.copy <= pass.latest.copy);
        if self.scope == Scope::FirstTransmission {
            self.close_where(now, |pass| !is_same(pass));
        }
        for other in self.open.iter_mut().filter(|pass| !is_same(pass)) {
            other.interrupted_at.get_or_insert(sighting.position);
        }
        let known = self.open.iter().position(is_same);
        let was_real = known.is_some_and(|index| self.open[index].is_real_by_span());
        match known {
            Some(index) => self.open[index].note(sighting),
            None => {
                if self.open.len() == MAX_OPEN {
                    self.close(0, now);
                }
                let opening = Opening { descriptor, first: sighting, boundary: self.boundary };
                let looks_back = self.scope == Scope::Input;
                self.open.push(Pass::new(opening, mapping).looking_back(looks_back));
            }
        }
        (self.boundary, self.urgent) = (now, descriptor.live || descriptor.last);

        while let Some(index) = self.superseded(now) {
            self.close(index, now);
        }
        let Some(index) = self.open.iter().position(is_same) else { return };
        let opening = self.open[index].opening;
        if known.is_none() {
            self.emit(Event::Pass(opening, News::Opened));
        } else if !was_real && self.open[index].is_real_by_span() {
            self.emit(Event::Pass(opening, News::Real));
        }
        if self.open[index].saw_last_copy() && !self.may_gain_after_end(index, now) {
            self.close(index, now);
        }
    }

    /// Whether a pass that has had its last copy should wait for frames that were moved behind it.
    /// Asking that of a long one would keep its work from another thread.
    fn may_gain_after_end(&mut self, index: usize, now: BitPosition) -> bool {
        let pass = &self.open[index];
        self.scope == Scope::Input
            && (pass.descriptor().last || pass.span() < LONG_PASS_LEN)
            && self.lacking(index, now) > 0
    }

    /// A pass that is over, now that the descriptor that ends at `now` has been seen of another.
    fn superseded(&mut self, now: BitPosition) -> Option<usize> {
        let newest = self.open.iter().position(|pass| pass.latest.end() == now)?;
        (0..self.open.len()).filter(|&index| index != newest).find(|&index| {
            self.open[newest].is_real_by_span()
                || self.open[index].ends_before(&self.open[newest])
                || self.lacking(index, now) == 0
        })
    }

    /// Collects the frames of a pass up to `now`, and says how many more it needs.
    fn lacking(&mut self, index: usize, now: BitPosition) -> usize {
        self.open[index]
            .collect(self.window.view().until(now), self.floor, &mut self.buffers)
            .lacking()
    }

    fn close_where(&mut self, now: BitPosition, is_over: impl Fn(&Pass) -> bool) {
        while let Some(index) = self.open.iter().position(&is_over) {
            self.close(index, now);
        }
    }

    fn close(&mut self, index: usize, now: BitPosition) {
        self.emit_traces();
        let pass = self.open.remove(index);
        let (opening, end, floor) = (pass.opening, pass.latest.end(), self.floor);
        // Its damaged copies may yet show it to be real, and then it ends the stream before it.
        if self.scope == Scope::EachTransmission {
            self.close_where(now, |other| other.latest.position < opening.first.position);
        }
        let closed = move |passage| Event::Pass(opening, News::Closed(Box::new(passage)));
        if worth_a_thread(pass.span()) && !pass.is_released() {
            self.raise_floor(end, now);
            let window = self.window.hand_over(self.floor, self.buffers.pop().unwrap_or_default());
            let mut buffers = Vec::from_iter(self.buffers.pop());
            return self.jobs.push(window.len().max(opening.descriptor.wire_len()), move |_| {
                let passage = pass.finish(window.view().until(now), floor, &mut buffers);
                (closed(passage), window.into_buffer())
            });
        }
        let passage = pass.finish(self.window.view().until(now), floor, &mut self.buffers);
        let has_data = matches!(passage.content, Content::Whole(_) | Content::Released)
            && opening.descriptor.data_len() > 0;
        self.strays += 1;
        if has_data || is_real(&opening.descriptor, passage.arrived) {
            self.raise_floor(end, now);
        } else if self.strays > MAX_STRAYS {
            self.let_go(end, now);
        }
        self.emit(closed(passage));
    }

    /// Moves on from a real pass whose last descriptor ends at `end`. Older ones are over too.
    fn raise_floor(&mut self, end: BitPosition, now: BitPosition) {
        self.close_where(now, |pass| pass.latest.position < end);
        self.let_go(end, now);
    }

    /// Gives up the input before `end`, once the open passes have taken their frames from it.
    fn let_go(&mut self, end: BitPosition, now: BitPosition) {
        for index in 0..self.open.len() {
            if self.open[index].opening.first.position < end {
                self.lacking(index, now);
            }
        }
        (self.floor, self.strays) = (self.floor.max(end), 0);
    }

    /// Does what can be done before the next read, which may block: hands on a live or last
    /// segment that has enough frames, and frees input. True if events should not wait for the read.
    pub(super) fn pause(&mut self) -> bool {
        let now = self.window.view().end();
        while let Some((opening, latest, data)) = self.release_one(now) {
            if !data.is_empty() {
                self.close_where(now, |pass| pass.latest.position < latest);
            }
            self.emit(Event::Pass(opening, News::Data(data)));
        }
        if self.scope != Scope::Input {
            // The last copy may be damaged, and the line may carry noise for ever after it.
            self.close_where(now, |pass| pass.is_released() && now >= pass.predicted_end());
            let overdue = |pass: &Pass| now > pass.predicted_end() + Distance::bytes(MAX_STRAY_LEN);
            self.open.iter_mut().for_each(|pass| {
                pass.stalled = self.scope == Scope::FirstTransmission && overdue(pass)
            });
            self.close_where(now, |pass| pass.stalled);
        }
        if self.open.is_empty() {
            self.emit_traces();
        }
        if self.window.len() >= MAX_WINDOW_LEN {
            self.let_go(now, now);
            self.floor = now - Distance::bytes(KEPT_WINDOW_LEN);
        }
        // A descriptor or a frame may start a little before the place at which it is looked for.
        self.window.release(self.floor - Distance::bytes(8));
        self.urgent || self.scope == Scope::FirstTransmission
    }

    fn release_one(&mut self, now: BitPosition) -> Option<(Opening, BitPosition, Vec<u8>)> {
        (0..self.open.len()).find_map(|index| {
            let descriptor = self.open[index].descriptor();
            if !(descriptor.live || descriptor.last) || self.lacking(index, now) > 0 {
                return None;
            }
            let pass = &mut self.open[index];
            Some((pass.opening, pass.latest.position, pass.release()?))
        })
    }

    /// The most that the next read may take.
    pub(super) fn read_limit(&self) -> usize {
        if self.scope != Scope::FirstTransmission {
            return usize::MAX;
        }
        let last = self.open.last().filter(|pass| pass.descriptor().last);
        let left =
            last.map(|pass| (pass.predicted_end() - self.window.view().end()).covering_bytes());
        left.unwrap_or(usize::MAX).clamp(1, CAREFUL_READ)
    }

    /// When the line has gone quiet: closes the passes that need no more, or cannot get enough.
    pub(super) fn quiet(&mut self) {
        let now = self.window.view().end();
        self.open.iter_mut().for_each(|pass| pass.stalled = true);
        while let Some(index) = (0..self.open.len()).find(|&index| {
            let lacking = self.lacking(index, now);
            lacking == 0 || lacking > self.open[index].frames_to_come(now)
        }) {
            self.close(index, now);
        }
        self.open.iter_mut().for_each(|pass| pass.stalled = false);
        self.emit_traces();
    }

    /// At the end of the input: closes every pass.
    pub(super) fn drain(&mut self) {
        self.close_where(self.window.view().end(), |_| true);
        self.emit_traces();
    }

    /// Whether the input since the last descriptor, and since the last such question, holds a stream
    /// that lost the highest bit of each byte.
    pub(super) fn saw_seven_bits(&mut self) -> bool {
        let view = self.window.view();
        let from = std::mem::replace(&mut self.searched_seven_bits, view.end());
        let starts = view
            .between(from.max(view.end() - Distance::bytes(SEVEN_BIT_SAMPLE_LEN)), view.end())
            .array_windows();
        let is_cut = |start: &&[u8; 9]| {
            let [head @ .., _] = **start;
            may_start_in_seven_bits(start) && !may_start_envelope(u64::from_be_bytes(head))
        };
        starts.filter(is_cut).nth(1).is_some()
    }
}
