//! Repairing a copy, segment by segment.
//!
//! Each segment is first tried where the earlier ones put it, on another thread. Only if that fails
//! is it searched for, once all before it are settled.

use std::io::{Read, Seek, SeekFrom, Write};
use std::ops::Range;

use codes_core::progress::Progress;
use insdel_sketch::{Salvaged, Sketch};
use stream_format::jobs::Jobs;

use super::locate::{Locator, Place};
use crate::sidecar::transfer::{Found, Transfer};
use crate::sidecar::{Error, Report, SEGMENT_LEN};

/// The most places to which samples lead for one segment. In data that repeats, all of them would.
const MAX_LEADS: usize = 8;

/// The windows in which a segment was not found, each with the transfer that was undone.
type Tried = Vec<(Range<u64>, Transfer)>;

/// One try at a segment.
struct Attempt {
    sketch: Sketch,
    place: Place,
    transfer: Transfer,
    window: Vec<u8>,
    result: Result<Found, insdel_sketch::Error>,
    /// Where some of the segment was recognised, but too little.
    leads: Vec<(Place, Transfer)>,
}

pub(super) struct Repairer<'a, C, W> {
    copy: C,
    out: W,
    /// Whether the output goes on after a loss, with what the copy has.
    is_partial: bool,
    locator: Locator,
    jobs: Jobs<'a, Attempt>,
    windows: Vec<Vec<u8>>,
    /// The bytes of data whose sketches have come, and those that have been written.
    added: u64,
    written: u64,
    /// Whether the copy has shown anything of the data.
    is_related: bool,
    report: Report,
}

impl<'a, C: Read + Seek, W: Write> Repairer<'a, C, W> {
    pub(super) fn new(
        mut copy: C,
        out: W,
        is_partial: bool,
        progress: Progress<'a>,
    ) -> Result<Self, Error> {
        let locator = Locator::new(copy.seek(SeekFrom::End(0)).map_err(Error::ReadData)?);
        let jobs = Jobs::new(progress.meter("repairing", locator.copy_len));
        Ok(Self {
            copy,
            out,
            is_partial,
            locator,
            jobs,
            windows: Vec::new(),
            added: 0,
            written: 0,
            is_related: false,
            report: Report::default(),
        })
    }

