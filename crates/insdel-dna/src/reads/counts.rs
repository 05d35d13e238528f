//! What became of the reads before any was decoded.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::Dropped;

/// What became of the input. The reads that were taken, less the pairs that were joined, plus the parts
/// that were split off, are those kept and those dropped.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Counts {
    pub taken: u64,
    pub pairs_joined: u64,
    pub parts_split: u64,
    /// The reads that may be strands, or pieces of them.
    pub kept: u64,
    pub dropped: Dropped,
}

impl Counts {
    pub fn add(&mut self, other: Self) {
        self.taken += other.taken;
        self.pairs_joined += other.pairs_joined;
        self.parts_split += other.parts_split;
        self.kept += other.kept;
        self.dropped.too_short += other.dropped.too_short;
        self.dropped.too_long += other.dropped.too_long;
        self.dropped.one_base += other.dropped.one_base;
        self.dropped.other_primers += other.dropped.other_primers;
    }
}

/// Why a read cannot be of a wanted strand.
#[derive(Clone, Copy)]
pub enum Fault {
    TooShort,
    TooLong,
    OneBase,
    OtherPrimers,
}

/// The faults that all threads have met.
#[derive(Default)]
pub struct Tally([AtomicU64; 4]);

impl Tally {
    pub fn note(&self, fault: Fault) {
        self.0[fault as usize].fetch_add(1, Relaxed);
    }

    /// So many reads were `emptied` for their length.
    pub fn total(self, emptied: u64) -> Dropped {
        let [too_short, too_long, one_base, other_primers] = self.0.map(AtomicU64::into_inner);
        let moved = emptied.min(too_short);
        Dropped {
            too_short: too_short - moved,
            too_long: too_long + moved,
            one_base,
            other_primers,
        }
    }
}
