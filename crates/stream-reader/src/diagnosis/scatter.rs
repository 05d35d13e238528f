//! Scattered errors, estimated from which frames came intact, repaired or not at all.
//!
//! Single edits start at the rate s, and bursts of B units at the rate b. A frame of n units is
//! intact with the chance exp(−(s + b)·n − b·B), and has just one edit s·n times as often. Two
//! neighbours are both intact exp(b·B) times as often as if they were independent.

use std::ops::Range;

use stream_format::Unit;
use stream_format::wire::{DESCRIPTOR_LEN, Descriptor, Edit};

/// Bursts shorter than a frame hardly show their length, so they are taken to have so many bytes.
pub(super) const SHORT_BURST: usize = 8;
/// The chance that scattered errors alone make a run of frames that is taken for a gap.
const FALSE_GAP_CHANCE: f64 = 0.01;
/// The most that is added to b·B for its uncertainty. With few intact frames that has no bound.
const MAX_COVER_DOUBT: f64 = 0.15;
/// The standard deviations from which an estimate counts as sure: it errs about once in 40 times.
pub(super) const SURE: f64 = 2.0;
/// Fewer repaired frames than this do not tell single edits from bursts.
const MIN_REPAIRS: f64 = 10.0;
/// The share of the expected repairs that shows single edits. The reader misses some of them.
const SINGLE_EDIT_SHARE: f64 = 0.7;

/// `count` less so many standard deviations.
fn lower(count: f64, deviations: f64) -> f64 {
    (count - deviations * count.sqrt()).max(0.0)
}

fn is_intact(edit: &Option<Edit>) -> bool {
    *edit == Some(Edit::None)
}

fn intact_pairs(found: &[Option<Edit>]) -> f64 {
    found.array_windows().filter(|[a, b]| is_intact(a) && is_intact(b)).count() as f64
}

/// The runs of frames without an intact one that are too long for scattered errors, in order.
/// Those make runs of geometric length, which go on as often as an intact frame is followed by one.
pub(super) fn gaps(found: &[Option<Edit>]) -> Vec<Range<usize>> {
    let (mut runs, mut start) = (Vec::new(), 0);
    for run in found.chunk_by(|a, b| is_intact(a) == is_intact(b)) {
        if !is_intact(&run[0]) {
            runs.push(start..start + run.len());
        }
        start += run.len();
    }
    let (intact, count) = (found.iter().filter(|edit| is_intact(edit)).count(), runs.len() as f64);
    let goes_on = (count + 1.0 + SURE * count.sqrt()) / (intact + 1) as f64;
    runs.retain(|run| count * goes_on.powi(run.len() as i32 - 1) < FALSE_GAP_CHANCE);
    runs
}

/// The frames and the copies of the descriptor outside a segment's holes.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Scatter {
    unit: Unit,
    frame_len: usize,
    frames: f64,
    intact: f64,
    repaired: f64,
    intact_pairs: f64,
    copies_a_frame: f64,
    bare_copies: f64,
    intact_copies: f64,
}

impl Scatter {
    /// `bare_copies` is how many copies came before the frames, damaged or not.
    pub(super) fn new(
        descriptor: &Descriptor,
        found: &[Option<Edit>],
        gaps: &[Range<usize>],
        copies_seen: usize,
        bare_copies: f64,
    ) -> Self {
        let intact = found.iter().filter(|edit| is_intact(edit)).count() as f64;
        let frames = (found.len() - gaps.iter().map(Range::len).sum::<usize>()) as f64;
        Self {
            unit: descriptor.unit,
            frame_len: descriptor.layout.frame_len(),
            frames,
            intact,
            repaired: found.iter().flatten().count() as f64 - intact,
            intact_pairs: intact_pairs(found),
            copies_a_frame: descriptor.layout.copies as f64 / found.len() as f64,
            bare_copies,
            intact_copies: copies_seen as f64,
        }
    }

