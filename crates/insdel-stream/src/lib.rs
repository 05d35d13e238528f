#![doc = include_str!("../README.md")]

mod measure;
pub mod sidecar;
mod writer;

use std::io::Read;

pub use codes_core::ParameterError;
pub use codes_core::progress::Progress;
pub use measure::{Measurement, measure, measure_with_progress};
pub use stream_format::{Error as WriteError, Options, Plan, Unit};
pub use stream_reader::{
    Decoder, Diagnosis, Error, Event, LineFault, Notice, Order, Reader, Receiver, Report, State,
    Streams,
};
pub use writer::Writer;

/// The protected form of `data`.
///
/// # Errors
///
/// [`Error::Parameter`] if no stream can meet the `options`.
pub fn protect(data: &[u8], options: &Options) -> Result<Vec<u8>, Error> {
    Ok(stream_format::protect(data, options)?)
}

/// The data in `stream`, and what was repaired. To keep what is left of a stream that is beyond
/// repair, use [`Reader::partial`].
///
/// # Errors
///
/// As for [`Reader::finish`].
pub fn recover(stream: &[u8]) -> Result<(Vec<u8>, Report), Error> {
    let mut reader = Reader::new(stream);
    let mut data = Vec::with_capacity(stream.len());
    let read = reader.read_to_end(&mut data);
    // `finish` goes first: its error lists every loss, not only the first.
    let report = reader.finish()?;
    read?;
    Ok((data, report))
}
