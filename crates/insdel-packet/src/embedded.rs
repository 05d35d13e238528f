//! Packets over the blocking traits of `embedded-io` 0.7. It needs the feature `embedded-io`.
//!
//! ```
//! use embedded_io::{Read, Write};
//! use insdel_packet::{Format, Receiver, embedded};
//!
//! const FORMAT: Format = Format::DEFAULT;
//!
//! /// Sends back each packet of up to 32 bytes.
//! fn echo(input: impl Read, mut output: impl Write) -> Option<()> {
//!     let receiver = Receiver::with_memory(FORMAT, 32, [0; FORMAT.receiver_memory(32)]).ok()?;
//!     let mut reader = embedded::Reader::new(input, receiver);
//!     while let Some(packet) = reader.read_packet().ok()? {
//!         embedded::write_packet(&mut output, FORMAT, packet.payload()).ok()?;
//!     }
//!     Some(())
//! }
//!
//! let (mut buffer, mut answer) = ([0; 16], [0; 16]);
//! let frame = FORMAT.encode(b"ping", &mut buffer)?;
//! echo(&frame[2..], &mut answer[..]).unwrap();
//! assert_eq!(answer, frame);
//! # Ok::<(), insdel_packet::Error>(())
//! ```

use core::fmt;

use embedded_io::{Error as _, ErrorKind, Read, Write};

use crate::pump::Pump;
use crate::{Counts, Error, Format, Packet, Receiver};

/// Why a packet was not written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WriteError<E> {
    /// The payload is too long, and nothing was written.
    Packet(Error),
    /// The sink failed.
    Io(E),
}

impl<E: fmt::Display> fmt::Display for WriteError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Packet(error) => error.fmt(f),
            Self::Io(error) => error.fmt(f),
        }
    }
}

impl<E: core::error::Error> core::error::Error for WriteError<E> {}

/// Writes the frame of `payload`, which it builds in 258 bytes of stack. It does not flush.
///
/// # Errors
///
/// If the payload is too long, or `sink` fails.
pub fn write_packet<W: Write>(
    mut sink: W,
    format: Format,
    payload: &[u8],
) -> Result<(), WriteError<W::Error>> {
    let mut buffer = [0; Format::MAX_FRAME_LEN];
    let frame = format.encode(payload, &mut buffer).map_err(WriteError::Packet)?;
    sink.write_all(frame).map_err(WriteError::Io)
}

/// Reads packets from a source of bytes, up to 16 at a time.
#[derive(Debug)]
pub struct Reader<R, M> {
    source: R,
    pump: Pump<M, 16>,
}

impl<R: Read, M: AsMut<[u8]>> Reader<R, M> {
    /// Feeds `receiver` from `source`.
    pub fn new(source: R, receiver: Receiver<M>) -> Self {
        Self { source, pump: Pump::new(receiver) }
    }

    /// The next packet, as soon as it is complete, or `None` at the end of the source. Noise and
    /// frames beyond repair do not stop the link: they show in the [counts](Counts::has_loss).
    ///
    /// # Errors
    ///
    /// Those of the source. Call again after an overrun or a framing error: the bytes that it cost
    /// are repaired like any others. [`ErrorKind::TimedOut`] first counts as an
    /// [idle](Receiver::idle) line, and is returned if that brings no packet.
    pub fn read_packet(&mut self) -> Result<Option<Packet<'_>>, R::Error> {
        let is_timeout = |error: &R::Error| error.kind() == ErrorKind::TimedOut;
        let is_ready = self.pump.advance(|buffer| self.source.read(buffer), is_timeout)?;
        Ok(is_ready.then(|| self.pump.receiver.packet()))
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
