//! What a decoder found.

use std::fmt;
use std::ops::Range;

use crate::Cause;
use crate::format::HASH_LEN;

/// A hash as `xxhsum -H2` prints it.
pub(crate) fn hex(hash: [u8; HASH_LEN]) -> String {
    format!("{:032x}", u128::from_le_bytes(hash))
}

pub(crate) fn id_label(id: u32) -> String {
    format!("id-{id:08x}")
}

/// One of the files that a set of reads holds. Until it is whole, no hash may vouch for its name and length.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct PoolSummary {
    /// That of the format.
    pub version: u8,
    /// Its tag. In version 2 that is always 2.
    pub tag: u8,
    /// In version 2, the id of its first block.
    pub id: Option<u32>,
    /// The name that was stored with it. It may hold any characters, so it is no path.
    pub name: Option<String>,
    /// Its XXH3-128, in 32 hexadecimal digits.
    pub hash: Option<String>,
    /// Its bytes.
    pub file_len: Option<u64>,
    /// The bases of a strand, without primers.
    pub strand_len: usize,
    /// The share of the reads that gave one of its strands.
    pub share: f64,
    /// The share of the strands that it needs which were read.
    pub part: f64,
    /// Whether all of it is there.
    pub is_whole: bool,
}

impl PoolSummary {
    /// What to call it: its name, or else its hash, its id or its tag.
    pub fn label(&self) -> String {
        let unknown = || self.id.map_or(format!("tag-{}", self.tag), id_label);
        self.name.clone().or(self.hash.clone()).unwrap_or_else(unknown)
    }

    /// The same for a message, with a name in quotes and its control characters as escapes.
    pub(crate) fn title(&self) -> String {
        match (&self.name, self.version) {
            (Some(name), _) => format!("{name:?}"),
            (None, 1) => format!("the pool with tag {}", self.tag),
            (None, _) => format!("the file {}", self.label()),
        }
    }

    /// How much of it is there, in words.
    pub fn state(&self) -> String {
        if self.is_whole {
            "whole".into()
        } else {
            format!("{}% there", (100.0 * self.part).floor())
        }
    }
}

impl fmt::Display for PoolSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.name {
            Some(name) => write!(f, "{name:?}, ")?,
            None if self.version > 1 || self.hash.is_some() => write!(f, "{}, ", self.label())?,
            None => {}
        }
        self.file_len.iter().try_for_each(|len| write!(f, "{len} bytes, "))?;
        if self.version == 1 {
            write!(f, "tag {}, ", self.tag)?;
        }
        let share = 100.0 * self.share;
        write!(
            f,
            "strands of {} bases, {share:.1}% of the reads: {}",
            self.strand_len,
            self.state()
        )
    }
}

/// The reads that were dropped before any was decoded, by their fault.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Dropped {
    /// Under 20 bases without primers and adapters, as index reads and primer dimers are.
    pub too_short: u64,
    /// Too long for one strand, with no primers to split them at.
    pub too_long: u64,
    /// Mostly a run of one base, which sequencers write where they see nothing.
    pub one_base: u64,
    /// Without the primers that were asked for.
    pub other_primers: u64,
}

/// The state of a pool, as its reads show it. Decoding stops once the hash matches, so the strands
/// found, the coverage and the margin are lower bounds, except [with QC](crate::Decoder::with_qc).
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    pub(crate) pool: PoolSummary,
    pub(crate) reads: u64,
    pub(crate) reads_used: u64,
    pub(crate) pairs_joined: u64,
    pub(crate) parts_split: u64,
    pub(crate) dropped: Dropped,
    pub(crate) rates: [f64; 3],
    pub(crate) strands: usize,
    pub(crate) strands_found: usize,
    pub(crate) strands_wrong: usize,
    pub(crate) margin: f64,
    pub(crate) others: Vec<PoolSummary>,
    pub(crate) shares_tag: bool,
}

impl Report {
    /// Which file it is about.
    pub fn pool(&self) -> &PoolSummary {
        &self.pool
    }

    /// The reads that were taken from the input.
    pub fn reads(&self) -> u64 {
        self.reads
    }

    /// The reads that were matched with a strand. A joined pair counts once, and each part of a split read.
    pub fn reads_used(&self) -> u64 {
        self.reads_used
    }

    /// The pairs of mates that were joined by their overlap.
    pub fn pairs_joined(&self) -> u64 {
        self.pairs_joined
    }

    /// The parts that reads of several strands were split into, beyond the first of each.
    pub fn parts_split(&self) -> u64 {
        self.parts_split
    }

    /// The reads that could not be of a strand.
    pub fn dropped(&self) -> Dropped {
        self.dropped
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

    /// The other files in the reads, if only this one was asked for.
    pub fn other_pools(&self) -> &[PoolSummary] {
        &self.others
    }

    /// Whether the reads also hold a second file with this one's tag and strand code, or its id.
    pub fn shares_tag(&self) -> bool {
        self.shares_tag
    }
}

/// Why a file did not come back, and what would help.
#[derive(Clone, Debug, PartialEq)]
pub struct Loss {
    pub(crate) report: Report,
    pub(crate) has_header: bool,
    pub(crate) can_be_placed: bool,
    pub(crate) strands_needed: usize,
    pub(crate) cause: Cause,
    pub(crate) more_sequencing: Option<f64>,
    pub(crate) partial: Option<(Vec<u8>, Vec<Range<usize>>)>,
}

impl Loss {
    /// What was found.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// Whether the reads would give a [`partial`](Self::partial) file. That takes a header strand, and
    /// one strand in 64.
    pub fn can_be_placed(&self) -> bool {
        self.can_be_placed
    }

    /// The further strands that are needed, at the least. Without a header it is an estimate.
    pub fn strands_needed(&self) -> usize {
        self.strands_needed
    }

    /// What stood most in the way.
    pub fn cause(&self) -> Cause {
        self.cause
    }

    /// Roughly how many times as many reads would do. `None` if more of the same would hardly help.
    pub fn more_sequencing(&self) -> Option<f64> {
        self.more_sequencing
    }

    /// With [`Decoder::with_partial`](crate::Decoder::with_partial): the file with zeros for the
    /// lost bytes, and their ranges. No hash vouches for the rest, so a few of its bytes may be
    /// wrong. If the strands that state its length are lost, some bytes follow the file.
    pub fn partial(&self) -> Option<(&[u8], &[Range<usize>])> {
        self.partial.as_ref().map(|(data, lost)| (data.as_slice(), lost.as_slice()))
    }
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Report { strands, strands_found, .. } = self.report;
        let missing = strands.saturating_sub(strands_found);
        write!(f, "too few strands of {} could be read: ", self.report.pool.title())?;
        if let Cause::ShortReads { .. } = self.cause {
            return write!(f, "{}", self.cause);
        }
        if self.has_header {
            let needed = self.strands_needed;
            write!(
                f,
                "{missing} of {strands} are missing, and {needed} or more of those are needed"
            )?;
        } else {
            write!(
                f,
                "about {missing} of {strands} are missing, and among them all headers of a block"
            )?;
        }
        match (self.more_sequencing, self.cause) {
            (Some(factor), Cause::FewReads) => {
                write!(f, "; sequence about {factor:.1} times as many reads")
            }
            (Some(factor), cause) => {
                write!(f, "; {cause}; sequence about {factor:.1} times as many reads")
            }
            (None, cause @ Cause::Dropout) => {
                write!(f, "; {cause}, so more sequencing will hardly help")
            }
            (None, cause) => write!(f, "; {cause}; more of the same reads will hardly help"),
        }
    }
}
