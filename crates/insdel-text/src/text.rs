//! The one place that opens text.

use std::io::{self, Read};

use seq_files::{Fault, FaultKind, Input};

use crate::error::{Error, ErrorKind, Result};

/// Input that reads as UTF-8, with a name for messages.
#[derive(Debug)]
pub struct Text<'a>(Input<'a>);

impl<'a> Text<'a> {
    /// Opens `reader`. Gzip, zstd, xz and bzip2 are unpacked. A byte-order mark is dropped, and the
    /// UTF-16 that it announces becomes UTF-8. All other bytes pass unchanged.
    ///
    /// # Errors
    ///
    /// If the first bytes cannot be read.
    pub fn new(name: impl Into<String>, reader: impl Read + Send + 'a) -> Result<Self> {
        let name = name.into();
        let unread = |fault| Error::from(fault).within(format_args!("cannot read {name}"));
        Input::new(&name, reader).map(Self).map_err(unread)
    }

    /// What messages call this input.
    pub fn name(&self) -> &str {
        self.0.name()
    }
}

impl<'a> From<Text<'a>> for Input<'a> {
    fn from(text: Text<'a>) -> Self {
        text.0
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        let kind = match fault.kind() {
            FaultKind::Read(kind) => ErrorKind::Read(kind),
            FaultKind::Damaged => ErrorKind::Read(io::ErrorKind::InvalidData),
            FaultKind::CutShort => ErrorKind::Read(io::ErrorKind::UnexpectedEof),
            FaultKind::Letter => ErrorKind::Value,
            FaultKind::Limit => ErrorKind::Limit,
            _ => ErrorKind::Layout,
        };
        let error = Self::new(kind, fault.reason());
        match (fault.line(), fault.column()) {
            (Some(line), Some(column)) => error.at_column(line, column),
            (Some(line), None) => error.at_line(line),
            (None, _) => error,
        }
    }
}

pub(crate) fn cannot_read(name: &str, error: io::Error) -> Error {
    Error::reading(error).within(format_args!("cannot read {name}"))
}

impl Read for Text<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}