    /// Takes the next segment's sketch.
    pub(super) fn add(&mut self, sketch: Sketch) -> Result<(), Error> {
        let (len, transfer) = (sketch.data_len(), self.locator.transfer);
        let (place, mut window) =
            (self.locator.expected(self.added, len), self.windows.pop().unwrap_or_default());
        self.added += len as u64;
        self.read(&place.window, &mut window)?;
        self.jobs.push(len, move |progress| {
            let result = transfer.repair(&sketch, &window, place.start_in_window(), progress);
            Attempt { sketch, place, transfer, window, result, leads: Vec::new() }
        });
        while let Some(attempt) = self.jobs.poll() {
            self.settle(attempt)?;
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<Report, Error> {
        while let Some(attempt) = self.jobs.wait() {
            self.settle(attempt)?;
        }
        if !self.report.lost().is_empty() && !self.is_related {
            return Err(Error::OtherFile);
        }
        self.out.flush().map_err(Error::Write)?;
        self.report.set_copy_len(self.locator.copy_len);
        Ok(self.report)
    }

    fn read(&mut self, range: &Range<u64>, window: &mut Vec<u8>) -> Result<(), Error> {
        self.jobs.meter.advance(0)?;
        self.copy.seek(SeekFrom::Start(range.start)).map_err(Error::ReadData)?;
        read_up_to(&mut self.copy, (range.end - range.start) as usize, window)
            .map_err(Error::ReadData)
    }

    /// Writes the next segment, unless the output has stopped at a loss.
    fn write(&mut self, data: &[u8]) -> Result<(), Error> {
        // Segments that were lost before the copy proved to be of this file have waited, so that
        // another file gives no output. Nothing says that they have moved.
        let mut bytes = Vec::new();
        while self.is_partial && self.written < self.report.data_len() {
            let len = (self.report.data_len() - self.written).min(SEGMENT_LEN as u64) as usize;
            self.read(&(self.written..self.written + len as u64), &mut bytes)?;
            bytes.resize(len, 0);
            self.out.write_all(&bytes).map_err(Error::Write)?;
            self.written += len as u64;
        }
        if self.written == self.report.data_len() {
            self.out.write_all(data).map_err(Error::Write)?;
            self.written += data.len() as u64;
        }
        Ok(())
    }

    /// What the copy has of a lost segment: from the lead that has most, or else from where the
    /// segment is expected.
    fn salvage(
        &mut self,
        sketch: &Sketch,
        mut leads: Vec<(Place, Transfer)>,
    ) -> Result<Vec<u8>, Error> {
        let expected = self.locator.expected(self.report.data_len(), sketch.data_len());
        leads.retain(|lead| *lead != (expected.clone(), self.locator.transfer));
        let mut window = Vec::new();
        let mut salvage = |repairer: &mut Self, place: &Place, transfer: Transfer| {
            repairer.read(&place.window, &mut window)?;
            let salvage =
                |it: Progress| transfer.salvage(sketch, &window, place.start_in_window(), it);
            Ok::<Salvaged, Error>(repairer.jobs.run_here(salvage)?)
        };
        let mut best = salvage(self, &expected, self.locator.transfer)?;
        for (place, transfer) in leads {
            let other = salvage(self, &place, transfer)?;
            best = std::cmp::max_by_key(other, best, Salvaged::shared_len);
        }
        Ok(best.into_data())
    }

    fn settle(&mut self, mut attempt: Attempt) -> Result<(), Error> {
        if attempt.result.is_err() {
            self.search(&mut attempt)?;
        } else {
            self.windows.push(attempt.window);
        }
        self.jobs.meter.advance(attempt.sketch.data_len() as u64)?;
        self.is_related |= attempt.result.as_ref().is_ok_and(|it| it.repaired.shared_len() > 0);
        // A tiny segment comes from its sketch alone, and so even with the copy of another file.
        let is_futile = !self.is_related && !self.report.lost().is_empty();
        let Some(Found { repaired, end, growth }) = attempt.result.ok().filter(|_| !is_futile)
        else {
            if self.is_partial && self.is_related {
                let salvaged = self.salvage(&attempt.sketch, attempt.leads)?;
                self.write(&salvaged)?;
            }
            self.report.add_loss(attempt.sketch.data_len() as u64);
            return Ok(());
        };
        self.write(repaired.data())?;
        let end = attempt.place.window.start + end as u64;
        self.report.add(&repaired, attempt.transfer, end);
        self.locator.note(self.report.data_len(), end, growth, attempt.transfer);
        Ok(())
    }

    /// Tries the other places and transfers until `attempt` succeeds.
    fn search(&mut self, attempt: &mut Attempt) -> Result<(), Error> {
        let mut tried = vec![(attempt.place.window.clone(), attempt.transfer)];
        self.note_lead(attempt);
        let (offset, len) = (self.report.data_len(), attempt.sketch.data_len());
        for (place, transfers) in self.locator.candidates(offset, len) {
            self.read(&place.window, &mut attempt.window)?;
            for transfer in transfers {
                let pair = (place.window.clone(), transfer);
                if !tried.contains(&pair) && transfer.may_explain(&attempt.window) {
                    tried.push(pair);
                    if self.retry(attempt, &place, transfer) {
                        return Ok(());
                    }
                }
            }
        }
        self.survey(attempt, tried)
    }

    /// Tries the surroundings of those samples of the copy that have some blocks of the segment.
    fn survey(&mut self, attempt: &mut Attempt, mut tried: Tried) -> Result<(), Error> {
        let (transfer, most) = (self.locator.transfer, tried.len() + MAX_LEADS);
        let mut bytes = Vec::new();
        for (sample, place) in
            self.locator.samples(self.report.data_len(), attempt.sketch.data_len())
        {
            if tried.iter().any(|(window, way)| *way == transfer && place.lies_within(window)) {
                continue;
            }
            self.read(&sample.window, &mut bytes)?;
            let result = self.jobs.run_here(|it| transfer.repair(&attempt.sketch, &bytes, 0, it));
            if result.is_ok() || is_recognised(&result) {
                self.read(&place.window, &mut attempt.window)?;
                tried.push((place.window.clone(), transfer));
                if self.retry(attempt, &place, transfer) || tried.len() == most {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Whether `attempt` succeeds with its window, which was read from `place`.
    fn retry(&mut self, attempt: &mut Attempt, place: &Place, transfer: Transfer) -> bool {
        let (Attempt { sketch, window, .. }, start) = (&*attempt, place.start_in_window());
        attempt.result = self.jobs.run_here(|it| transfer.repair(sketch, window, start, it));
        (attempt.place, attempt.transfer) = (place.clone(), transfer);
        self.note_lead(attempt);
        attempt.result.is_ok()
    }

    fn note_lead(&mut self, attempt: &mut Attempt) {
        if is_recognised(&attempt.result) {
            self.is_related = true;
            attempt.leads.push((attempt.place.clone(), attempt.transfer));
        }
    }
}

fn is_recognised(result: &Result<Found, insdel_sketch::Error>) -> bool {
    matches!(result, Err(insdel_sketch::Error::BeyondRepair))
}

/// Replaces the content of `buffer` by the next `len` bytes, or all that are left.
pub(super) fn read_up_to(
    source: impl Read,
    len: usize,
    buffer: &mut Vec<u8>,
) -> std::io::Result<()> {
    let (mut source, mut filled) = (source.take(len as u64), 0);
    // Old content is overwritten where it stands, which saves zeroing it.
    while filled < buffer.len() {
        match source.read(&mut buffer[filled..]) {
            Ok(0) => {
                buffer.truncate(filled);
                return Ok(());
            }
            Ok(count) => filled += count,
            Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    source.read_to_end(buffer).map(drop)
}
