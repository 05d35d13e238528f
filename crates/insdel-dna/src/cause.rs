//! Why a file did not come back, as far as the reads show it.

use std::fmt;

/// What stood most in the way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize),
    serde(rename_all = "snake_case", tag = "kind")
)]
#[non_exhaustive]
pub enum Cause {
    /// Many strands have no read, or too few for their errors.
    FewReads,
    /// The strands that were found have many reads each, so the others are not in the sample.
    Dropout,
    /// So many strands have several reads that agree and yet do not decode.
    DamagedMolecules {
        /// Those strands.
        strands: usize,
    },
    /// The strands are in pieces, and for too many the pieces leave a gap.
    Broken,
    /// All reads of a strand together cover only a part of it.
    ShortReads {
        /// The bases that they usually cover.
        covered: usize,
        /// Those of a strand.
        strand_len: usize,
    },
    /// Most reads are too short to be of a strand.
    TooShort,
    /// Most reads are too long for a strand, and have no primers to split them at.
    TooLong,
    /// Most reads are a run of one base.
    OneBase,
    /// Most reads agree with several others, yet what they show is no strand.
    Foreign,
    /// Hardly any reads agree with each other.
    Unrelated,
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::FewReads => write!(f, "many strands have too few reads"),
            Self::Dropout => write!(f, "the others have many reads"),
            Self::DamagedMolecules { strands } => write!(
                f,
                "{strands} sequences have reads that agree and yet do not decode, so their molecules are too damaged"
            ),
            Self::Broken => write!(f, "the strands are in pieces, and too many pieces are missing"),
            Self::ShortReads { covered, strand_len } => write!(
                f,
                "the reads cover only about {covered} of their {strand_len} bases, so give both files of a \
                 paired run, or sequence with longer reads"
            ),
            Self::TooShort => write!(
                f,
                "most have under 20 bases between their adapters, as index reads and primer dimers do"
            ),
            Self::TooLong => {
                write!(f, "most are too long for a strand, and show no primers to split them at")
            }
            Self::OneBase => {
                write!(f, "most are a run of one base, as a sequencer writes where it sees nothing")
            }
            Self::Foreign => write!(
                f,
                "most agree with several others, yet show no strand, so they are of other DNA, too \
                 short for their strands, copies of ruined molecules, or have primers that must be given"
            ),
            Self::Unrelated => write!(
                f,
                "hardly any agree with each other, so they are foreign, or far too few, too short or too noisy"
            ),
        }
    }
}
