//! How large a sidecar would have borne some damage.
//!
//! The anchors are a sample of the data. Where they are missing in a row there is a hole, which costs
//! its length. One that is missing alone stands for scattered damage all around.

use super::blocks::{Blocks, Place};
use super::layout::{Layout, MILLION, OVERHEADS};

/// So many blocks in a row without a place are a hole.
const HOLE_BLOCKS: usize = 4;
/// An edit hits a head or an anchor in 12 bytes and costs about 15, and the worst column has more than
/// its share.
const ROWS_PER_LONE_MISS: f64 = 1.25;
const DEVIATIONS: f64 = 6.0;
/// The parity that there was has failed, so it takes at least so much more.
const LEAST_GROWTH: f64 = 1.5;
/// Each overhead that is tried is so many percent above the last.
const STEP_PERCENT: u64 = 5;

/// The overhead for what the search left of the `data`, unless that is beyond the limit.
pub(super) fn sufficient_overhead(layout: &Layout, data: &Blocks) -> Option<f64> {
    let is_missing = |place: &Place| matches!(place, Place::Unknown | Place::Guessed(_));
    let runs = data.places.split(|place| !is_missing(place)).map(<[_]>::len);
    let (holes, lone) = runs.fold((0, 0), |(holes, lone), len| match len {
        HOLE_BLOCKS.. => (holes + len + 1, lone),
        _ => (holes, lone + len),
    });
    let damaged = data
        .places
        .iter()
        .filter(|place| !matches!(place, Place::Sure(_) | Place::Constant(_)))
        .count();
    let groups = layout.groups as f64;
    let scattered = ROWS_PER_LONE_MISS * lone as f64;
    let estimate = holes as f64 + scattered + DEVIATIONS * (groups * scattered).sqrt();
    // Erasing every damaged block is always enough.
    let erased = damaged as f64 + 2.0 * groups;
    let least = if holes > layout.parity_blocks() {
        0.0
    } else {
        LEAST_GROWTH * layout.parity_blocks() as f64
    };
    let needed = (estimate + 2.0 * groups).max(least).min(erased) * layout.shape.block_len() as f64;
    let needed = (needed as u64).min(layout.data_len);
    let round_up = |overhead: u64| overhead.next_multiple_of(10_u64.pow(overhead.ilog10() - 1));
    let first = (needed as f64 / layout.data_len as f64 * MILLION as f64) as u64;
    let next = |last: &u64| Some(round_up(last + last * STEP_PERCENT / 100));
    std::iter::successors(Some(round_up(first.max(*OVERHEADS.start()))), next)
        .take_while(|overhead| OVERHEADS.contains(overhead))
        .find(|&overhead| Layout::choose(layout.data_len, overhead, 0).gap() >= needed)
        .map(|overhead| overhead as f64 / MILLION as f64)
}
