//! Every tuned number of the decoder. None is part of the format. Unless a line says otherwise, they
//! were tuned on strands of 150 bases, with the channels of the benchmarks.

mod pieces;

pub use self::pieces::*;

/// How much input is taken before it is worked on.
pub mod batches {
    /// A small pool needs no more reads, however deeply it was sequenced.
    pub const FIRST: usize = 1 << 20;
    /// The most reads that are held untrimmed. So many unexplained ones are always kept.
    pub const LARGEST: usize = 1 << 23;
    /// The reads for each strand that a large pool waits for. Small clusters are slow to decode.
    pub const AWAITED_COVERAGE: usize = 6;
    /// For each strand of the unfinished files, so many unexplained reads are kept between batches.
    pub const KEPT_COVERAGE: usize = 8;
    /// A shorter read counts for its share of these bases.
    pub const WHOLE_READ_LEN: usize = 128;
    /// The clusters whose indices tell the size of a pool, to a few percent.
    pub const SURVEYED_CLUSTERS: usize = 4096;
}

/// Clustering by keys.
pub mod keys {
    /// Keys are this much longer than log4 of the reads, so one in a hundred matches by chance.
    pub const EXTRA_LEN: usize = 4;
    /// Between machines no join is checked, so false ones must be rarer.
    pub const EXTRA_LEN_UNCHECKED: usize = 5;
    /// Shorter keys would mostly hold the index alone.
    pub const LEAST_LEN: usize = 11;
    /// The mean distance to a key's anchor, which is one of 16 pairs of bases.
    pub const ANCHOR_DISTANCE: usize = 16;
    /// Clean reads need three passes, and those with 3% errors about eight.
    pub const PASSES: std::ops::RangeInclusive<usize> = 2..=24;
    /// Between machines their number is fixed, so that all work can be planned at once.
    pub const UNCHECKED_PASSES: usize = 12;
    /// A pass that joins under one read in so many is the last.
    pub const LEAST_JOINED_IN: usize = 400;
    /// Two reads of a strand have this many places at each end where so many bases agree. Those of
    /// two strands have a tenth of a place on average.
    pub const AGREEING_PLACES: u32 = 8;
    pub const AGREEING_BASES: usize = 6;
    /// The keys that are matched together, so that their table stays in the cache.
    pub const PART_LEN: usize = 4096;
    /// More parts make dealing the keys slow.
    pub const MAX_PARTS: usize = 1024;
    /// The most reads that unchecked joins put under one label, so that false ones cannot join all.
    pub const MAX_UNCHECKED_CLUSTER: u32 = 4096;
}

/// The vote, and the search along it. A fit counts matching bases, twice over.
pub mod vote {
    /// Up to each error rate, so many reads outvote nearly all errors. The work grows as their square.
    pub const VOTERS: [(f64, usize); 2] = [(0.012, 3), (0.045, 5)];
    /// The bases that show where a dissenting read goes on, and how many of them count again if
    /// they match without a break.
    pub const LOOKAHEAD: usize = 12;
    pub const RUN_BONUS: u32 = 8;
    /// What an advance costs that takes two errors to explain.
    pub const DOUBLE_ERROR: i32 = 8;
    /// What an insertion costs more if the voted base does not follow it.
    pub const UNFOLLOWED_INSERTION: i32 = 5;
    /// What each dissenter costs. A perfect fit earns 40 of it back.
    pub const DISSENT: i32 = 50;
    /// An advance that fits so much worse than the best is still tried.
    pub const ADVANCE_SLACK: i32 = 10;
    /// What a path may lose in all against the best choices.
    pub const MAX_LOSS: i32 = 32;
    /// The bases that the search may walk from the first roots. Few messages take a later one.
    pub const STEPS: [usize; 3] = [700, 500, 350];
    /// The lattice of one cluster grows no further.
    pub const MAX_NODES: usize = 400;
    /// The odds against a voted base, by its lead of −1, 0, 1, and 2 or more votes.
    pub const DOUBT_BY_LEAD: [f32; 4] = [4.0, 1.3, 0.1, 0.005];
    /// Single reads are tried with one edit if they have at most so many errors on average.
    pub const EDITED_ERRORS: f64 = 1.5;
    /// The edit is sought so many bases back, which is more than the bytes of an id are apart.
    pub const EDIT_REACH: usize = 64;
    /// The odds against one edit: about the others that are tried before the tree tells them apart.
    pub const EDIT_DOUBT: f32 = 16.0;
    /// The prior odds against a strand's being at a root beyond those, and read without error.
    pub const LATE_ROOT_DOUBT: f32 = 32.0;
    /// The most errors for each base that all reads of a cluster are taken to share: those of synthesis.
    pub const SHARED_ERRORS: f32 = 0.005;
    /// A code and orientation that get so many check bits further than any other are the right ones.
    pub const CLEAR_LEAD: u8 = 7;
}

