//! What a lab wants to know of a run, beyond whether its files came back.

use crate::Dropped;

/// What [`Decoding::qc`](crate::Decoding::qc) gives.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Qc {
    /// The reads that were taken. Less the pairs that were joined, and with the further parts that long
    /// reads were split into, they are those dropped, those unmatched, and those of the files.
    pub reads: u64,
    /// The pairs of mates that became one read.
    pub pairs_joined: u64,
    /// The parts of split reads, beyond the first of each.
    pub parts_split: u64,
    /// Those that could not be of a strand.
    pub dropped: Dropped,
    /// Those that could, and gave none: foreign ones, and those with too many errors.
    pub unmatched: u64,
    /// Each file of which a real part was read, the one with the most reads first.
    pub files: Vec<FileQc>,
}

/// The reads of one file.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct FileQc {
    /// Its [label](crate::PoolSummary::label).
    pub label: String,
    /// Whether it came back.
    pub is_whole: bool,
    /// The share of the parity that was left over, in the worst group of strands.
    pub margin: f64,
    /// The reads that gave one of its strands.
    pub reads: u64,
    /// For each block that was seen, the reads of each strand by its index. Headers are left out.
    pub reads_of_strands: Vec<Vec<u32>>,
    /// For each base of a strand, the errors in a sample of the reads. Files of one strand code share them.
    pub positions: Vec<Position>,
}

/// The errors at one base of the strands, by the alignments with the fewest edits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Position {
    /// The reads that cover it.
    pub reads: u32,
    /// Those that lack it.
    pub deletions: u32,
    /// The bases that they have gained after it.
    pub insertions: u32,
    /// Those that have another base, or N.
    pub substitutions: u32,
}
