//! Sidecars: a small file beside data that stays as it is, from which a damaged copy is repaired.
//!
//! Version 2, the default, bears holes, bad sectors and edits from one budget, in one file or in a
//! folder. Version 1 holds a [sketch](insdel_sketch) of each 4 MiB, and is smaller for edits alone.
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
//!
//! The functions take any reader and writer. Version 2 has to seek, so they pass what is large through
//! temporary files. [`sketch_files`] and [`Sidecar`] do without, and take folders too.

mod disk;
mod error;
mod files;
mod opened;
mod records;
mod report;
mod settings;
mod transfer;
mod v1;
mod v2;

use std::io::{self, Cursor, ErrorKind, Read, Seek, Write};

use codes_core::progress::Progress;
use tempfile::SpooledTempFile;

use self::disk::{Disk, Role};
pub use self::error::Error;
pub use self::files::{Entry, Files, Single, Target};
pub use self::opened::Sidecar;
pub use self::report::{Condition, FileReport, Report};
pub use self::settings::Settings;
use self::settings::Sizing;
pub use self::v1::MAX_JUNK;

/// The bytes of a file that one 128-bit hash covers. In version 1 they are repaired by themselves.
pub const SEGMENT_LEN: usize = 4 << 20;

/// Room in memory, which moves to a temporary file without a name if it grows large.
fn scratch() -> SpooledTempFile {
    tempfile::spooled_tempfile(16 << 20)
}

/// Copies all of `from`, and tells the errors of the two ends apart.
fn pour(
    (mut from, blame_read): (impl Read, fn(io::Error) -> Error),
    (mut to, blame_write): (impl Write, fn(io::Error) -> Error),
    progress: Progress,
) -> Result<(), Error> {
    let mut bytes = vec![0; 256 << 10];
    loop {
        progress.report_share("copying", 0.0)?;
        match from.read(&mut bytes) {
            Ok(0) => return to.flush().map_err(blame_write),
            Ok(len) => to.write_all(&bytes[..len]).map_err(blame_write)?,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(blame_read(error)),
        }
    }
}

/// The sidecar of `data`.
///
/// # Errors
///
/// As for [`sketch_files`], though memory gives no cause for any.
pub fn sketch(data: &[u8], settings: &Settings) -> Result<Vec<u8>, Error> {
    let mut data = Single::new(Cursor::new(data)).map_err(Error::ReadData)?;
    let mut sidecar = Cursor::new(Vec::new());
    sketch_files(&mut data, &mut sidecar, settings, Progress::NONE)?;
    Ok(sidecar.into_inner())
}

/// Writes the sidecar of one file or a folder, from the start of `sidecar` on. Returns the longest lost
/// stretch that it is sure to bear. The bytes written depend only on the files and the settings.
///
/// Version 2 reads everything twice. It takes up to 16 TiB in 2^24 files, with names of 4,096 bytes.
///
/// # Errors
///
/// [`Error::ReadData`], also if a file changes meanwhile; [`Error::Unsupported`], also for a folder in
/// version 1; [`Error::Write`] or [`Error::Cancelled`].
pub fn sketch_files(
    files: &mut dyn Files,
    mut sidecar: impl Write + Seek,
    settings: &Settings,
    progress: Progress,
) -> Result<u64, Error> {
    match (settings.0, files.entries().first().and_then(Entry::file_len)) {
        (Sizing::Overhead(overhead), _) => v2::write(files, &mut sidecar, overhead, progress),
        (Sizing::Edits(edits), len @ Some(_)) => {
            let mut disk = Disk::new(files, Role::Original);
            v1::write(disk.reader(0), len, sidecar, edits, progress).map(|len| settings.gap(len))
        }
        _ => Err(Error::Unsupported { reason: "a sidecar that is sized by edits takes one file" }),
    }
}

/// Writes the sidecar of all of `data` to `sidecar`, and returns the data's length. Neither needs a
/// buffer of its own. The bytes written depend only on the data and the settings.
///
/// # Errors
///
/// [`Error::ReadData`], [`Error::Write`] or [`Error::Scratch`].
pub fn sketch_to(data: impl Read, sidecar: impl Write, settings: &Settings) -> Result<u64, Error> {
    sketch_to_with_progress(data, None, sidecar, settings, Progress::NONE)
}

/// [`sketch_to`] with an observer. In version 1, the share that is done stays 0 without an
/// `expected_len` of the data.
///
/// # Errors
///
/// As for [`sketch_to`], or [`Error::Cancelled`].
pub fn sketch_to_with_progress(
    data: impl Read,
    expected_len: Option<u64>,
    sidecar: impl Write,
    settings: &Settings,
    progress: Progress,
) -> Result<u64, Error> {
    if let Sizing::Edits(edits) = settings.0 {
        return v1::write(data, expected_len, sidecar, edits, progress);
    }
    let (mut stored, mut made) = (scratch(), scratch());
    pour((data, Error::ReadData), (&mut stored, Error::Scratch), progress)?;
    let len = stored.stream_position().map_err(Error::Scratch)?;
    let mut stored = Single::new(stored).map_err(Error::Scratch)?;
    sketch_files(&mut stored, &mut made, settings, progress).map_err(|error| match error {
        Error::ReadData(error) | Error::Write(error) => Error::Scratch(error),
        error => error,
    })?;
    made.rewind().map_err(Error::Scratch)?;
    pour((made, Error::Scratch), (sidecar, Error::Write), Progress::NONE).map(|()| len)
}

/// The data that `sidecar` was made of, from a `copy` of it. To keep what is left of a copy that is
/// beyond repair, use [`repair_partial_to`].
///
/// # Errors
///
/// As for [`repair_to`].
pub fn repair(copy: &[u8], sidecar: &[u8]) -> Result<(Vec<u8>, Report), Error> {
    let mut data = Vec::with_capacity(copy.len());
    let mut copy = Single::new(Cursor::new(copy)).map_err(Error::ReadData)?;
    let report =
        Sidecar::open(Cursor::new(sidecar))?.repair(&mut copy, &mut data, false, Progress::NONE)?;
    Ok((data, report))
}

/// Writes the data that `sidecar` was made of to `out`, from the whole of `copy`. To check a copy,
/// write to [`std::io::sink`].
///
/// Beside the damage that the [`Settings`] allow, the copy may have gained junk, or
/// been through a transfer that turned LF into CRLF or CRLF into LF. Every byte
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
    run(copy, sidecar, out, false, progress)
}

/// The same as [`repair_to`], but what is beyond repair is written as the copy has it, and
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
    run(copy, sidecar, out, true, progress)
}

fn run(
    copy: impl Read + Seek,
    sidecar: impl Read,
    mut out: impl Write,
    partial: bool,
    progress: Progress,
) -> Result<Report, Error> {
    let (mut copy, mut stored) = (Single::new(copy).map_err(Error::ReadData)?, scratch());
    pour((sidecar, Error::ReadSidecar), (&mut stored, Error::Scratch), progress)?;
    Sidecar::open(stored)?.repair(&mut copy, &mut out, partial, progress)
}