/// Decoding the clusters that keys have found.
pub mod clusters {
    /// So many reads nearly always decode, so a cluster that does not is of an unknown code.
    pub const LARGE: usize = 4;
    /// Chance leaves up to so many of them in a small pool.
    pub const LEAST_LEFT: usize = 4;
    /// Clusters are decoded in waves, so that the result does not depend on the threads. The first
    /// is short, since it measures the errors.
    pub const FIRST_WAVE: usize = 32;
    /// The longest is this share of the clusters, which is how far the work can overshoot.
    pub const WAVES: usize = 256;
    pub const LONGEST_WAVE: std::ops::RangeInclusive<usize> = 256..=16_384;
    /// Walks are quick, so their waves are so many times longer.
    pub const WALK_WAVE_FACTOR: usize = 8;
    /// An orientation or a root that under one cluster in so many has gets little effort.
    pub const SELDOM_IN: usize = 24;
    /// The members of a cluster among which distinct reads are sought.
    pub const SCANNED_MEMBERS: usize = 64;
    /// The further reads among which molecules are sought: twenty each of six.
    pub const SAMPLED_READS: usize = 128;
    /// The odds that a row needs once shared errors are allowed for. At 1 it would cost as much parity
    /// as it saves.
    pub const LEAST_ROW_ODDS: f64 = 2.0;
    /// Among so few clusters, so many get a beam even if the file is whole, so that its margin says something.
    pub const SMALL_POOL: usize = 8192;
    pub const FOR_THE_MARGIN: usize = 256;
    /// Reads that keep a primer at both ends fall into one cluster. It takes so many to learn it from.
    pub const LEAST_TRIMMED: usize = 24;
    /// So many bases of another strand take over so many edits, and those of the same one with 15% errors fewer.
    pub const UNRELATED_STRETCH: (usize, usize) = (48, 19);
    /// Learning on what is left finds rarer primers each time.
    pub const TRIMMINGS: usize = 3;
    /// Where under one cluster in so many decodes, the rounds will do better.
    pub const LEAST_DECODED_IN: usize = 6;
    /// The same for the single reads that the first round has left, for which nothing is better.
    pub const LEAST_SINGLES_IN: usize = 50;
    /// That is judged once so many should have decoded.
    pub const JUDGED_AT: usize = 5;
}

/// Finding codes by exact walks.
pub mod scan {
    /// The unexplained clusters that are looked at, and how many of them are tried on every code, at
    /// half a millisecond each: for a first code, for a further one, and if every file is wanted or the
    /// wanted one has not shown.
    pub const FIRST: (usize, usize) = (256, 24);
    pub const FURTHER: (usize, usize) = (256, 4);
    pub const THOROUGH: (usize, usize) = (32_768, 256);
    /// A code that takes random words more often than this is only confirmed on so many clusters.
    pub const DENSE_CHANCE: f64 = 1e-4;
    pub const DENSE_CLUSTERS: usize = 256;
    /// The rate of each kind of error until it is measured.
    pub const ASSUMED_RATE: f64 = 0.01;
}

