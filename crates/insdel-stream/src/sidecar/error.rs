//! What can go wrong with a sidecar.

use std::io;

use codes_core::ParameterError;
use codes_core::progress::Cancelled;

use super::Report;

/// Why a sidecar could not be made, or a copy not repaired.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is out of range.
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    /// What was given as the sidecar is none.
    #[error("this is not a sidecar: {reason}")]
    NotASidecar {
        /// What it is instead, or the rule that it breaks.
        reason: &'static str,
    },
    /// A later release wrote the sidecar.
    #[error("the sidecar is in a later format than this release reads")]
    LaterVersion,
    /// The sidecar itself has more damage than its frames repair, or is cut short.
    #[error("the sidecar is cut short, or damaged beyond repair")]
    SidecarLost,
    /// No segment of the data was recognised in the copy.
    #[error("the sidecar is of another file, or the copy is damaged beyond recognition")]
    OtherFile,
    /// Some segments are beyond repair. The report says which bytes are lost.
    #[error("the copy is beyond repair: {}", .0.describe_loss())]
    Lost(Box<Report>),
    /// Reading the data or the copy failed.
    #[error(transparent)]
    ReadData(io::Error),
    /// Reading the sidecar failed.
    #[error(transparent)]
    ReadSidecar(io::Error),
    /// Writing the sidecar or the repaired data failed.
    #[error(transparent)]
    Write(io::Error),
    /// The call's observer asked it to stop.
    #[error("{Cancelled}")]
    Cancelled,
}

impl From<Cancelled> for Error {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}
