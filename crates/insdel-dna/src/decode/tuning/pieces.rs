//! The numbers of assembly. They were tuned on strands of 142 bases with 12 spare bits, in ten copies that
//! had broken at one base in 43.

/// The order of the work.
pub mod assembly {
    /// How hard one round tries. Its lengths are counted beyond log4 of the number of pieces.
    #[derive(Clone, Copy)]
    pub struct Round {
        pub extra_seed_len: usize,
        pub seeds_an_end: usize,
        /// The matching bases of an overlap that is sure, and of the weakest that is tried.
        pub sure: usize,
        pub weak: usize,
        /// Whether other words than the consensus are tried.
        pub is_thorough: bool,
    }

    const FIRST: Round =
        Round { extra_seed_len: 4, seeds_an_end: 2, sure: 8, weak: 8, is_thorough: false };
    const SECOND: Round =
        Round { extra_seed_len: 3, seeds_an_end: 4, sure: 7, weak: 5, is_thorough: true };
    /// Each leaves fewer pieces, so the next can trust shorter overlaps.
    pub const ROUNDS: [Round; 3] = [FIRST, SECOND, Round { extra_seed_len: 2, weak: 3, ..SECOND }];

    /// Fewer pieces count as so many, since primers that are left on share a few bases.
    pub const LEAST_PIECES: usize = 256;
    /// A longer seed would seldom be free of errors.
    pub const MAX_SEED_LEN: usize = 16;
    /// The most pieces that one k-mer brings, so that a primer's remains are not quadratic.
    pub const MAX_SCANNED: usize = 256;
    /// A weak overlap may make a contig so much longer than a strand.
    pub const SPAN_SLACK: usize = 1;
    /// The most bases by which two mates may overlap unseen, or fall short.
    pub const MAX_MATE_GAP: usize = 10;
    /// The reads of a contig whose mates are tried.
    pub const MATED_READS: usize = 3;
    /// So many contigs whose guesses share an id show it. Chance gives three among a few hundred.
    pub const GUESSES_OF_AN_ID: usize = 5;
    /// With more errors, seeds and greedy alignments fail.
    pub const MOST_ERRORS: f64 = 0.06;
    /// Assembly is tried if one read in so many is too short for a strand, and goes on if one probe in so
    /// many is a strand in pieces.
    pub const SHORT_IN: usize = 8;
    pub const LEAST_DECODED_IN: usize = 32;
    /// A wave starts from one piece in so many, within these limits. Few then lie in one strand.
    pub const PIECES_A_WAVE: usize = 512;
    pub const WAVE: std::ops::RangeInclusive<usize> = 16..=4096;

    /// The sample of contigs.
    pub mod probes {
        pub const COUNT: usize = 300;
        /// The consensus of so many pieces is tried on the codes, if so many have its length.
        pub const LEAST_PIECES: usize = 2;
        pub const LEAST_ALIKE: usize = 3;
        /// The commonest lengths that are tried, and the contigs of each that are tried on every code.
        pub const LENS: usize = 3;
        pub const PATIENCE: usize = 12;
        /// A pool has at most so many times the strands that the depth of the sample suggests.
        pub const INDEX_FACTOR: usize = 4;
        /// The votes that give the rates of error.
        pub const LEAST_BASES: u64 = 1000;
        /// While reads keep coming, assembly waits for so many of each base.
        pub const AMPLE_DEPTH: usize = 24;
    }

    /// The turns with the outer code.
    pub mod columns {
        use super::{Round, SECOND};

        /// Few pieces fit a known start by chance, since it has one place.
        pub const FROM_A_START: Round = Round { extra_seed_len: 2, weak: 2, ..SECOND };
        /// An index and one byte spell so many bases.
        pub const LONGEST_SEED: usize = 12;
        /// A column with less parity left could hide wrong rows, which would spoil all later ones.
        pub const SPARE_SYMBOLS: usize = 2;
    }
}

