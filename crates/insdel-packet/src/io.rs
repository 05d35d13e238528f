//! Packets over `std::io`. It needs the feature `std`.
//!
//! ```
//! use insdel_packet::{Format, Receiver, io};
//!
//! let mut line = Vec::new();
//! io::write_packet(&mut line, Format::DEFAULT, b"21.5 C")?;
//! line.remove(4);
//!
//! let mut reader = io::Reader::new(&line[..], Receiver::new(Format::DEFAULT));
//! assert_eq!(reader.read_packet()?.unwrap().payload(), b"21.5 C");
//! assert!(reader.read_packet()?.is_none());
//! # Ok::<(), std::io::Error>(())
//! ```

use std::format;
use std::io::{Error, ErrorKind, Read, Result, Write};

use crate::pump::Pump;
use crate::{Counts, Format, Packet, Receiver};

/// Writes the frame of `payload` in one piece. It does not flush.
///
/// # Errors
///
/// Those of `sink`. A payload that is too long gives [`ErrorKind::InvalidInput`] around a
/// [`crate::Error`], and nothing is written.
pub fn write_packet(mut sink: impl Write, format: Format, payload: &[u8]) -> Result<()> {
    let mut buffer = [0; Format::MAX_FRAME_LEN];
    let frame = format.encode(payload, &mut buffer);
    sink.write_all(frame.map_err(|error| Error::new(ErrorKind::InvalidInput, error))?)
}

/// Reads packets from a source of bytes, and buffers it.
#[derive(Debug)]
pub struct Reader<R, M> {
    source: R,
    pump: Pump<M, 4096>,
    /// The unusable bytes when a loss was last reported.
    reported: u64,
}

impl<R: Read, M: AsMut<[u8]>> Reader<R, M> {
    /// Feeds `receiver` from `source`.
    pub fn new(source: R, receiver: Receiver<M>) -> Self {
        Self { source, pump: Pump::new(receiver), reported: 0 }
    }

    /// The next packet, as soon as it is complete, or `None` at the end of the source.
    ///
    /// # Errors
    ///
    /// Those of the source. They lose nothing, and you may call again. [`ErrorKind::TimedOut`]
    /// first counts as an [idle](Receiver::idle) line, and is returned if that brings no packet.
    ///
    /// Noise and frames beyond repair are skipped. If there was such a [loss](Counts::has_loss), the
    /// end of the source gives [`ErrorKind::InvalidData`] once, after the last packet.
    pub fn read_packet(&mut self) -> Result<Option<Packet<'_>>> {
        let read = |buffer: &mut [u8]| loop {
            match self.source.read(buffer) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                result => return result,
            }
        };
        if self.pump.advance(read, |error| error.kind() == ErrorKind::TimedOut)? {
            return Ok(Some(self.pump.receiver.packet()));
        }
        let (counts, skipped) = (self.counts(), self.counts().unusable_bytes());
        if counts.has_loss() && skipped > self.reported {
            self.reported = skipped;
            let message = format!("{skipped} bytes were noise or frames beyond repair");
            return Err(Error::new(ErrorKind::InvalidData, message));
        }
        Ok(None)
    }

    /// The receiver's totals.
    pub fn counts(&self) -> Counts {
        self.pump.receiver.counts()
    }

    /// The source, for instance to write to a port that is also read.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.source
    }

    /// The source. Bytes that were read from it and not yet delivered are lost.
    pub fn into_inner(self) -> R {
        self.source
    }
}
