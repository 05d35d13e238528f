//! Version 1: for each segment of the file, the length of its sketch in 4 bytes, and the sketch.

mod locate;
mod repairer;

use std::io::{Read, Seek, Write};

use codes_core::progress::Progress;
use insdel_sketch::Sketch;
use stream_format::jobs::Jobs;

pub use self::locate::MAX_JUNK;
use self::repairer::{Repairer, read_up_to};
use super::records::{RecordReader, RecordWriter};
use super::settings::Edits;
use super::{Error, Report, SEGMENT_LEN};

/// More than any sketch that the format allows.
const MAX_RECORD_LEN: u128 = 8 << 20;

/// Returns the length of the `data`.
pub(super) fn write(
    mut data: impl Read,
    expected_len: Option<u64>,
    sidecar: impl Write,
    edits: Edits,
    progress: Progress,
) -> Result<u64, Error> {
    let mut jobs = Jobs::new(progress.meter("sketching", expected_len.unwrap_or(u64::MAX)));
    let mut records = RecordWriter::new(sidecar, 1, &edits.protection())?;
    let (mut buffers, mut total) = (Vec::<Vec<u8>>::new(), 0);
    loop {
        let mut segment = buffers.pop().unwrap_or_default();
        read_up_to(&mut data, SEGMENT_LEN, &mut segment).map_err(Error::ReadData)?;
        let (len, budget) = (segment.len(), edits.budget(segment.len()));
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
            let sketch = sketch.expect("a segment is within a sketch's limit");
            records.write(&(sketch.len() as u32).to_be_bytes())?;
            records.write(&sketch)?;
            buffers.push(segment);
        }
        if is_last {
            return records.finish().map(|_| total);
        }
    }
}

/// The report lists what is lost.
pub(super) fn repair(
    copy: impl Read + Seek,
    mut records: RecordReader<impl Read>,
    out: impl Write,
    is_partial: bool,
    progress: Progress,
) -> Result<Report, Error> {
    let mut repairer = Repairer::new(copy, out, is_partial, progress)?;
    while let Some(len) = records.number_unless_at_end(4)? {
        if len > MAX_RECORD_LEN {
            return Err(Error::NotASidecar { reason: "a record is longer than any sketch" });
        }
        let sketch = Sketch::from_bytes(records.bytes(len as usize)?);
        repairer.add(sketch.map_err(|error| match error {
            insdel_sketch::Error::Malformed { reason } => Error::NotASidecar { reason },
            _ => Error::LaterVersion,
        })?)?;
    }
    Ok(Report { has_damaged_sidecar: !records.is_intact(), ..repairer.finish()? })
}
