//! A repair from start to end: survey, locate, decode, check, and only then write.

use std::ops::Range;

use codes_core::progress::Progress;
use rangemap::RangeSet;
use xxhash_rust::xxh3::xxh3_128;

use super::advice::sufficient_overhead;
use super::blocks::{Blocks, Place};
use super::decode::Decoder;
use super::index::Index;
use super::layout::TRAILER_LEN;
use super::locate::Locator;
use super::source::{Piece, Source};
use super::survey::{READ_LEN, Survey, hash};
use super::table::{Listed, Table};
use crate::sidecar::disk::Disk;
use crate::sidecar::files::changed;
use crate::sidecar::{Condition, Error, FileReport, Report, Target};

struct Repair<'a> {
    table: &'a Table,
    survey: Survey,
    decoder: Decoder<'a>,
    lost: RangeSet<u64>,
    progress: Progress<'a>,
    bytes: Vec<u8>,
}

/// The report lists what is lost.
pub(in crate::sidecar) fn repair<'a>(
    index: &'a Index,
    copy: Disk<'a>,
    sidecar: Disk<'a>,
    target: &mut dyn Target,
    is_partial: bool,
    progress: Progress<'a>,
) -> Result<Report, Error> {
    let (Index { layout, table, .. }, mut source) = (index, Source::new(copy));
    let survey = Survey::new(table, &mut source, progress)?;
    let mut data = Blocks::new(source, &index.data, layout.shape.block_len(), layout.data_len);
    for block in 0..data.places.len() {
        if survey.intact.gaps(&data.range(block)).next().is_none() {
            data.places[block] = Place::Sure(0);
        }
    }
    let (parity, is_sidecar_intact) = check_sidecar(index, sidecar, progress)?;
    let decoder = Decoder {
        layout: *layout,
        data,
        parity,
        is_folder: table.is_folder(),
        has_short_moves: false,
        most_used: 0,
    };
    let mut repair =
        Repair { table, survey, decoder, lost: RangeSet::new(), progress, bytes: Vec::new() };
    let mut report = Report { has_damaged_sidecar: !is_sidecar_intact, ..Report::default() };
    if repair.decoder.data.unsettled().next().is_some() {
        repair.restore(&mut report)?;
    }
    repair.complete(&mut report);
    if is_partial || repair.lost.is_empty() || !table.is_folder() {
        repair.write(target, is_partial)?;
    }
    Ok(report)
}

/// The parity, with the rows that are where they should be, and whether the sidecar is intact.
fn check_sidecar<'a>(
    index: &'a Index,
    sidecar: Disk<'a>,
    progress: Progress,
) -> Result<(Blocks<'a>, bool), Error> {
    let (source, layout) = (Source::whole(sidecar), &index.layout);
    let stream_len = source.len() as i64 - (layout.parity_len() + TRAILER_LEN as u64) as i64;
    let mut parity =
        Blocks::new(source, &index.parity, layout.shape.parity_len(), layout.parity_len());
    parity.home = 8 * stream_len;
    parity.places.fill(Place::Sure(parity.home));
    let (count, step) = (parity.places.len(), READ_LEN / parity.block_len);
    let mut bytes = vec![0; READ_LEN];
    let stream_hash = hash(&mut parity.source.disk, 0, 0..stream_len.max(0) as u64, &mut bytes)?;
    for first in (0..count).step_by(step) {
        progress.report("checking the sidecar", first, count)?;
        let len = step.min(count - first) * parity.block_len;
        parity.read_settled(first, &mut bytes[..len])?;
    }
    parity
        .places
        .iter_mut()
        .filter(|it| matches!(it, Place::Anchored(_)))
        .for_each(|it| *it = Place::Unknown);
    let mut trailer = [0; TRAILER_LEN];
    parity.source.read(stream_len + layout.parity_len() as i64, &mut trailer)?;
    let is_intact = trailer == stream_hash.to_be_bytes()
        && parity.unsettled().next().is_none()
        && !parity.source.disk.has_bad_sectors(0);
    Ok((parity, is_intact))
}

