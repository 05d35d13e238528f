//! Sizing a segment of version 2: its sketch, and the frames that carry the sketch.

use insdel_sketch::Budget;

use super::design::{Design, with_headroom};
use super::sizing;
use crate::wire::compact::body_len;
use crate::{Options, Unit};

/// What the sketch of a segment is sized for.
pub fn budget(options: &Options, gap: usize) -> Option<Budget> {
    let rate = with_headroom(options.error_rate());
    let budget = match options.unit() {
        Unit::Byte => Budget::byte_rate(rate),
        Unit::Bit => Budget::bit_rate(rate),
    };
    Some(budget.ok()?.with_burst(options.burst()).with_gap(gap))
}

/// The design for exactly `data_len` bytes. The data and the frames each bear the whole `gap`.
pub(super) fn exactly(options: &Options, data_len: usize, gap: usize) -> Option<Design> {
    let (budget, rate) = (budget(options, gap)?, with_headroom(options.error_rate()));
    let sketch_len = budget.sketch_len(body_len(data_len)).ok()?;
    let layout = sizing::exactly(&options.with_error_rate(rate).ok()?, sketch_len, gap)?;
    let design = Design { data_len, layout, budget: Some(budget) };
    (design.wire_len() <= crate::wire::MAX_WIRE_LEN).then_some(design)
}

/// The design with the least overhead among those for at most `data_len` bytes.
pub(super) fn at_most(options: &Options, data_len: usize, gap: usize) -> Option<Design> {
    // At high rates the sketch outgrows the frames' limits, unless the segment is shorter.
    let lens = [1, 2, 4, 8].map(|part| data_len.min(Options::MAX_SEGMENT_LEN / part));
    let designs = lens.into_iter().filter_map(|len| exactly(options, len, gap));
    designs.min_by(|a, b| a.cost().total_cmp(&b.cost()))
}
