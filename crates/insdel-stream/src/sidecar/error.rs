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
    /// The sidecar is of a folder and the copy is one file, or the other way round.
    #[error("the sidecar is of a {}", if *.is_of_folder { "folder, not of one file" } else { "file, not of a folder" })]
    OtherKind {
        /// Whether it is of a folder.
        is_of_folder: bool,
    },
    /// No sidecar can be made of these files.
    #[error("no sidecar can be made of this: {reason}")]
    Unsupported {
        /// The rule or the limit that they break.
        reason: &'static str,
    },
    /// Nothing of the data was recognised in the copy.
    #[error("the sidecar is of another file, or the copy is damaged beyond recognition")]
    OtherFile,
    /// Some data is beyond repair. The report says which bytes are lost.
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
    /// The system's folder for temporary files failed, or is full.
    #[error("cannot use a temporary file; set TMPDIR to a folder with room: {0}")]
    Scratch(io::Error),
    /// The call's observer asked it to stop.
    #[error("{Cancelled}")]
    Cancelled,
}

impl From<Cancelled> for Error {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}
