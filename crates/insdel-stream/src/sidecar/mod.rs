//! Sidecars: a small file beside a file that stays as it is, from which an edited copy is repaired.
//!
//! A sidecar is a protected stream that holds a [sketch](insdel_sketch) of each 4 MiB of the data.
//! Memory does not grow with the data, and the segments are shared among rayon's threads.
//!
//! Keep a sidecar as secret as its file. It gives away part of any file, and all of a short one.
//!
//! ```
//! use insdel_stream::sidecar::{self, Settings};
//!
//! let data: Vec<u8> = (0..50_000).flat_map(|n| format!("line {n}\n").into_bytes()).collect();
//! let small = sidecar::sketch(&data, &Settings::new())?;
//!
//! let mut copy = data[100..].to_vec();
//! copy.splice(9000..9003, *b"a remark");
//! assert_eq!(sidecar::repair(&copy, &small)?.0, data);
//! # Ok::<(), sidecar::Error>(())
//! ```

mod error;
mod locate;
mod records;
mod repairer;
mod report;
mod settings;
mod transfer;

use std::io::{Cursor, Read, Seek, Write};

use codes_core::progress::Progress;
use insdel_sketch::Sketch;
use stream_format::jobs::Jobs;

pub use self::error::Error;
pub use self::locate::{MAX_JUNK, SEGMENT_LEN};
use self::records::{RecordReader, RecordWriter};
use self::repairer::{Repairer, read_up_to};
pub use self::report::Report;
pub use self::settings::Settings;

/// The sidecar of `data`.
///
/// # Errors
///
/// As for [`sketch_to`], though memory gives no cause for either.
pub fn sketch(data: &[u8], settings: &Settings) -> Result<Vec<u8>, Error> {
    let mut sidecar = Vec::new();
    sketch_to(data, &mut sidecar, settings)?;
    Ok(sidecar)
}

/// Writes the sidecar of all of `data` to `sidecar`, and returns the data's length. Neither needs a
/// buffer of its own. The bytes written depend only on the data and the settings.
///
/// # Errors
///
/// [`Error::ReadData`] or [`Error::Write`].
pub fn sketch_to(data: impl Read, sidecar: impl Write, settings: &Settings) -> Result<u64, Error> {
    sketch_to_with_progress(data, None, sidecar, settings, Progress::NONE)
}

/// [`sketch_to`] with an observer. The share that is done stays 0 without an `expected_len` of the data.
///
/// # Errors
///
/// As for [`sketch_to`], or [`Error::Cancelled`].
pub fn sketch_to_with_progress(
    mut data: impl Read,
    expected_len: Option<u64>,
    sidecar: impl Write,
    settings: &Settings,
    progress: Progress,
) -> Result<u64, Error> {
    let mut jobs = Jobs::new(progress.meter("sketching", expected_len.unwrap_or(u64::MAX)));
    let mut records = RecordWriter::new(sidecar, &settings.protection())?;
    let (mut buffers, mut total) = (Vec::<Vec<u8>>::new(), 0);
    loop {
        let mut segment = buffers.pop().unwrap_or_default();
        read_up_to(&mut data, SEGMENT_LEN, &mut segment).map_err(Error::ReadData)?;
        let (len, budget) = (segment.len(), settings.budget(segment.len()));
        if len > 0 {
            jobs.push(len, move |progress| {
                let sketch = Sketch::new_with_progress(&segment, &budget, progress);
                (sketch.map(|sketch| sketch.to_bytes()), segment)
            });
        }
        total += len as u64;
        let is_last = len < SEGMENT_LEN;
        while let Some((sketch, segment)) = if is_last { jobs.wait() } else { jobs.poll() } {
            jobs.meter.advance(segment.len() as u64)?;
            records.write(&sketch.expect("a segment is within a sketch's limit"))?;
            buffers.push(segment);
        }
        if is_last {
            return records.finish().map(|()| total);
        }
    }
}

/// The data that `sidecar` was made of, from a `copy` of it. To keep what is left of a copy that is
/// beyond repair, use [`repair_partial_to`].
///
/// # Errors
///
/// As for [`repair_to`].
pub fn repair(copy: &[u8], sidecar: &[u8]) -> Result<(Vec<u8>, Report), Error> {
    let mut data = Vec::with_capacity(copy.len());
    repair_to(Cursor::new(copy), sidecar, &mut data).map(|report| (data, report))
}

/// Writes the data that `sidecar` was made of to `out`, from the whole of `copy`. To check a copy,
/// write to [`std::io::sink`].
///
/// Beside the edits that the [`Settings`] allow, the copy may have gained up to [`MAX_JUNK`] bytes
/// in one place, or been through a transfer that turned LF into CRLF or CRLF into LF. Every byte
/// that is written is right: the output stops before the first segment that misses its 128-bit hash.
///
/// # Errors
///
/// [`Error::Lost`] once all segments are checked, if some are beyond repair. [`Error::OtherFile`] if
/// the copy has nothing of the data. The other variants of [`Error`] if `sidecar` cannot be used, or
/// reading or writing fails.
pub fn repair_to(
    copy: impl Read + Seek,
    sidecar: impl Read,
    out: impl Write,
) -> Result<Report, Error> {
    repair_to_with_progress(copy, sidecar, out, Progress::NONE)
}

/// [`repair_to`] with an observer.
///
/// # Errors
///
/// As for [`repair_to`], or [`Error::Cancelled`].
pub fn repair_to_with_progress(
    copy: impl Read + Seek,
    sidecar: impl Read,
    out: impl Write,
    progress: Progress,
) -> Result<Report, Error> {
    run(Repairer::new(copy, out, false, progress)?, sidecar)
}

/// The same as [`repair_to`], but a segment that is beyond repair is written as the copy has it, and
/// the output goes on. The copy's bytes are moved to their offsets as far as the sidecar shows them.
/// Zeros stand only where the copy has nothing.
///
/// # Errors
///
/// As for [`repair_to`]. After [`Error::Lost`] the output has the data's length, and the report says
/// which of its bytes may be wrong. After [`Error::OtherFile`] it is empty.
pub fn repair_partial_to(
    copy: impl Read + Seek,
    sidecar: impl Read,
    out: impl Write,
) -> Result<Report, Error> {
    repair_partial_to_with_progress(copy, sidecar, out, Progress::NONE)
}

/// [`repair_partial_to`] with an observer.
///
/// # Errors
///
/// As for [`repair_partial_to`], or [`Error::Cancelled`].
pub fn repair_partial_to_with_progress(
    copy: impl Read + Seek,
    sidecar: impl Read,
    out: impl Write,
    progress: Progress,
) -> Result<Report, Error> {
    run(Repairer::new(copy, out, true, progress)?, sidecar)
}

fn run(
    mut repairer: Repairer<impl Read + Seek, impl Write>,
    sidecar: impl Read,
) -> Result<Report, Error> {
    let mut records = RecordReader::new(sidecar)?;
    while let Some(sketch) = records.next()? {
        repairer.add(sketch)?;
    }
    repairer.finish()
}
