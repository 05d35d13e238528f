//! The cheapest layout of one segment that survives the options' damage.

use super::chance::{none_hit, quantile, several_hit};
use super::design::FAILURE_CHANCE;
use crate::Options;
use crate::wire::{DESCRIPTOR_LEN, Layout, MAX_COPIES, MAX_FRAMES, TRAILER_LEN};

const PAYLOAD_LENS: [usize; 20] = [
    16, 32, 48, 64, 96, 128, 192, 256, 320, 384, 512, 640, 768, 1024, 1280, 1536, 2048, 2560, 3072,
    4096,
];
/// With up to 1,024 parity frames, this many data frames fill a transform of 2^14 points.
const DATA_FRAMES: usize = 15 * 1024;
/// A segment can fail in three ways: too many frames in which events start, too many into which
/// bursts run on, or no descriptor left.
const RISK: f64 = FAILURE_CHANCE / 3.0;
/// No layout is tried that loses more of its frames than this.
const MAX_FRAME_LOSS: f64 = 0.8;

/// The layout for exactly `data_len` bytes.
pub(super) fn exactly(options: &Options, data_len: usize, gap: usize) -> Option<Layout> {
    cheapest(options, gap, |_| data_len)
}

/// The layout with the least overhead among those for at most `data_len` bytes.
pub(super) fn at_most(options: &Options, data_len: usize, gap: usize) -> Option<Layout> {
    // At high rates the parity outgrows its limit, unless the segment is shorter.
    [1, 2, 4, 8].into_iter().find_map(|part| {
        cheapest(options, gap, |payload_len| data_len.min(DATA_FRAMES / part * payload_len))
    })
}

fn cheapest(options: &Options, gap: usize, data_len: impl Fn(usize) -> usize) -> Option<Layout> {
    let cost = |layout: &Layout| layout.wire_len() as f64 / layout.data_len.max(1) as f64;
    // Sizing is the slow part, so it runs in the order of a lower bound on the cost.
    let mut candidates = PAYLOAD_LENS.map(|payload_len| {
        let kept = 1.0 - frame_loss(options, payload_len + TRAILER_LEN);
        ((payload_len + TRAILER_LEN) as f64 / payload_len as f64 / kept, payload_len)
    });
    candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut best: Option<Layout> = None;
    for (bound, payload_len) in candidates {
        if best.is_some_and(|best| cost(&best) <= bound) {
            break;
        }
        if let Some(layout) = size(options, data_len(payload_len), payload_len, gap)
            && best.is_none_or(|best| cost(&layout) < cost(&best))
        {
            best = Some(layout);
        }
    }
    best
}

fn units(options: &Options, bytes: usize) -> usize {
    bytes * 8 / options.unit().bits()
}

/// The chance that the events which start in a frame are more than it repairs.
fn frame_loss(options: &Options, frame_len: usize) -> f64 {
    let (rate, len) = (options.error_rate(), units(options, frame_len));
    if options.burst() == 1 { several_hit(rate, len) } else { 1.0 - none_hit(rate, len) }
}

/// The layout with the fewest parity frames and copies, for payloads of this length.
pub(super) fn size(
    options: &Options,
    data_len: usize,
    payload_len: usize,
    gap: usize,
) -> Option<Layout> {
    let mut layout = Layout { data_len, payload_len, parity_frames: 1, copies: 2 };
    let (rate, frame_len) = (options.error_rate(), layout.frame_len());
    let loss = frame_loss(options, frame_len);
    if loss > MAX_FRAME_LOSS {
        return None;
    }
    let (overhang, frame_units) = (options.burst() - 1, units(options, frame_len));
    let runs_on = 1.0 - none_hit(rate, overhang.min(frame_units));
    let reach = overhang.div_ceil(frame_units);
    let gap_frames = if gap == 0 { 0 } else { (gap - 1).div_ceil(frame_len) + 1 };

    let copy_loss = 1.0 - none_hit(rate, units(options, DESCRIPTOR_LEN) + overhang);
    let spare_copies = (2..MAX_COPIES).find(|&count| none_hit(1.0 - copy_loss, count) <= RISK)?;

    layout.parity_frames = gap_frames + 1;
    while layout.is_within_limits() {
        layout.copies = copies(layout, spare_copies, gap)?;
        let frames = layout.frames();
        let lost = quantile(frames, loss, RISK) + reach * quantile(frames, runs_on, RISK);
        // Copies fail independently only if no burst reaches from one to the next.
        let spread = (2 * reach * (layout.copies - 1)).saturating_sub(layout.data_frames());
        let needed = (gap_frames + lost).max(spread.min(2 * layout.parity_frames));
        if needed <= layout.parity_frames {
            return layout.is_within_limits().then_some(layout);
        }
        layout.parity_frames = needed.min(MAX_FRAMES + 1);
    }
    None
}

/// The fewest copies of which any gap leaves `spare` untouched.
fn copies(layout: Layout, spare: usize, gap: usize) -> Option<usize> {
    if gap == 0 {
        return Some(spare);
    }
    (spare + 1..=MAX_COPIES)
        .find(|&copies| Layout { copies, ..layout }.least_distance(copies - spare) >= gap)
}