/// The scores of an alignment, in bits against chance.
pub mod overlap {
    pub const MATCH: i32 = 2;
    pub const MISMATCH: i32 = 7;
    /// Each further base of a gap costs one more.
    pub const GAP: i32 = 12;
    /// Synthesis seldom loses more bases in a row.
    pub const MAX_GAP: usize = 16;
    /// The bases after an error that tell its kind.
    pub const LOOKAHEAD: usize = 14;
    /// Two sequences have gone separate ways once the score has fallen by this.
    pub const X_DROP: i32 = 30;
}

/// From votes to likelihoods.
pub mod profile {
    /// The least rates of deletions, insertions and substitutions. Those of a single molecule go unseen.
    pub const LEAST_RATES: [f64; 3] = [6e-4, 1e-4, 3e-3];
    /// The logarithm of what one vote says against a base. What further ones say counts half, up to this.
    pub const ONE_VOTE: f32 = -7.0;
    pub const MOST_VOTES: f32 = -20.0;
    /// The chance that the gap between two mates is off by a base, since a consensus has lost or gained one.
    pub const WRONG_GAP: f32 = 0.1;
    /// A column that is less likely to hold a base is left out.
    pub const LEAST_INSERTED: f32 = 1e-5;
}

/// What is expected of a message.
pub mod priors {
    /// So many rows of a block tell about where its indices end. Without a header, so many times the
    /// estimate is allowed for.
    pub const LEAST_ROWS: usize = 8;
    pub const UNSEEN_FACTOR: usize = 2;
    /// Beside the missing rows: the share of contigs that show a row again, and that are of another block.
    pub const AGAIN_SHARE: f32 = 0.1;
    pub const ANYWHERE_SHARE: f64 = 0.02;
    /// A header's index beside a missing row's. Most are not used.
    pub const HEADER_WEIGHT: f64 = 0.5;
    /// A less likely root is not tried.
    pub const LEAST_ROOT_CHANCE: f64 = 2e-3;
}

/// Weighing the ways in which a contig may be a strand.
pub mod judge {
    use crate::decode::assembly::Effort;

    /// The consensus and its ties, and all that up to two errors make of it.
    pub const NARROW: Effort = Effort { width: 8, depth: 0.02, floor: 1e-4, blank_paths: 1.0 };
    pub const WIDE: Effort = Effort { width: 256, depth: 1e-5, ..NARROW };
    /// A search gives up once what it has dropped outweighs what it has kept by this factor.
    pub const PATIENCE: f64 = 1000.0;
    /// For each path that blank cells make, and in all.
    pub const SPARE_WIDTH: usize = 4;
    pub const MAX_WIDTH: usize = 4096;

    /// The prior weight of an end beside a flush one: if it lacks up to so many bases, as when a tail was
    /// cut too far; if it lacks more; and if it has too many, as when part of a primer is left.
    pub const NEARLY: isize = 2;
    pub const NEARLY_FLUSH: f64 = 0.1;
    pub const LACKING: f64 = 0.03;
    pub const OVERHANGING: f64 = 0.01;
    pub const MAX_START_LACK: isize = 6;
    pub const MAX_OVERHANG: isize = 24;
    /// A placing with less than this share of the best one's prior is not tried.
    pub const LEAST_PLACING: f64 = 5e-3;
    /// The last byte of a message of version 2 is known, and takes at least so many bases.
    pub const BASES_OF_A_BYTE: usize = 4;

    /// The prior weight of a contig's being no strand, and of its start's being none.
    pub const FOREIGN: f64 = 1.0;
    pub const FOREIGN_START: f64 = 0.3;
    /// These odds end the search. A wrong row costs two of parity and a missing one only one, so the least
    /// can be low.
    pub const SURE_ODDS: f64 = 64.0;
    pub const LEAST_ODDS: f64 = 2.0;
    /// The paths that are spelt out: the most, and their least share of the best one's weight.
    pub const MAX_SPELT: usize = 16;
    pub const LEAST_SPELT: f64 = 0.01;
    /// A start ends where the weight has fallen below this share of its peak for good.
    pub const LEAST_OF_PEAK: f64 = 0.25;
    /// A byte of it is taken if this share of the weight agrees.
    pub const AGREEMENT: f64 = 0.7;
}
