//! What can go wrong.

use codes_core::ParameterError;
use codes_core::progress::Cancelled;

/// Why a sketch could not be made, read or used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A budget or a length is out of range.
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    /// The bytes are not a whole sketch.
    #[error("the sketch is malformed: {reason}")]
    Malformed {
        /// The first rule that they break.
        reason: &'static str,
    },
    /// A later release wrote the sketch.
    #[error("the sketch has version {version}, which this release cannot read")]
    LaterVersion {
        /// The sketch's version.
        version: u8,
    },
    /// The copy shares no more with the data than chance explains.
    #[error("the sketch is of other data, or the copy is damaged beyond recognition")]
    Unrelated,
    /// The copy has more damage than the sketch was sized for.
    #[error("the copy has more damage than the sketch repairs")]
    BeyondRepair,
    /// The observer asked to stop.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}
