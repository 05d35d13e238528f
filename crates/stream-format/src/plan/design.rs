//! The sizes of a segment, and the allowances that go into them.

use insdel_sketch::Budget;

use crate::Options;
use crate::wire::compact::bare_part_len;
use crate::wire::{Layout, Version};

/// The most that a segment risks failing.
pub(super) const FAILURE_CHANCE: f64 = 1e-9;
const DEFAULT_GAP: usize = 16 << 10;
/// The default gap is at most this fraction of the data.
const GAP_SHARE: u64 = 32;
/// Frames bear about this many times their rate by themselves. A sketch fails all at once, so it is
/// sized for as much.
pub const HEADROOM: f64 = 1.25;

/// The sizes of one segment.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Design {
    pub(crate) data_len: usize,
    pub(crate) layout: Layout,
    /// Of the sketch, in version 2.
    pub(crate) budget: Option<Budget>,
}

impl Design {
    pub(super) fn framed(layout: Layout) -> Self {
        Self { data_len: layout.data_len, layout, budget: None }
    }

    pub(crate) fn version(&self) -> Version {
        if self.budget.is_some() { Version::Compact } else { Version::Framed }
    }

    pub(super) fn wire_len(&self) -> usize {
        self.layout.wire_len()
            + self.budget.map_or(0, |_| bare_part_len(&self.layout, self.data_len))
    }

    /// The bytes sent for each byte of data.
    pub(super) fn cost(&self) -> f64 {
        self.wire_len() as f64 / self.data_len.max(1) as f64
    }

    pub(super) fn or_cheaper(self, other: Option<Self>) -> Self {
        other.filter(|other| other.cost() < self.cost()).unwrap_or(self)
    }
}

pub(super) fn gap(options: &Options, data_len: u64) -> usize {
    let basis = options.segment_len().map_or(data_len, |len| data_len.min(len as u64));
    options.gap().unwrap_or(default_gap(basis))
}

pub fn default_gap(data_len: u64) -> usize {
    (data_len / GAP_SHARE).min(DEFAULT_GAP as u64) as usize
}

/// The rate to size a sketch for.
pub fn with_headroom(rate: f64) -> f64 {
    (HEADROOM * rate).min(1f64.next_down())
}
