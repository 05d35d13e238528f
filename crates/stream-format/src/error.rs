//! What can go wrong at the sending end.

use std::io;

use codes_core::ParameterError;

/// Why a stream could not be planned or written. Through [`io::Write`] it travels inside an
/// [`io::Error`], and `Error::from` takes it out again.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// An option is out of range, or no stream can meet the options.
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    /// The sink failed.
    #[error(transparent)]
    Io(io::Error),
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Io)
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::Io(error) => error,
            Error::Parameter(_) => Self::new(io::ErrorKind::InvalidInput, error),
        }
    }
}