    /// Takes `count` of the erased frames for part of a hole.
    pub(super) fn leave_out(&mut self, count: usize) {
        self.frames = (self.frames - count as f64).max(self.intact + self.repaired);
    }

    fn copies(&self) -> f64 {
        (self.bare_copies + self.frames * self.copies_a_frame).max(self.intact_copies)
    }

    fn units(&self, bytes: usize) -> f64 {
        (8 * bytes / self.unit.bits()) as f64
    }

    /// The most of `len` bytes that these errors may have deleted: all of them as short bursts.
    pub(super) fn most_deleted(&self, len: usize) -> usize {
        // Copies alone give the rate, since frames may lie in the hole that is in question.
        let by_copies = (self.copies() / self.intact_copies).ln() / DESCRIPTOR_LEN as f64;
        let rate = if self.intact > 0.0 { self.rate(SURE) * self.units(1) } else { by_copies };
        (rate.min(1.0) * SHORT_BURST as f64 / 2.0 * len as f64) as usize
    }

    /// The error events for each unit, at so many standard deviations above the likeliest value.
    /// It is 1 if the sample sets no bound.
    pub(super) fn rate(&self, deviations: f64) -> f64 {
        // At the rate p, of F frames of n units and C copies of m, F·(1 − p)^n + C·(1 − p)^m are intact.
        let (n, m) = (self.units(self.frame_len), self.units(DESCRIPTOR_LEN));
        let expected = |p: f64| self.frames * (1.0 - p).powf(n) + self.copies() * (1.0 - p).powf(m);
        let (all, seen) = (self.frames + self.copies(), self.intact + self.intact_copies);
        let intact = seen - deviations * (seen * (1.0 - seen / all)).sqrt();
        let (mut low, mut high) = (0.0, 1.0);
        for _ in 0..f64::MANTISSA_DIGITS {
            let middle = (low + high) / 2.0;
            *(if expected(middle) > intact.max(0.0) { &mut low } else { &mut high }) = middle;
        }
        low
    }

    /// Whether hardly any frame was hit.
    pub(super) fn is_clean(&self) -> bool {
        self.frames - self.intact < 1.0
    }

    /// The frames that would have one edit if all events were single edits.
    fn expected_repairs(&self) -> f64 {
        self.intact * self.units(self.frame_len) * self.rate(0.0)
    }

    /// Whether most events are surely bursts. Among dense errors the reader misses repairs too.
    pub(super) fn has_bursts(&self) -> bool {
        let expected = self.expected_repairs();
        expected >= MIN_REPAIRS && self.repaired < expected / 2.0 && self.intact > self.frames / 3.0
    }

    /// Whether most events are surely single edits.
    pub(super) fn has_single_edits(&self) -> bool {
        self.repaired >= MIN_REPAIRS && self.repaired >= SINGLE_EDIT_SHARE * self.expected_repairs()
    }

    /// The share of frames of `frame_len` bytes that the link may erase. Whatever is in doubt is
    /// put down to bursts.
    pub(super) fn erased_share(&self, frame_len: usize) -> f64 {
        let n = self.units(self.frame_len);
        let events = -n * (-self.rate(SURE)).ln_1p();
        let singles = (lower(self.repaired, 1.0) / self.intact.max(1.0)).min(events);
        let bursts = events - singles;
        let share = self.intact / self.frames.max(1.0);
        let by_chance = (self.frames - 1.0) * share * share;
        let doubt = ((1.0 - share) / by_chance.sqrt()).min(MAX_COVER_DOUBT);
        let cover = (self.intact_pairs / by_chance.max(1.0)).ln().max(0.0) + doubt;
        let least_cover = bursts * SHORT_BURST as f64 / (self.frame_len + SHORT_BURST) as f64;
        let cover = cover.max(least_cover).min(bursts);

        let scale = frame_len as f64 / self.frame_len as f64;
        let bursts = (bursts * scale).max((bursts - cover) * scale + cover);
        1.0 - (-bursts - singles * scale).exp() * (1.0 + singles * scale)
    }
}