/// What is measured of the channel.
pub mod errors {
    /// The bases of aligned reads that give the rates, and how many suffice for a first estimate.
    pub const SAMPLE: u64 = 100_000;
    pub const LEAST_SAMPLE: u64 = 5000;
    /// A whole read lacks at most about this share of its strand, beyond what the rates account for.
    pub const UNMEASURED_LOSS: f64 = 0.08;
    /// The reads that give the errors at each base. A rate of 1% is then known to a tenth.
    pub const LOCATED_READS: u32 = 10_000;
    /// The beam assumes each rate within these limits.
    pub const ASSUMED: (f64, f64) = (0.002, 0.25);
    /// Beyond this rate, seeds of the first round hardly match.
    pub const NOISY: f64 = 0.15;
}

/// The rounds on an index of seeds.
pub mod rounds {
    use crate::format::Beam;

    /// How hard one round tries.
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub struct Round {
        /// Seeds are this much longer than log4 of the number of reads.
        pub extra_seed_len: i32,
        /// Whether only a quarter of the seeds are indexed.
        pub sparse: bool,
        /// The reads with most seeds in common whose distance is computed.
        pub candidates: usize,
        /// The furthest that two reads of a cluster are apart, in percent of their length. Random
        /// reads are a little over 50 apart.
        pub distance: usize,
        pub cluster_len: usize,
        /// The last width of the beam.
        pub width: usize,
        /// The most clusters of a wave.
        pub wave_len: usize,
        /// Whether it is repeated while it finds many rows.
        pub is_repeated: bool,
    }

    const FIRST: Round = Round {
        extra_seed_len: 3,
        sparse: true,
        candidates: 64,
        distance: 30,
        cluster_len: Beam::FIRST_READS,
        width: Beam::FIRST_WIDTHS[1],
        wave_len: 1024,
        is_repeated: false,
    };
    const SECOND: Round = Round {
        extra_seed_len: 0,
        sparse: false,
        candidates: 128,
        distance: 42,
        cluster_len: 16,
        width: 256,
        wave_len: 128,
        ..FIRST
    };
    const THIRD: Round =
        Round { extra_seed_len: -1, candidates: 512, distance: 44, cluster_len: 24, ..SECOND };
    /// For reads with up to about 15, 22, 28 and 32% errors.
    pub const ROUNDS: [Round; 4] =
        [FIRST, SECOND, Round { is_repeated: true, ..THIRD }, Round { width: 1024, ..THIRD }];

    /// At these odds a strand takes its reads out of the search, if it keeps those once shared errors
    /// are allowed for. No number of reads lifts the latter far in a dense code.
    pub const CLAIM_ODDS: f64 = 1024.0;
    pub const LEAST_CLAIM_ODDS: f64 = 16.0;
    /// The furthest that a read is from its strand, in percent, and how many are looked at.
    pub const CLAIM_DISTANCE: usize = 38;
    pub const CLAIM_CANDIDATES: usize = 256;
    /// Two reads of a strand are at most this far apart, plus twice their error rate. Where errors are
    /// few, a more distant read is a foreign one.
    pub const DISTANCE_SLACK: usize = 22;
    /// A read so close to a cluster's centre, in percent, would only gather the same cluster again.
    pub const COPY_DISTANCE: usize = 4;
    /// A wave has this share of the clusters so far, within the limits of its round.
    pub const WAVE_SHARE: usize = 16;
    pub const LEAST_WAVE: usize = 16;
    /// The first round passes over the clusters of a size of which under one in so many decodes.
    pub const LEAST_DECODED_IN: usize = 24;
    /// A later round is judged after so many clusters.
    pub const JUDGED_AT: usize = 32;
    /// It goes on while so many times its pace would find the rows that are lacking. It is repeated
    /// if it has found this share of them, since fewer reads make purer clusters.
    pub const HOPE_FACTOR: usize = 4;
    /// Strands are decoded anew for a block that lacks at most this share of its rows, or so many.
    /// The fast path's wrong rows cannot cost more.
    pub const REVISED_SHARE: usize = 16;
    pub const REVISED_ROWS: usize = 16;
}

