//! Options that cover the damage in a diagnosis.

use stream_format::plan::rates;
use stream_format::wire::{MAX_SEGMENT_LEN, Version};
use stream_format::{Options, Plan};

use super::Diagnosis;
use super::scatter::{SHORT_BURST, SURE};

/// Suggested options cover this much more than was seen.
const MARGIN: f64 = 1.25;
/// The parity covers so many times the expected erasures, and so many standard deviations on top,
/// since the count varies more than by chance if bursts erase several frames each.
const ERASED_MARGIN: f64 = 1.1;
const ERASED_DEVIATIONS: f64 = 4.0;
/// The ratio between the error rates that are tried.
const RATE_STEP: f64 = 1.1;
/// From so many holes on, they are a habit of the link, and a longer stream gets more of them.
const RECURRING_HOLES: usize = 3;
/// Options that multiply a long stream by more than this are no help.
const MAX_GROWTH: u64 = 10;
/// Up to this length, a stream is cheap whatever its overhead.
const CHEAP_LEN: u64 = 1 << 20;

impl Diagnosis {
    /// Options that cover this damage with a margin. None where the stream shows too little to
    /// trust any, and `measure` is needed, or if it was
    /// [broken off](Self::is_broken_off). They keep the segment length of a
    /// [live](Self::is_live) stream, unless that would make it over ten times as long as its data.
    pub fn options(&self) -> Option<Options> {
        if self.is_broken_off || self.slips_in_other_order || self.is_unexplained() {
            return None;
        }
        let base = Options::new().with_unit(self.unit()).with_lsb_first(self.worst.lsb_first);
        let live =
            self.live_segment_len.and_then(|len| self.cheapest(base.with_segment_len(len).ok()?));
        // Short segments that each bear a long gap cost too much.
        live.or_else(|| self.cheapest(base))
    }

    fn cheapest(&self, base: Options) -> Option<Options> {
        let (options, plan) = self.compact_options(base).or_else(|| {
            let bursts = [1, 8 * SHORT_BURST / self.unit().bits()].into_iter();
            let options = bursts.filter_map(|len| self.framed_options(base.with_burst(len).ok()?));
            options.min_by_key(|(_, plan)| plan.protected_len())
        })?;
        (plan.protected_len() <= CHEAP_LEN.max(MAX_GROWTH * self.data_len)).then_some(options)
    }

    /// The few frames of version 2 tell what its sketch needs only for single edits and a hole or two.
    fn compact_options(&self, base: Options) -> Option<(Options, Plan)> {
        let scatter = &self.worst.scatter;
        let is_simple = self.holes.len() < RECURRING_HOLES
            && (scatter.is_clean() || scatter.has_single_edits());
        if self.worst.descriptor.version != Version::Compact || !is_simple {
            return None;
        }
        let rate = rates::round_up(self.planned_rate().max(MARGIN * scatter.rate(SURE)))?;
        let options = self.with_holes(base.with_compact(true).with_error_rate(rate).ok()?)?;
        Some((options, options.plan(self.data_len).ok()?))
    }

    /// The options with the lowest rate at which the parity covers the frames that may be erased.
    fn framed_options(&self, base: Options) -> Option<(Options, Plan)> {
        let scatter = &self.worst.scatter;
        // A link that was too bad for the stream gets no weaker one, whatever the sample says.
        let planned = if base.burst() == 1 { self.planned_rate() } else { 0.0 };
        if scatter.is_clean() && base.burst() > 1 {
            return None;
        }
        let least = rates::round_up(planned.max(MARGIN * scatter.rate(0.0)));
        for rate in std::iter::successors(least, |rate| rates::round_up(RATE_STEP * rate)) {
            let options = self.with_holes(base.with_error_rate(rate).ok()?)?;
            let plan = options.plan(self.data_len).ok()?;
            let in_gap = options.gap().unwrap_or(0).div_ceil(plan.frame_len());
            let erased = (plan.frames() - in_gap) as f64 * scatter.erased_share(plan.frame_len());
            let most = ERASED_MARGIN * erased + ERASED_DEVIATIONS * erased.sqrt();
            if most <= (plan.parity_frames() - in_gap) as f64 {
                return Some((options, plan));
            }
        }
        None
    }

    /// `options` with a gap for all holes that may fall into one segment.
    fn with_holes(&self, options: Options) -> Option<Options> {
        // Segments will be cut elsewhere, and one with a gap is longer than it was.
        let span = options.segment_len().map_or(MAX_SEGMENT_LEN, |len| 2 * len) as u64;
        let in_one_segment = (0..self.holes.len()).map(|first| {
            let end = self.holes[first].data.end + span;
            let near = self.holes[first..].iter().take_while(|hole| hole.data.start <= end);
            near.fold((0, 0.0), |(len, count), hole| (len + hole.len, count + 1.0_f64))
        });
        let Some((len, count)) = in_one_segment.max_by_key(|&(len, _)| len) else {
            return Some(options);
        };
        let mut gap = MARGIN * len as f64;
        if self.holes.len() >= RECURRING_HOLES {
            let sample_len = span.min(self.data_len) as f64 * self.growth();
            let share = len as f64 / sample_len * (1.0 + 3.0 / count.sqrt());
            let plan = options.plan(self.data_len).ok()?;
            let rest = (plan.frames() * plan.frame_len()) as f64;
            gap = gap.max((share < 1.0).then(|| rest * share / (1.0 - share))?);
        }
        let default = options.plan(self.data_len).ok()?.gap();
        options.with_gap((gap as usize).max(default)).ok()
    }
}
