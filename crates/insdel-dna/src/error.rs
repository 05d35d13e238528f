//! What can go wrong.

use std::io;

use codes_core::ParameterError;
use codes_core::progress::Cancelled;

use crate::{Cause, Loss, PoolSummary};

/// Why no pool was made, or no file came back.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option is impossible, or beyond a documented limit.
    #[error(transparent)]
    Parameter(#[from] codes_core::Error),
    /// No pool of version 2 meets the options, but one of version 1 does, which a tag asks for.
    #[error("{0}; a pool with a tag can do it")]
    NeedsTag(ParameterError),
    /// The file to encode could not be read.
    #[error(transparent)]
    Read(io::Error),
    /// A strand could not be written.
    #[error(transparent)]
    Write(io::Error),
    /// The reads show no pool.
    #[error("found no pool in {reads} reads: {cause}")]
    NoPool {
        /// The reads that were given.
        reads: u64,
        /// What they show instead.
        cause: Cause,
    },
    /// Primers were given, and no read holds them.
    #[error("none of the {reads} reads holds these primers; check them, or leave them out")]
    NoPrimers {
        /// The reads that were given.
        reads: u64,
    },
    /// The reads hold several pools, and the caller's choice does not single one out.
    #[error("the reads hold a mixture of {} files:{}", .0.len(), list(.0))]
    Mixture(Vec<PoolSummary>),
    /// The reads hold these pools, and none is the one that the caller chose.
    #[error("the chosen file is not among those in the reads:{}", list(.0))]
    OtherPools(Vec<PoolSummary>),
    /// No file has the chosen name, but some of these are lost, and their names with them.
    #[error("the chosen file is not whole; it may be one of those whose names were not read:{}", list(.0))]
    NameUnread(Vec<PoolSummary>),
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
    /// The strands of two files have the same id.
    #[error("two files share the id {id:08x}, so their strands cannot be told apart")]
    SharedId {
        /// The id.
        id: u32,
        /// The [label](PoolSummary::label) of the more abundant one, if it came back whole. It is
        /// given only to a caller who names it, or asks for all.
        prevailing: Option<String>,
    },
    /// The blocks with this [label](PoolSummary::label) came back, and contradict each other or their hash.
    #[error("the blocks of {0:?} make no file; they were not written as the format asks")]
    Malformed(String),
    /// Too few strands could be read.
    #[error("{0}")]
    Lost(Box<Loss>),
    /// The pool was written in a later version of the format.
    #[error("the pool has format version {version}, and this decoder reads versions 1 and 2")]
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
        let is_twin =
            |other: &PoolSummary| (other.version, pool.version, other.tag) == (1, 1, pool.tag);
        if let Some(twin) = pools[..place].iter().position(is_twin) {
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