/// Finding codes on the clusters of the rounds.
pub mod search {
    /// The most codes that are told apart in one tube.
    pub const MAX_CODES: usize = 64;
    /// Other codes are sought if over one read in so many is unexplained, or lies in a large cluster
    /// that is. Lost reads of known codes stay below that on a planned channel.
    pub const UNEXPLAINED_IN: usize = 3;
    pub const CLUSTERED_IN: usize = 20;
    /// The most reads that the later rounds index for a search.
    pub const MAX_DENSE_READS: usize = 200_000;
    /// The odds at which a code fits a probe, and the least chance that a wrong one does.
    pub const ODDS: f64 = 16.0;
    pub const LEAST_FIT_CHANCE: f64 = 0.05;
    /// The guesses at a probe's molecules that a code is tried on. Each costs a pass for every wrong code.
    pub const FITTED_GUESSES: usize = 2;
    /// A code is taken if chance would give such hits less often than this. Millions are tried.
    pub const FALSE_CODE_CHANCE: f64 = 1e-11;
    /// The decodings that a code gets for each hit, shared among the tags that are tried.
    pub const TRIES_A_HIT: usize = 256;
    /// So many of them have the wider beam.
    pub const WIDE_TRIES: usize = 8;
    /// The probes that guesses are made for, shared likewise.
    pub const GUESSED_PROBES: usize = 384;
    /// The quick and the full guesses for a further code, without a tag to seek and with one.
    pub const FURTHER_GUESSES: [[usize; 2]; 2] = [[48, 1], [4096, 512]];
    /// The probes of the first round, and of a later one.
    pub const PROBES: [usize; 2] = [512, 128];
    /// Random reads are a little further apart than this, in percent.
    pub const RANDOM_DISTANCE: usize = 48;
    /// Two reads are about twice the error rate apart, less the errors that overlap.
    pub const RATE_A_PERCENT: f64 = 0.006;
    /// The error rate that is assumed at the least, and for reads without company.
    pub const LEAST_RATE: f64 = 0.015;
    pub const LONE_RATE: f64 = 0.02;
    /// The same for molecules, whose errors the distances between their copies do not show.
    pub const MOLECULE_RATE: f64 = 0.03;
    /// The rates that are then tried for reads without company, each with the most bits a base that one read can carry.
    pub const LONE_CHANNELS: [(f64, f64); 2] = [(0.1, 1.1), (0.2, 0.7)];
    /// The probes whose consensus is walked, at each of so many lengths.
    pub const SCANNED_PROBES: usize = 24;
    pub const SCANNED_LENS: usize = 12;
    /// The bases that photolithography takes from nine in ten strands of 76.
    pub const LONGEST_READS_LACK: usize = 4;
    /// Reads are clear if one in so many has close neighbours.
    pub const ACCOMPANIED_IN: usize = 4;
    /// The most lost bases that the beam can follow.
    pub const MOST_LOST: f64 = 0.25;
    /// Probes of one pool differ in length by this share, plus a quarter of the error rate.
    pub const LENGTH_REACH: f64 = 0.02;
    /// A further code is sought if one probe in so many is unexplained, and at least so many.
    pub const FURTHER_IN: usize = 20;
    pub const FURTHER_PROBES: usize = 4;
    /// Beyond this rate, errors make long runs of their own.
    pub const RUNS_BLURRED: f64 = 0.1;
    /// The share of errors that are lost bases in synthesis (Gimpel et al.), less the gained ones.
    pub const NET_DELETIONS: f64 = 0.47;
    /// The doubt in a strand's length, as a share of its errors.
    pub const LENGTH_SPREAD: f64 = 1.0 / 16.0;
    /// Reads are at least this share of their strand, and at most that share plus the error rate.
    pub const LENGTH_SHARES: (f64, f64) = (0.88, 1.06);

