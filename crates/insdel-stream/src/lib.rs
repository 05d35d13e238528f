#![doc = include_str!("../README.md")]

mod arguments;
mod bit_order;
mod error;
mod format;
mod jobs;
mod loss;
mod measure;
mod options;
mod plan;
mod read;
pub mod sidecar;
mod writer;

use std::io::{Read, Write};

pub use codes_core::ParameterError;
pub use codes_core::progress::Progress;
pub use error::Error;
pub use measure::{Measurement, measure, measure_with_progress};
pub use options::{Options, Unit};
pub use plan::Plan;
pub use read::{Diagnosis, LineFault, Notice, Reader, Receiver, Report, Streams};
pub use writer::Writer;

/// The version of the format that this crate writes by default. Every later release reads it.
pub const FORMAT_VERSION: u8 = format::Version::Framed.number();

/// The protected form of `data`.
///
/// # Errors
///
/// [`Error::Parameter`] if no stream can meet the `options`.
pub fn protect(data: &[u8], options: &Options) -> Result<Vec<u8>, Error> {
    let mut writer = Writer::new(Vec::new(), options)?;
    writer.write_all(data)?;
    writer.finish()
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
