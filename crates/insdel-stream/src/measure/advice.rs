//! The cheapest options that would have carried a stream through measured damage.
//!
//! The planner's model has events of one kind, while real links mix single edits with a few long
//! ones. So each candidate is judged by the frames that the measured events would have erased,
//! and in format version 2 also by the blocks of its sketch.

use std::collections::HashMap;
use std::ops::Range;

use codes_core::progress::Progress;
use stream_format::plan::{compact, rates};
use stream_format::wire::compact::body_len;

use super::align::Event;
use crate::{Options, Plan};

const BURSTS: [usize; 6] = [1, 2, 4, 16, 64, 256];
/// Multiples of the longest gap, since several may fall into one segment.
const GAPS: [f64; 4] = [1.25, 2.5, 5.0, 10.0];
/// Long enough for full segments. Those have the least parity to spare.
const LONG_LEN: u64 = 1 << 30;

/// A count that was seen, with a tenth more and two standard deviations for chance.
fn with_margin(count: f64) -> f64 {
    1.1 * count + 2.0 * count.sqrt()
}

struct Damage<'a> {
    events: &'a [Event],
    /// The units in a byte, and in all that was sent.
    units_a_byte: usize,
    sent_units: usize,
    /// For each length of a frame, the frames that would have been erased.
    erased: HashMap<usize, Vec<Range<usize>>>,
    /// For a length of block and of segment, the most blocks that a sketch would have had to restore.
    missing: HashMap<(usize, usize), usize>,
}

impl Damage<'_> {
    fn is_survived_by(&mut self, options: &Options, plan: &Plan) -> bool {
        self.frames_survive(plan) && (plan.version() == 1 || self.sketch_survives(options, plan))
    }

    fn sketch_survives(&mut self, options: &Options, plan: &Plan) -> bool {
        let (units_a_byte, len) = (self.units_a_byte, plan.segment_len());
        let scale = (len as f64 * units_a_byte as f64 / self.sent_units as f64).max(1.0);
        let missing = |block_len: usize| {
            let worst = self.missing.entry((block_len, len)).or_insert_with(|| {
                let blocks = missing_blocks(self.events, block_len * units_a_byte);
                most_in_window(&blocks, len.div_ceil(block_len))
            });
            (with_margin(*worst as f64) * scale) as usize
        };
        compact::budget(options, plan.gap())
            .is_some_and(|budget| budget.bears(body_len(len), missing).unwrap_or(false))
    }

    fn frames_survive(&mut self, plan: &Plan) -> bool {
        let frame_units = plan.frame_len() * self.units_a_byte;
        let erased = self
            .erased
            .entry(frame_units)
            .or_insert_with(|| erased_frames(self.events, frame_units));
        let worst = most_in_window(erased, plan.frames()) as f64;
        // A segment longer than the sample gets more of the same.
        let scale = (plan.frames() as f64 * frame_units as f64 / self.sent_units as f64).max(1.0);
        with_margin(worst) * scale <= plan.parity_frames() as f64
    }
}

/// The frames with more than one edit, in order.
fn erased_frames(events: &[Event], frame_units: usize) -> Vec<Range<usize>> {
    let (mut erased, mut last_hit) = (Vec::<Range<usize>>::new(), None);
    for event in events {
        let (first, last) =
            (event.start / frame_units, (event.start + event.len.max(1) - 1) / frame_units);
        let first = first.max(erased.last().map_or(0, |run| run.end));
        if first <= last && (event.edits() > 1 || last_hit == Some(first)) {
            erased.push(first..last + 1);
        }
        last_hit = Some(last);
    }
    erased
}

/// The blocks with more than one edit, and those with one that lie between two of them with no intact
/// block in the way.
fn missing_blocks(events: &[Event], block_units: usize) -> Vec<Range<usize>> {
    let mut hit = events.iter().map(|event| event.start / block_units).peekable();
    let mut missing = erased_frames(events, block_units);
    missing.dedup_by(|next, run| {
        let is_cut_off = (run.end..next.start).all(|block| {
            while hit.next_if(|&other| other < block).is_some() {}
            hit.peek() == Some(&block)
        });
        if is_cut_off {
            run.end = next.end;
        }
        is_cut_off
    });
    missing
}

/// The most of `runs` among any `width` frames in a row.
fn most_in_window(runs: &[Range<usize>], width: usize) -> usize {
    let (mut most, mut sum, mut next) = (0, 0, 0);
    for run in runs {
        let end = run.start + width;
        while let Some(later) = runs.get(next).filter(|later| later.start < end) {
            (sum, next) = (sum + later.len(), next + 1);
        }
        most = most.max(sum - runs[next - 1].end.saturating_sub(end));
        sum -= run.len();
    }
    most
}

/// The options with the unit, bit order and format of `base` that cost least for `data_len` bytes, among
/// those that survive `events` in `sent_len` bytes both at that length and in a long stream. None
/// if there are none, or `progress` asks to stop.
pub(super) fn cheapest(
    base: Options,
    events: &[Event],
    sent_len: usize,
    data_len: u64,
    progress: Progress,
) -> Option<Options> {
    let units_a_byte = 8 / base.unit().bits();
    let sent_units = sent_len * units_a_byte;
    let mut damage = Damage {
        events,
        units_a_byte,
        sent_units,
        erased: HashMap::new(),
        missing: HashMap::new(),
    };
    // A sample without events still allows a rate of 3 in its length, at 95% confidence.
    let least_rate = (with_margin(events.len() as f64) + 3.0) / sent_units as f64;
    let longest = events.iter().map(|event| event.len).max().unwrap_or(0);

    // The default gap stays unless the link has shown a longer one.
    let mut gaps = GAPS
        .map(|factor| (factor * longest.div_ceil(units_a_byte) as f64).ceil() as usize)
        .map(Some)
        .to_vec();
    if gaps[0] <= Some(base.plan(data_len).ok()?.gap()) {
        gaps = vec![None];
    }
    // To a sketch, many short gaps are much like one that is as long as all of them together.
    if base.is_compact() {
        let lost: usize =
            events.iter().map(|event| event.len / units_a_byte).filter(|&len| len > 4).sum();
        let in_a_segment = lost as f64 * Options::MAX_SEGMENT_LEN as f64 / sent_len as f64;
        let totals = GAPS[..2].iter().map(|factor| (factor * in_a_segment) as usize);
        gaps.extend(totals.filter(|&total| total > longest / units_a_byte).map(Some));
    }
    let mut best: Option<(u64, Options)> = None;
    for (done, burst) in BURSTS.into_iter().take_while(|&len| len <= longest.max(1)).enumerate() {
        for gap in &gaps {
            let base = base
                .with_burst(burst)
                .and_then(|base| gap.map_or(Ok(base), |gap| base.with_gap(gap)));
            let Ok(base) = base else { continue };
            for rate in std::iter::successors(rates::round_up(least_rate), |rate| {
                rates::round_up(1.07 * rate)
            }) {
                progress.report("planning", done, BURSTS.len()).ok()?;
                let options = base.with_error_rate(rate).ok()?;
                let Ok(plan) = options.plan(data_len) else { break };
                if best.is_some_and(|(cost, _)| cost <= plan.protected_len()) {
                    break;
                }
                if damage.is_survived_by(&options, &plan)
                    && options
                        .plan(LONG_LEN)
                        .is_ok_and(|long| damage.is_survived_by(&options, &long))
                {
                    best = Some((plan.protected_len(), options));
                }
            }
        }
    }
    best.map(|(_, options)| options)
}
