//! From reads as the sequencer wrote them to reads of single strands.

mod flanks;
mod lanes;
mod mates;
mod read;
mod shared;
mod trim;

pub use self::read::Read;
use crate::store::Store;

/// Longer reads are passed over: a strand with its primers and adapters is far shorter.
const MAX_RAW_LEN: usize = 1024;

/// Reads as they came.
#[derive(Clone, Debug, Default)]
pub struct Raw {
    reads: Store,
    names: Vec<u32>,
}

/// Some reads, joined and trimmed.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Batch {
    pub reads: Store,
    pub counts: Counts,
}

/// What became of the input.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Counts {
    pub taken: u64,
    pub pairs_joined: u64,
    /// The reads that may be strands.
    pub kept: u64,
}

impl Counts {
    pub fn add(&mut self, other: Self) {
        self.taken += other.taken;
        self.pairs_joined += other.pairs_joined;
        self.kept += other.kept;
    }
}

impl Raw {
    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn push(&mut self, read: &Read) {
        // An empty read keeps the place, so that mates stay in step.
        self.reads.push_planes(&read.blocks, if read.len <= MAX_RAW_LEN { read.len } else { 0 });
        self.names.push(read.pair);
    }

    /// With `primers`, only the reads that hold them are kept.
    pub fn into_batch(self, primers: Option<&[Vec<u8>; 2]>) -> Batch {
        let taken = self.len();
        let joined = mates::join(&self.reads, &{ self.names }).unwrap_or(self.reads);
        let pairs_joined = (taken - joined.len()) as u64;
        let reads = trim::trim(joined, primers);
        Batch {
            counts: Counts { taken: taken as u64, pairs_joined, kept: reads.len() as u64 },
            reads,
        }
    }
}

/// `reads` without the primers that they still show, if that makes a difference.
pub fn trim_again(reads: Store) -> Option<Store> {
    /// Chance matches with a primer cut less than one base in so many.
    const LEAST_CUT_IN: usize = 50;
    let bases = |reads: &Store| (0..reads.len()).map(|id| reads.len_of(id)).sum::<usize>();
    let (before, trimmed) = (bases(&reads), trim::trim(reads, None));
    (bases(&trimmed) < before - before / LEAST_CUT_IN).then_some(trimmed)
}
