//! What can go wrong.

use codes_core::ParameterError;
use codes_core::progress::Cancelled;

use crate::{Loss, PoolSummary};

/// Why no pool was made, or no file came back.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option is impossible, or beyond a documented limit.
    #[error(transparent)]
    Parameter(#[from] codes_core::Error),
    /// The reads show no pool: they are foreign, far too few, too noisy, or shorter than its strands.
    #[error(
        "found no pool in {reads} reads; they are foreign, far too few, too noisy or over 1,024 \
         bases long, or they do not span a whole strand, as when the second file of a paired run is missing"
    )]
    NoPool {
        /// The reads that were given.
        reads: u64,
    },
    /// Primers were given, and no read holds them.
    #[error("none of the {reads} reads holds these primers; check them, or leave them out")]
    NoPrimers {
        /// The reads that were given.
        reads: u64,
    },
    /// The reads hold several pools, and the caller's choice does not single one out.
    #[error("the reads hold a mixture of {} pools:{}", .0.len(), list(.0))]
    Mixture(Vec<PoolSummary>),
    /// The reads hold these pools, and none is the one that the caller chose.
    #[error("the chosen pool is not among those in the reads:{}", list(.0))]
    OtherPools(Vec<PoolSummary>),
    /// The strands of two files have the same tag and layout, so their rows cannot be told apart.
    #[error("two files share the tag {tag}, so their strands cannot be told apart")]
    SharedTag {
        /// The tag.
        tag: u8,
    },
    /// Two files have the same tag and layout, and the more abundant one came back whole. It is given
    /// only to a caller who names the pool, as by this tag.
    #[error("two files share the tag {tag}, and only the more abundant one can be read")]
    OnePrevails {
        /// The tag.
        tag: u8,
    },
    /// Too few strands could be read.
    #[error("{0}")]
    Lost(Box<Loss>),
    /// The pool was written in a later version of the format.
    #[error("the pool has format version {version}, and this decoder reads version 1")]
    LaterVersion {
        /// The pool's version.
        version: u8,
    },
    /// The observer asked to stop.
    #[error("{}", Cancelled)]
    Cancelled,
}

fn list(pools: &[PoolSummary]) -> String {
    let mut text = String::new();
    for (place, pool) in pools.iter().enumerate() {
        text += &format!("\n  {}. {pool}", place + 1);
        if let Some(twin) = pools[..place].iter().position(|other| other.tag == pool.tag) {
            text += &format!("; two files share this tag, {} and {}", twin + 1, place + 1);
        }
    }
    text
}

impl From<Cancelled> for Error {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl From<ParameterError> for Error {
    fn from(error: ParameterError) -> Self {
        Self::Parameter(error.into())
    }
}
