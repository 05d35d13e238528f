//! What a decoder found.

use std::fmt;
use std::ops::Range;

/// One of the pools that a set of reads holds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PoolSummary {
    /// Its tag.
    pub tag: u8,
    /// The bases of a strand, without primers.
    pub strand_len: usize,
    /// The share of a sample of the reads that was recognised as this pool's.
    pub share: f64,
}

impl fmt::Display for PoolSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { tag, strand_len, share } = self;
        write!(
            f,
            "tag {tag}, strands of {strand_len} bases, about {:.0}% of the reads",
            100.0 * share
        )
    }
}

/// The state of a pool, as its reads show it. Decoding stops once the hash matches, so the strands
/// found, the coverage and the margin are lower bounds.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    pub(crate) tag: u8,
    pub(crate) strand_len: usize,
    pub(crate) reads: u64,
    pub(crate) reads_used: u64,
    pub(crate) pairs_joined: u64,
    pub(crate) rates: [f64; 3],
    pub(crate) strands: usize,
    pub(crate) strands_found: usize,
    pub(crate) strands_wrong: usize,
    pub(crate) margin: f64,
    pub(crate) others: Vec<PoolSummary>,
    pub(crate) shares_tag: bool,
}

impl Report {
    /// The pool's tag.
    pub fn tag(&self) -> u8 {
        self.tag
    }

    /// The bases of a strand, without primers.
    pub fn strand_len(&self) -> usize {
        self.strand_len
    }

    /// The reads that were taken from the input.
    pub fn reads(&self) -> u64 {
        self.reads
    }

    /// The reads that were matched with a strand. A joined pair counts once.
    pub fn reads_used(&self) -> u64 {
        self.reads_used
    }

    /// The pairs of mates that were joined by their overlap.
    pub fn pairs_joined(&self) -> u64 {
        self.pairs_joined
    }

    /// The share of bases that were lost. The three rates come from alignments with the fewest
    /// edits, which miss some errors where there are many.
    pub fn deletion_rate(&self) -> f64 {
        self.rates[0]
    }

    /// The bases that were gained, for each base of a strand.
    pub fn insertion_rate(&self) -> f64 {
        self.rates[1]
    }

    /// The share of bases that were changed or not read.
    pub fn substitution_rate(&self) -> f64 {
        self.rates[2]
    }

    /// The matched reads for each strand of the pool.
    pub fn coverage(&self) -> f64 {
        self.reads_used as f64 / self.strands.max(1) as f64
    }

    /// The strands of the pool. If no header strand was read, this is an estimate.
    pub fn strands(&self) -> usize {
        self.strands
    }

    /// The strands that were decoded, rightly or wrongly.
    pub fn strands_found(&self) -> usize {
        self.strands_found
    }

    /// Those of them that were wrong, and that the outer code put right.
    pub fn strands_wrong(&self) -> usize {
        self.strands_wrong
    }

    /// The share of the parity that was left over, from 0 to 1, in the worst group of strands.
    pub fn margin(&self) -> f64 {
        self.margin
    }

    /// The other pools that were seen in the reads.
    pub fn other_pools(&self) -> &[PoolSummary] {
        &self.others
    }

    /// Whether the reads also hold a second file with this pool's tag and layout.
    pub fn shares_tag(&self) -> bool {
        self.shares_tag
    }
}

/// Why a file did not come back, and what would help.
#[derive(Clone, Debug, PartialEq)]
pub struct Loss {
    pub(crate) report: Report,
    pub(crate) has_header: bool,
    pub(crate) strands_needed: usize,
    pub(crate) more_sequencing: Option<f64>,
    pub(crate) partial: Option<(Vec<u8>, Vec<Range<usize>>)>,
}

impl Loss {
    /// What was found.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// Whether a header strand was read. Without one, no part of the file can be placed.
    pub fn has_header(&self) -> bool {
        self.has_header
    }

    /// The further strands that are needed, at the least.
    pub fn strands_needed(&self) -> usize {
        self.strands_needed
    }

    /// Roughly how many times as many reads would do. `None` if the strands that were found have
    /// many reads each, which means that the others are not in the sample.
    pub fn more_sequencing(&self) -> Option<f64> {
        self.more_sequencing
    }

    /// With [`Decoder::with_partial`](crate::Decoder::with_partial): the file with zeros for the
    /// lost bytes, and their ranges. No hash vouches for the rest, so a few of its bytes may be
    /// wrong. If the first strand is lost, so is the exact length, and some bytes follow the file.
    pub fn partial(&self) -> Option<(&[u8], &[Range<usize>])> {
        self.partial.as_ref().map(|(data, lost)| (data.as_slice(), lost.as_slice()))
    }
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Report { strands, strands_found, tag, .. } = self.report;
        let missing = strands.saturating_sub(strands_found);
        write!(f, "too few strands of the pool with tag {tag} could be read: ")?;
        if self.has_header {
            let needed = self.strands_needed;
            write!(
                f,
                "{missing} of {strands} are missing, and {needed} or more of those are needed"
            )?;
        } else {
            write!(f, "about {missing} of {strands} are missing, and all headers among them")?;
        }
        match self.more_sequencing {
            Some(factor) => write!(f, "; sequence about {factor:.1} times as many reads"),
            None => write!(f, "; the others have many reads, so more sequencing will hardly help"),
        }
    }
}
