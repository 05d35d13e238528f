//! What the sidecar's protected stream holds, as docs/sketch-format.md defines it:
//!
//! ```text
//! | "INSDELS" | version | for each segment: the sketch's length in 4 bytes, and the sketch |
//! ```

use std::io::{Read, Write};

use insdel_sketch::Sketch;
use stream_format::wire::SIDECAR_SIGNATURE as SIGNATURE;

use super::Error;
use crate::{Options, Reader, Writer};

const VERSION: u8 = 1;
/// More than any sketch that the format allows.
const MAX_RECORD_LEN: usize = 8 << 20;

pub(super) struct RecordWriter<W: Write>(Writer<W>);

impl<W: Write> RecordWriter<W> {
    pub(super) fn new(sink: W, options: &Options) -> Result<Self, Error> {
        let mut writer = Writer::new(sink, options).map_err(|error| Error::Write(error.into()))?;
        writer.write_all(&[&SIGNATURE[..], &[VERSION]].concat()).map_err(Error::Write)?;
        Ok(Self(writer))
    }

    pub(super) fn write(&mut self, sketch: &[u8]) -> Result<(), Error> {
        let len = (sketch.len() as u32).to_be_bytes();
        self.0.write_all(&len).and_then(|()| self.0.write_all(sketch)).map_err(Error::Write)
    }

    pub(super) fn finish(self) -> Result<(), Error> {
        self.0.finish().map(drop).map_err(|error| Error::Write(error.into()))
    }
}

pub(super) struct RecordReader<R> {
    stream: Reader<R>,
    bytes: Vec<u8>,
}

impl<R: Read> RecordReader<R> {
    pub(super) fn new(source: R) -> Result<Self, Error> {
        let mut reader = Self { stream: Reader::new(source), bytes: Vec::new() };
        match reader.take(SIGNATURE.len() + 1)?.strip_prefix(&SIGNATURE) {
            Some([VERSION]) => Ok(reader),
            Some(&[version]) if version > VERSION => Err(Error::LaterVersion),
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

    pub(super) fn next(&mut self) -> Result<Option<Sketch>, Error> {
        let cut = || Error::NotASidecar { reason: "it ends within a record" };
        let len = match self.take(4)? {
            [] => return Ok(None),
            field => u32::from_be_bytes(field.try_into().map_err(|_| cut())?) as usize,
        };
        if len > MAX_RECORD_LEN {
            return Err(Error::NotASidecar { reason: "a record is longer than any sketch" });
        }
        if self.take(len)?.len() < len {
            return Err(cut());
        }
        Sketch::from_bytes(&self.bytes).map(Some).map_err(|error| match error {
            insdel_sketch::Error::Malformed { reason } => Error::NotASidecar { reason },
            _ => Error::LaterVersion,
        })
    }
}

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