impl Repair<'_> {
    /// Settles what it can of the data, and notes the rest as lost.
    fn restore(&mut self, report: &mut Report) -> Result<(), Error> {
        let Decoder { parity, .. } = &mut self.decoder;
        if parity.unsettled().next().is_some() {
            let (home, end) = (parity.home, parity.source.len());
            let mut locator = Locator::new(parity, self.progress);
            locator.note_constants();
            locator.follow_all(home)?;
            locator.search_anchors(end)?;
            locator.search_hashes()?;
        }
        let is_whole = self.search_and_decode(report)?;
        let Decoder { data, layout, .. } = &mut self.decoder;
        let mut damaged = RangeSet::new();
        for (block, place) in data.places.iter().enumerate() {
            if !matches!(place, Place::Sure(_) | Place::Constant(_)) {
                damaged.extend(self.survey.intact.gaps(&data.range(block)));
            }
        }
        report.has_bit_slips = data.has_slipped();
        report.damaged = damaged.into_iter().collect();
        let is_related =
            !self.survey.intact.is_empty() || data.places.iter().any(|it| it.shift().is_some());
        let advice = (!is_whole).then(|| sufficient_overhead(layout, data)).flatten();
        data.salvage();
        self.check()?;
        report.sufficient_overhead = advice.filter(|_| !self.lost.is_empty());
        if self.lost.is_empty() || is_related { Ok(()) } else { Err(Error::OtherFile) }
    }

    /// Searches ever more thoroughly until all blocks are restored, and says whether they are.
    fn search_and_decode(&mut self, report: &mut Report) -> Result<bool, Error> {
        let (decoder, progress, own_len) = (&mut self.decoder, self.progress, self.survey.own_len);
        let mut locator = Locator::new(&mut decoder.data, progress);
        locator.note_constants();
        locator.follow_all(0)?;
        locator.search_anchors(own_len)?;
        if decoder.decode(progress)? {
            return Ok(true);
        }

        let tried = decoder.data.places.clone();
        let mut locator = Locator::new(&mut decoder.data, progress);
        report.has_converted_line_ends = locator.undo_text_mode()?;
        if locator.source_len() > own_len {
            locator.search_anchors(locator.source_len())?;
        }
        if decoder.data.places != tried && decoder.decode(progress)? {
            return Ok(true);
        }

        let mut locator = Locator::new(&mut decoder.data, progress);
        let has_news = locator.search_hashes()?;
        if has_news {
            // Less is unexplained now, so fewer anchors turn up by chance.
            locator.forget(|place| matches!(place, Place::Guessed(_)));
            locator.search_anchors(locator.source_len())?;
        }
        if has_news && decoder.decode(progress)? {
            return Ok(true);
        }
        Ok(decoder.allow_for_short_moves() && decoder.decode(progress)?)
    }

    /// Reads a `segment` into `self.bytes`, and says whether it has the `expected` hash.
    fn assemble(&mut self, segment: &Range<u64>, expected: u128) -> Result<bool, Error> {
        self.bytes.resize((segment.end - segment.start) as usize, 0);
        match self.survey.intact.contains(&segment.start) {
            true => self.decoder.data.source.read(segment.start as i64, &mut self.bytes)?,
            false => self.decoder.data.read(segment.start, &mut self.bytes)?,
        }
        Ok(xxh3_128(&self.bytes) == expected)
    }

    /// Holds each repaired segment to its hash. A short file may be whole though its block is lost.
    fn check(&mut self) -> Result<(), Error> {
        let data = &self.decoder.data;
        let unsettled: RangeSet<u64> = data.unsettled().map(|block| data.range(block)).collect();
        let table = self.table;
        for (segment, &expected) in
            table.files.iter().flat_map(|file| file.segments().zip(&file.hashes))
        {
            self.progress
                .report_share("checking", segment.start as f64 / table.data_len() as f64)?;
            if !self.survey.intact.contains(&segment.start) && !self.assemble(&segment, expected)? {
                let parts = within(&unsettled, &segment);
                self.lost.extend(if parts.is_empty() { vec![segment] } else { parts });
            }
        }
        Ok(())
    }

    fn condition(&self, number: usize) -> Condition {
        let range = &self.table.files[number].range;
        if !range.is_empty() && self.lost.overlaps(range) {
            Condition::Lost
        } else {
            self.survey.found[number].condition
        }
    }

    fn complete(&self, report: &mut Report) {
        let (Decoder { layout, data, most_used, .. }, found) = (&self.decoder, &self.survey.found);
        let name = |entry: usize| data.source.disk.entries()[entry].name().to_vec();
        report.data_len = layout.data_len;
        report.segments = self.table.files.iter().map(|file| file.hashes.len() as u64).sum();
        report.is_changed = found.iter().any(|found| found.condition != Condition::Intact);
        report.has_converted_line_ends |=
            found.iter().any(|it| matches!(it.piece, Piece::TextFile(..)));
        report.most_parity_used = *most_used as f64 / layout.shape.parity_rows() as f64;
        report.lost = self.lost.iter().cloned().collect();
        report.unreadable_len = data.source.disk.unreadable_len();
        report.extra = self.survey.extra.iter().copied().map(name).collect();
        for (number, Listed { entry, range, .. }) in self.table.files.iter().enumerate().skip(1) {
            let condition = self.condition(number);
            let found_as = match (condition, found[number].piece) {
                (Condition::Intact, _) => continue,
                (Condition::Renamed, Piece::File(entry)) => Some(name(entry)),
                _ => None,
            };
            let lost = within(&self.lost, range).into_iter();
            let lost = lost.map(|lost| lost.start - range.start..lost.end - range.start).collect();
            report.files.push(FileReport {
                name: entry.name().to_vec(),
                condition,
                found_as,
                lost,
            });
        }
    }

    fn write(&mut self, target: &mut dyn Target, is_partial: bool) -> Result<(), Error> {
        let table = self.table;
        for (number, file) in table.files.iter().enumerate() {
            // Zeros under the name of a file that is gone would only pass for it.
            let is_gone = self.survey.found[number].condition == Condition::Missing
                && within(&self.lost, &file.range) == [file.range.clone()];
            let out = if is_gone {
                None
            } else {
                target.create(&file.entry, self.condition(number)).map_err(Error::Write)?
            };
            let Some(out) = out else { continue };
            for (segment, &expected) in file.segments().zip(&file.hashes) {
                self.progress
                    .report_share("writing", segment.start as f64 / table.data_len() as f64)?;
                let is_lost = self.lost.overlaps(&segment);
                if is_lost && !is_partial {
                    break;
                }
                if !self.assemble(&segment, expected)? && !is_lost {
                    return Err(Error::ReadData(changed()));
                }
                // For a write of megabytes Linux takes huge pages, which can be slow to come by.
                self.bytes
                    .chunks(READ_LEN)
                    .try_for_each(|part| out.write_all(part))
                    .map_err(Error::Write)?;
            }
            out.flush().map_err(Error::Write)?;
        }
        Ok(())
    }
}

/// The parts of `set` that lie in `range`.
fn within(set: &RangeSet<u64>, range: &Range<u64>) -> Vec<Range<u64>> {
    let cut = |part: &Range<u64>| part.start.max(range.start)..part.end.min(range.end);
    set.overlapping(range).map(cut).filter(|part| !part.is_empty()).collect()
}
