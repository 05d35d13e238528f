//! What can go wrong.

use std::io;
use std::ops::Range;

use codes_core::ParameterError;
use codes_core::progress::Cancelled;
use stream_format::wire::Version;

use crate::report::Report;

/// Why a stream could not be written or read.
///
/// Through [`io::Read`] and [`io::Write`] it travels inside an [`io::Error`], and `Error::from`
/// takes it out again.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option is out of range, or no stream can meet the options.
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    /// The input holds no trace of a protected stream.
    #[error("no protected stream was found in {len} bytes")]
    NotAStream {
        /// The bytes searched.
        len: u64,
    },
    /// A later release wrote the stream.
    #[error("the stream has format version {version}; this release reads up to version {}", Version::LATEST.number())]
    LaterVersion {
        /// The stream's version.
        version: u8,
    },
    /// The stream is beyond repair. The report says which bytes are lost.
    #[error("the stream is beyond repair: {}", .0.describe_loss())]
    Lost(Box<Report>),
    /// The stream was recovered whole, but the input holds another that was not read.
    #[error("a second protected stream follows the first {position} bytes")]
    SecondStream {
        /// The input from here on holds the second stream.
        position: u64,
    },
    /// The input holds traces of a stream that is too damaged to read at all, or a remnant of one
    /// that broke off. Whatever else was read of the input was recovered whole.
    #[error("bytes {} to {} of the input hold a protected stream that is broken off or too damaged to read", bytes.start, bytes.end - 1)]
    Unreadable {
        /// About where its first and last traces are in the input.
        bytes: Range<u64>,
    },
    /// The input holds a stream that lost the highest bit of every byte.
    #[error(
        "the link passes only seven bits of each byte; set both ends of the link to eight data bits"
    )]
    SevenBits,
    /// `measure` found too little of what was sent in what came.
    #[error("what was sent and what came have too little in common to be aligned")]
    Unrelated,
    /// The call's observer asked it to stop.
    #[error("{Cancelled}")]
    Cancelled,
    /// The source or the sink failed.
    #[error(transparent)]
    Io(io::Error),
}

impl Error {
    /// A copy, for a result that is given more than once. An I/O error keeps only its kind.
    pub(crate) fn duplicate(&self) -> Self {
        match self {
            Self::Parameter(error) => Self::Parameter(error.clone()),
            &Self::NotAStream { len } => Self::NotAStream { len },
            &Self::LaterVersion { version } => Self::LaterVersion { version },
            Self::Lost(report) => Self::Lost(report.clone()),
            &Self::SecondStream { position } => Self::SecondStream { position },
            Self::Unreadable { bytes } => Self::Unreadable { bytes: bytes.clone() },
            Self::SevenBits => Self::SevenBits,
            Self::Unrelated => Self::Unrelated,
            Self::Cancelled => Self::Cancelled,
            Self::Io(error) => Self::Io(error.kind().into()),
        }
    }
}

impl From<Cancelled> for Error {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl From<stream_format::Error> for Error {
    fn from(error: stream_format::Error) -> Self {
        match error {
            stream_format::Error::Parameter(error) => Self::Parameter(error),
            stream_format::Error::Io(error) => Self::Io(error),
        }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(|error| stream_format::Error::from(error).into())
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::Io(error) => error,
            Error::Parameter(_) => Self::new(io::ErrorKind::InvalidInput, error),
            _ => Self::new(io::ErrorKind::InvalidData, error),
        }
    }
}
