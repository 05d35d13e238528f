//! The rounds of rising effort that gather and decode clusters.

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
}

pub const ROUNDS: [Round; 4] = [
    Round {
        extra_seed_len: 3,
        sparse: true,
        candidates: 64,
        distance: 30,
        cluster_len: 8,
        width: 64,
    },
    Round {
        extra_seed_len: 0,
        sparse: false,
        candidates: 128,
        distance: 42,
        cluster_len: 16,
        width: 256,
    },
    Round {
        extra_seed_len: -1,
        sparse: false,
        candidates: 512,
        distance: 44,
        cluster_len: 24,
        width: 256,
    },
    Round {
        extra_seed_len: -1,
        sparse: false,
        candidates: 512,
        distance: 44,
        cluster_len: 24,
        width: 1024,
    },
];
