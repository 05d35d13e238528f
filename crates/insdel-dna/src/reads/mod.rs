//! From reads as the sequencer wrote them to reads of single strands, or of pieces of them.
//!
//! A read is any stretch of a molecule, and may run on into an adapter. A molecule is one or more
//! strands between flanks, which are the stretches that many reads share. So mates are joined, reads are
//! split at the flanks within them, and the flanks at their ends are trimmed.

mod counts;
mod flanks;
mod lanes;
mod mates;
mod overhang;
mod primers;
mod read;
mod sample;
mod shared;
mod split;
mod tails;
mod trim;

pub use self::counts::Counts;
use self::counts::Tally;
pub use self::read::Read;
pub use self::sample::Normaliser;
use self::sample::Sample;
use crate::store::Store;

/// The shortest read that may still be a whole one of the shortest strand.
pub const MIN_WHOLE_LEN: usize = 40;
/// Shorter pieces overlap too many others by chance.
const MIN_PIECE_LEN: usize = 20;
/// In a batch, a long read counts as one for so many bases.
const BASES_A_READ: usize = 512;

/// Reads as they came.
#[derive(Clone, Debug, Default)]
pub struct Raw {
    reads: Store,
    names: Vec<u32>,
    bases: usize,
    too_long: u64,
}

/// Some reads, joined, split and trimmed.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Batch {
    pub reads: Store,
    pub counts: Counts,
}

impl Raw {
    pub fn len(&self) -> usize {
        self.names.len()
    }

    /// How much of a batch they fill.
    pub fn weight(&self) -> usize {
        self.len().max(self.bases / BASES_A_READ)
    }

    pub fn push(&mut self, read: &Read) {
        // An empty read keeps the place, so that mates stay in step.
        let len = if read.len <= Read::MAX_LEN { read.len } else { 0 };
        self.reads.push_planes(&read.blocks, len);
        self.names.push(read.pair);
        (self.bases, self.too_long) = (self.bases + len, self.too_long + u64::from(len < read.len));
    }

    /// With `primers`, only the reads that hold them are kept.
    pub fn into_batch(self, primers: Option<&[Vec<u8>; 2]>) -> Batch {
        let (taken, tally) = (self.len(), Tally::default());
        let joined = mates::join(&self.reads, &{ self.names }).unwrap_or(self.reads);
        let (pairs_joined, molecules) = ((taken - joined.len()) as u64, joined.len());
        let (parts, sample) = split::split(joined);
        let parts_split = (parts.len() - molecules) as u64;
        let reads = trim::trim(parts, sample, primers, &tally);
        let counts = Counts {
            taken: taken as u64,
            pairs_joined,
            parts_split,
            kept: reads.len() as u64,
            dropped: tally.total(self.too_long),
        };
        Batch { counts, reads }
    }
}

/// `reads` without the primers that they still show, if that makes a difference.
pub fn trim_again(reads: Store) -> Option<Store> {
    /// Chance matches with a primer cut less than one base in so many.
    const LEAST_CUT_IN: usize = 50;
    let (before, sample) = (reads.bases(), Sample::new(&reads));
    let trimmed = trim::trim(reads, sample, None, &Tally::default());
    (trimmed.bases() < before - before / LEAST_CUT_IN).then_some(trimmed)
}
