//! What can be wrong with a record or a file, and where.

use std::fmt::{self, Display};
use std::io;

/// The cause of a [`Fault`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    /// The input could not be opened or read.
    Read(io::ErrorKind),
    /// Compressed or binary data is corrupt. The records before the fault may be wrong too.
    Damaged,
    /// The input ends within a record, or within compressed data.
    CutShort,
    /// Headers, lines, scores or columns are missing or out of place.
    Layout,
    /// A character is no base.
    Letter,
    /// A line or a record is beyond the size limit.
    Limit,
}

/// A fault in a record or a file. Its message gives the place, as far as that is known, and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: FaultKind,
    file: Option<String>,
    line: Option<u64>,
    column: Option<usize>,
    reason: String,
}

impl Fault {
    pub(crate) fn new(kind: FaultKind, reason: impl Display) -> Self {
        let reason = reason.to_string();
        Self(Box::new(Details { kind, file: None, line: None, column: None, reason }))
    }

    pub(crate) fn in_file(mut self, name: &str) -> Self {
        self.0.file = Some(crate::names::printable(name.as_bytes()));
        self
    }

    pub(crate) fn at_line(mut self, line: u64) -> Self {
        self.0.line = Some(line);
        self
    }

    pub(crate) fn at_column(mut self, column: usize) -> Self {
        self.0.column = Some(column);
        self
    }

    /// The cause.
    pub fn kind(&self) -> FaultKind {
        self.0.kind
    }

    /// The line, from 1. In BAM, each record counts as one.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// The character within the line, from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.column
    }

    /// The message without the place.
    pub fn reason(&self) -> &str {
        &self.0.reason
    }
}

/// An error of a decompressor.
#[derive(Debug)]
pub(crate) struct Unpacking {
    name: &'static str,
    cause: io::Error,
}

impl Unpacking {
    pub(crate) fn error(name: &'static str, cause: io::Error) -> io::Error {
        io::Error::new(cause.kind(), Self { name, cause })
    }
}

impl Display for Unpacking {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, cause } = self;
        match cause.kind() {
            io::ErrorKind::UnexpectedEof => {
                write!(f, "the {name} data is cut off before its checksum")
            }
            _ => write!(
                f,
                "the {name} data is damaged ({cause}), perhaps also in what was read before"
            ),
        }
    }
}

impl std::error::Error for Unpacking {}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        let is_packed = error.get_ref().is_some_and(|inner| inner.is::<Unpacking>());
        let kind = match error.kind() {
            io::ErrorKind::UnexpectedEof if is_packed => FaultKind::CutShort,
            _ if is_packed => FaultKind::Damaged,
            kind => FaultKind::Read(kind),
        };
        Self::new(kind, error)
    }
}

impl Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { file, line, column, reason, .. } = &*self.0;
        if let Some(file) = file {
            write!(f, "{file}: ")?;
        }
        match (line, column) {
            (Some(line), Some(column)) => write!(f, "line {line}, column {column}: {reason}"),
            (Some(line), None) => write!(f, "line {line}: {reason}"),
            (None, _) => f.write_str(reason),
        }
    }
}

impl std::error::Error for Fault {}
