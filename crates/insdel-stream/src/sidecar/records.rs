//! The protected stream with which every sidecar starts, as docs/sketch-format.md defines it:
//!
//! ```text
//! | "INSDELS" | version | what that version holds |
//! ```

use std::io::{Read, Write};

use stream_format::wire::SIDECAR_SIGNATURE as SIGNATURE;

use super::Error;
use crate::{Options, Reader, Writer};

/// The bytes before what a version holds.
pub(super) const HEADER_LEN: usize = SIGNATURE.len() + 1;
const LATEST_VERSION: u8 = 2;

pub(super) struct RecordWriter<W: Write>(Writer<W>);

impl<W: Write> RecordWriter<W> {
    pub(super) fn new(sink: W, version: u8, options: &Options) -> Result<Self, Error> {
        let writer = Writer::new(sink, options).map_err(|error| Error::Write(error.into()))?;
        let mut records = Self(writer);
        records.write(&[&SIGNATURE[..], &[version]].concat()).map(|()| records)
    }

    pub(super) fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.0.write_all(bytes).map_err(Error::Write)
    }

    pub(super) fn finish(self) -> Result<W, Error> {
        self.0.finish().map_err(|error| Error::Write(error.into()))
    }
}

pub(super) struct RecordReader<R> {
    stream: Reader<R>,
    bytes: Vec<u8>,
    pub(super) version: u8,
}

impl<R: Read> RecordReader<R> {
    pub(super) fn new(source: R) -> Result<Self, Error> {
        let mut reader = Self { stream: Reader::new(source), bytes: Vec::new(), version: 0 };
        match reader.take(HEADER_LEN)?.strip_prefix(&SIGNATURE) {
            Some(&[version @ 1..=LATEST_VERSION]) => Ok(Self { version, ..reader }),
            Some(&[version]) if version > LATEST_VERSION => Err(Error::LaterVersion),
            _ => Err(Error::NotASidecar { reason: "it is a protected stream of other data" }),
        }
    }

    /// The next `len` bytes, or all that are left. Memory follows the bytes that are really there.
    fn take(&mut self, len: usize) -> Result<&[u8], Error> {
        self.bytes.clear();
        match (&mut self.stream).take(len as u64).read_to_end(&mut self.bytes).map_err(Into::into) {
            // A scrap of some other stream is damage that this sidecar has survived.
            Ok(_) | Err(crate::Error::Unreadable { .. }) => Ok(&self.bytes),
            Err(error) => Err(from_stream(error)),
        }
    }

    /// Exactly the next `len` bytes.
    pub(super) fn bytes(&mut self, len: usize) -> Result<&[u8], Error> {
        Some(self.take(len)?).filter(|bytes| bytes.len() == len).ok_or(CUT)
    }

    /// The integer in the next `len` bytes.
    pub(super) fn number(&mut self, len: usize) -> Result<u128, Error> {
        self.number_unless_at_end(len)?.ok_or(CUT)
    }

    pub(super) fn number_unless_at_end(&mut self, len: usize) -> Result<Option<u128>, Error> {
        match self.take(len)? {
            [] => Ok(None),
            bytes if bytes.len() < len => Err(CUT),
            bytes => Ok(Some(bytes.iter().fold(0, |sum, &byte| sum << 8 | u128::from(byte)))),
        }
    }

    /// Whether no frame so far has needed repair.
    pub(super) fn is_intact(&self) -> bool {
        let report = self.stream.report();
        report.erased_frames() + report.deletions() + report.insertions() + report.substitutions()
            == 0
    }
}

const CUT: Error = Error::NotASidecar { reason: "it ends within a record" };

fn from_stream(error: crate::Error) -> Error {
    match error {
        crate::Error::SecondStream { .. } => {
            Error::NotASidecar { reason: "it holds more than one protected stream" }
        }
        crate::Error::NotAStream { .. } => {
            Error::NotASidecar { reason: "it holds no trace of one" }
        }
        crate::Error::LaterVersion { .. } => Error::LaterVersion,
        crate::Error::Io(error) => Error::ReadSidecar(error),
        _ => Error::SidecarLost,
    }
}
