//! How the data is cut into blocks and groups, and how the writer chooses that.

use std::ops::RangeInclusive;

use insdel_sketch::grid::{Mark, Shape};
use stream_format::plan::default_gap;

use crate::Options;
use crate::sidecar::records::HEADER_LEN;

/// Overheads are counted in millionths, so that no platform rounds them otherwise.
pub(in crate::sidecar) const MILLION: u64 = 1_000_000;
pub(in crate::sidecar) const DEFAULT_OVERHEAD: u64 = 50_000;
pub(in crate::sidecar) const OVERHEADS: RangeInclusive<u64> = 2000..=2 * MILLION;
/// The bytes of L, r and G in the stream, and of the stream's hash at the end of the sidecar.
pub(super) const FIELD_LENS: [usize; 3] = [2, 2, 4];
pub(super) const TRAILER_LEN: usize = 16;

/// The data of one group at the default overhead or less, and the most that a reader takes. A group
/// may have to be held in memory.
const GROUP_LEN: u64 = 64 << 20;
const MAX_GROUP_LEN: u64 = 2 * GROUP_LEN;
/// The marks may take one part in so many of the sidecar. Shorter blocks bear more edits and sectors.
const PARTS_FOR_MARKS: u64 = 5;
/// About what a protected stream makes of 100 bytes, and what it adds to any data.
const PROTECTED_PERCENT: u64 = 115;
const PROTECTED_EXTRA: u64 = 700;
/// Every sidecar bears the loss of so many bytes, in the data and in itself.
const SECTOR_LEN: u64 = 512;
/// The rows that remain for edits beside a lost stretch, from the default overhead on: at least the
/// first, one more for so many bytes of data, and at most the last.
const SPARE_ROWS: (u64, u64, u64) = (16, 128 << 10, 32);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Layout {
    pub(super) data_len: u64,
    pub(super) shape: Shape,
    pub(super) groups: usize,
}

impl Layout {
    /// None beyond the format's limits.
    pub(super) fn new(
        data_len: u64,
        block_len: usize,
        parity_rows: usize,
        groups: usize,
    ) -> Option<Self> {
        let layout = Self { data_len, shape: Shape::new(block_len, parity_rows)?, groups };
        let blocks = usize::try_from(data_len.div_ceil(block_len as u64)).ok()?;
        let is_valid = (1..=blocks.max(1)).contains(&groups)
            && layout.data_rows() <= Shape::MAX_DATA_ROWS
            && data_len.div_ceil(groups as u64) <= MAX_GROUP_LEN;
        is_valid.then_some(layout)
    }

    pub(super) fn blocks(&self) -> usize {
        self.data_len.div_ceil(self.shape.block_len() as u64) as usize
    }

    /// Those of the first group, which has the most.
    pub(super) fn data_rows(&self) -> usize {
        self.blocks().div_ceil(self.groups)
    }

    pub(super) fn parity_blocks(&self) -> usize {
        self.groups * self.shape.parity_rows()
    }

    pub(super) fn parity_len(&self) -> u64 {
        self.parity_blocks() as u64 * self.shape.parity_len() as u64
    }

    /// The longest stretch that touches no more rows of a group than it has parity.
    pub(super) fn gap(&self) -> u64 {
        match self.parity_blocks() {
            count if count >= self.blocks() => self.data_len,
            count => (count as u64 - 1) * self.shape.block_len() as u64,
        }
    }

    /// The protection of the stream. It bears a hole of 64 KiB in a sidecar of 1 MiB, and in others a
    /// share of the sidecar that costs them little.
    pub(super) fn protection(&self) -> Options {
        Options::new()
            .with_gap(own_gap(self.parity_len()) as usize)
            .expect("the gap is short enough")
    }

    /// The bytes of the stream, with a table of `table_len` bytes.
    pub(super) fn stream_len(&self, table_len: u64) -> u64 {
        let marks = (self.blocks() + self.parity_blocks()) as u64 * Mark::LEN as u64;
        let len = (HEADER_LEN + FIELD_LENS.iter().sum::<usize>()) as u64 + table_len + marks;
        self.protection().plan(len).expect("the default rate can be met").protected_len()
    }