    /// What each part of a guess costs, in bits, by how seldom people choose it.
    pub mod surprise {
        pub const DEFAULT_RUN_UNSEEN: f64 = 2.0;
        pub const OTHER_RUN: f64 = 7.0;
        pub const OTHER_GC: f64 = 3.0;
        pub const ODD_LENGTH: f64 = 2.5;
        /// An index of three bytes, if there are enough reads for it and if not.
        pub const LONG_INDEX: [f64; 2] = [0.5, 10.0];
        /// Synthesis that shortens the strands.
        pub const SHORTENED: f64 = 0.3;
        /// The exponent by which chance falls with a probe's rank, and with a length's distance.
        pub const FALL: f64 = 1.5;
    }
}

/// Rows, blocks and files.
pub mod rows {
    /// So many strands show an id. Those of version 1 agree so twice in a million pools.
    pub const STRANDS_OF_AN_ID: usize = 3;
    /// Wrong rows mostly err in their last byte, which is an id's. So an id is taken for an error if
    /// another with the same first three bytes has so many times its rows.
    pub const TWIN_FACTOR: usize = 16;
    /// Headers are told apart by so many bytes, since two can err alike at their end.
    pub const HEADER_KEY_LEN: usize = 10;
    /// The most layouts that are tried at once.
    pub const LAYOUTS: usize = 3;
    /// Two files share a block if one row in so many, and at least so many, were read in two ways
    /// with these odds each.
    pub const CONFLICTS_IN: usize = 8;
    pub const CONFLICT_ODDS: f32 = 256.0;
    /// While rows keep coming, the outer code is tried each time that one row in so many has changed,
    /// and once each group has as many to spare. Without, a wrong row shows only after all the work.
    pub const CHANGES_IN: usize = 768;
    /// The same for a block without a header, whose every row is looked at.
    pub const HEADLESS_CHANGES_IN: usize = 16;
    /// The share of a pool's strands that is taken to be needed, where no header tells.
    pub const USUAL_DATA_SHARE: f64 = 0.75;
    /// At the least, one strand in so many is.
    pub const LEAST_DATA_IN: usize = 8;
    /// For QC, the rounds go on while they could add one row in so many of the parity.
    pub const MARGIN_STEPS: usize = 100;
    /// A second file with less than this share of the main one's reads is only a contamination,
    /// unless it has ids and this part of its rows.
    pub const CONTAMINATION: f64 = 0.05;
    pub const REAL_PART: f64 = 0.5;
    /// What survived is given only if one row in so many did, so that no header can claim the memory.
    pub const SALVAGED_IN: usize = 64;
}

/// Telling why a file is lost.
pub mod causes {
    /// So many reads of a cluster would outvote the errors of a sequencer, if two of them differ in at most
    /// one base in so many.
    pub const AGREEING_READS: usize = 3;
    pub const DIFFERENT_IN: usize = 25;
    /// Reading more than this share of the pieces takes too many reads to be advised.
    pub const MOST_PIECES_READ: f64 = 0.95;
}

/// The search for a layout that no header states.
pub mod layout {
    /// The counts of parity rows that are tried at the end, shared among the blocks, and at the least.
    /// The true count is among the first P² / 4N, for P parity rows of N.
    pub const TRIES: usize = 4096;
    pub const LEAST_TRIES: usize = 64;
    /// No plan bears it if under one row in so many is there.
    pub const LEAST_ROWS_IN: usize = 16;
    /// So many mean gaps between indices do not occur by chance.
    pub const WIDEST_GAP: usize = 32;
    /// The data rows that may be missing at the end by chance.
    pub const UNSEEN_ROWS: usize = 32;
    /// The first so many tries also allow for a long stretch of them.
    pub const BOLD_TRIES: usize = 4;
    /// A try is given up once one row in so many is wrong.
    pub const WRONG_IN: usize = 32;
}