    /// The layout for this `overhead`, which includes a table of `table_len` bytes.
    pub(super) fn choose(data_len: u64, overhead: u64, table_len: u64) -> Self {
        let share = |millionths| {
            (u128::from(data_len) * u128::from(millionths) / u128::from(MILLION)) as u64
        };
        // Larger overheads take more groups, so that their blocks and their memory stay the same.
        let scaled = share(overhead.max(DEFAULT_OVERHEAD) * (MILLION / DEFAULT_OVERHEAD));
        let groups = scaled.div_ceil(GROUP_LEN).max(1);
        // Otherwise holes of whole sectors would start in the same few columns.
        let groups = groups + u64::from(groups % 4 == 0);
        let sizing = Sizing { data_len, groups, is_default: overhead >= DEFAULT_OVERHEAD };
        let (budget, mut estimate) = (share(overhead), share(overhead));
        loop {
            let (layout, is_least) = sizing.within(estimate);
            let len = layout.stream_len(table_len) + layout.parity_len() + TRAILER_LEN as u64;
            if is_least || len <= budget {
                return layout;
            }
            estimate = estimate.saturating_sub(len - budget);
        }
    }
}

fn own_gap(parity_len: u64) -> u64 {
    (parity_len / 8).clamp(SECTOR_LEN, 64 << 10).max((parity_len / 256).min(1 << 20))
}

/// Estimates of a sidecar's size, for each length of block.
struct Sizing {
    data_len: u64,
    groups: u64,
    is_default: bool,
}

impl Sizing {
    fn marks_len(blocks: u64) -> u64 {
        blocks * Mark::LEN as u64 * PROTECTED_PERCENT / 100
    }

    fn data_marks_len(&self, shape: Shape) -> u64 {
        Self::marks_len(self.data_len.div_ceil(shape.block_len() as u64))
    }

    /// One parity row in each group, with its mark.
    fn row_len(&self, shape: Shape) -> u64 {
        self.groups * shape.parity_len() as u64 + Self::marks_len(self.groups)
    }

    fn rows_within(&self, shape: Shape, budget: u64) -> u64 {
        let fixed = self.data_marks_len(shape) + own_gap(budget * 3 / 4) + PROTECTED_EXTRA;
        budget.saturating_sub(fixed) / self.row_len(shape)
    }

    /// The rows for a lost stretch, and for edits beside it.
    fn least_rows(&self, shape: Shape) -> u64 {
        let (gap, spare) = match self.is_default {
            true => {
                (default_gap(self.data_len) as u64, SPARE_ROWS.0 + self.data_len / SPARE_ROWS.1)
            }
            false => (0, 0),
        };
        let across = self.groups * shape.block_len() as u64;
        let gap = gap.max(SECTOR_LEN).min(self.data_len);
        gap.div_ceil(across) + 1 + spare.min(SPARE_ROWS.2).min(self.data_len)
    }

    /// A layout of about `budget` bytes, and whether it is the least that may be written.
    fn within(&self, budget: u64) -> (Layout, bool) {
        let most = Shape::MAX_PARITY_ROWS as u64;
        let lens = (Shape::MIN_BLOCK_LEN..=Shape::MAX_BLOCK_LEN).step_by(2 * Shape::MIN_BLOCK_LEN);
        let layout = |len, rows: u64| {
            Layout::new(self.data_len, len, rows.min(most) as usize, self.groups as usize)
        };
        let shapes = lens.filter_map(|len| Some(layout(len, 1)?.shape));
        let shapes = shapes.filter(|&shape| self.least_rows(shape) <= most);
        let rows = |shape| self.rows_within(shape, budget);
        let usual =
            shapes.clone().filter(|&shape| self.data_marks_len(shape) <= budget / PARTS_FOR_MARKS);
        let usual =
            usual.clone().take_while(|&shape| rows(shape) >= most).last().or(usual.clone().next());
        let least_len = |&shape: &Shape| {
            self.data_marks_len(shape) + self.least_rows(shape) * self.row_len(shape)
        };
        let shape = usual.filter(|&shape| rows(shape) > self.least_rows(shape));
        let shape = shape.or_else(|| shapes.min_by_key(least_len)).expect("a group has some shape");
        let chosen = layout(shape.block_len(), rows(shape).max(self.least_rows(shape)));
        (chosen.expect("the shape was checked"), rows(shape) <= self.least_rows(shape))
    }
}
