//! Which files of a copy are intact, under their own names or under others.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use codes_core::progress::{Meter, Progress};
use rangemap::RangeSet;
use xxhash_rust::xxh3::{Xxh3Default, xxh3_128};

use super::source::{Piece, Source};
use super::table::{Listed, Table};
use crate::sidecar::disk::Disk;
use crate::sidecar::transfer::Transfer;
use crate::sidecar::{Condition, Error, SEGMENT_LEN};

/// The bytes that are read and hashed at a time, which keeps them in the cache.
pub(super) const READ_LEN: usize = 256 << 10;
/// Up to this length, a file in a folder has its line ends changed back by itself. Longer ones have
/// enough whole blocks to be found as any text is.
const MAX_TEXT_FILE_LEN: u64 = 1 << 20;

/// What the copy has of one entry of the table.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub(super) condition: Condition,
    /// Where its bytes are taken from.
    pub(super) piece: Piece,
}

pub(super) struct Survey {
    pub(super) found: Vec<Found>,
    /// The bytes of the data that have their hashes at their own offsets of the source.
    pub(super) intact: RangeSet<u64>,
    /// The entries of the copy that the table lacks, and that are no renamed files.
    pub(super) extra: Vec<usize>,
    /// The bytes of the source before those of the extra files.
    pub(super) own_len: u64,
}

/// The XXH3-128 of a `range` of a file.
pub(super) fn hash(
    disk: &mut Disk,
    entry: usize,
    range: Range<u64>,
    bytes: &mut [u8],
) -> Result<u128, Error> {
    let mut hasher = Xxh3Default::new();
    for start in range.clone().step_by(bytes.len()) {
        let len = (range.end - start).min(bytes.len() as u64) as usize;
        disk.read(entry, start, &mut bytes[..len])?;
        hasher.update(&bytes[..len]);
    }
    Ok(hasher.digest128())
}

struct Surveyor<'s, 'a> {
    source: &'s mut Source<'a>,
    meter: Meter<'s>,
    bytes: Vec<u8>,
    intact: RangeSet<u64>,
}

impl Survey {
    /// Lays a folder out in the empty `source`: each file at its offset in the data, and after them all
    /// whose bytes may belong elsewhere.
    pub(super) fn new(
        table: &Table,
        source: &mut Source,
        progress: Progress,
    ) -> Result<Self, Error> {
        let entries = source.disk.entries();
        let by_name: HashMap<&[u8], usize> = entries.iter().map(|it| it.name()).zip(0..).collect();
        let namesake = |Listed { entry, .. }: &Listed| {
            let is_alike =
                |&at: &usize| entries[at].file_len().is_some() == entry.file_len().is_some();
            by_name.get(entry.name()).copied().filter(is_alike)
        };
        let namesakes: Vec<Option<usize>> = table.files.iter().map(namesake).collect();
        let mut is_extra = vec![true; entries.len()];
        namesakes.iter().flatten().for_each(|&entry| is_extra[entry] = false);

        let meter = progress.meter("checking", table.data_len());
        let mut surveyor =
            Surveyor { source, meter, bytes: vec![0; READ_LEN], intact: RangeSet::new() };
        let compared =
            table.files.iter().zip(&namesakes).map(|(file, &entry)| surveyor.compare(file, entry));
        let mut found = compared.collect::<Result<Vec<_>, _>>()?;
        if table.is_folder() {
            surveyor.find_elsewhere(table, &mut found)?;
        }
        let Surveyor { source, intact, .. } = surveyor;
        let mut resized = Vec::new();
        for (file, found) in table.files.iter().zip(&found) {
            if let Piece::File(entry) = found.piece {
                is_extra[entry] = false;
                resized.extend(Some(entry).filter(|_| source.disk.file_len(entry) != file.len()));
            }
            source.push(
                found.piece,
                if table.is_folder() { file.len() } else { source.disk.file_len(0) },
            );
        }
        resized.into_iter().filter(|_| table.is_folder()).for_each(|entry| source.push_file(entry));
        let own_len = source.len();
        let extra: Vec<usize> = (0..is_extra.len()).filter(|&entry| is_extra[entry]).collect();
        extra.iter().for_each(|&entry| source.push_file(entry));
        Ok(Self { found, intact, extra, own_len })
    }
}

impl Surveyor<'_, '_> {
    fn compare(&mut self, file: &Listed, namesake: Option<usize>) -> Result<Found, Error> {
        let Some(entry) = namesake else {
            self.meter.advance(file.len())?;
            return Ok(Found { condition: Condition::Missing, piece: Piece::Zeros });
        };
        let disk = &mut self.source.disk;
        let mut is_intact = disk.file_len(entry) == file.len();
        for (segment, &expected) in file.segments().zip(&file.hashes) {
            let within = segment.start - file.range.start..segment.end - file.range.start;
            self.meter.advance(segment.end - segment.start)?;
            if within.end <= disk.file_len(entry)
                && hash(disk, entry, within, &mut self.bytes)? == expected
            {
                self.intact.insert(segment);
            } else {
                is_intact = false;
            }
        }
        let is_intact = is_intact && !disk.has_bad_sectors(entry);
        let condition = if is_intact { Condition::Intact } else { Condition::Damaged };
        Ok(Found { condition, piece: Piece::File(entry) })
    }

    /// Looks for whole files under other names, and with other line ends.
    fn find_elsewhere(&mut self, table: &Table, found: &mut [Found]) -> Result<(), Error> {
        let (mut holders, mut taken) = (HashMap::new(), HashSet::new());
        let mut wanted = Vec::new();
        for (number, (file, found)) in table.files.iter().zip(&*found).enumerate() {
            match (found.condition, found.piece) {
                (Condition::Intact, Piece::File(entry)) => {
                    holders.insert(file.hashes.clone(), entry);
                    taken.insert(entry);
                }
                _ if self.intact.gaps(&file.range).next().is_some() => wanted.push(number),
                _ => {}
            }
        }
        let lens: HashSet<u64> = wanted.iter().map(|&number| table.files[number].len()).collect();
        let disk = &mut self.source.disk;
        for entry in (0..disk.entries().len()).filter(|entry| !taken.contains(entry)) {
            let len = disk.file_len(entry);
            if lens.contains(&len) {
                let hashes = (0..len).step_by(SEGMENT_LEN).map(|start| {
                    self.meter.advance(0)?;
                    hash(disk, entry, start..len.min(start + SEGMENT_LEN as u64), &mut self.bytes)
                });
                holders.insert(hashes.collect::<Result<_, Error>>()?, entry);
            }
        }
        for number in wanted {
            let (file, found) = (&table.files[number], &mut found[number]);
            if let Some(&entry) = holders.get(&file.hashes) {
                found.piece = Piece::File(entry);
                // An intact twin has the same bytes, and yet is another file.
                if !taken.contains(&entry) {
                    found.condition = Condition::Renamed;
                }
            } else if let Some(piece) = self.as_text(file, found.piece)? {
                found.piece = piece;
            } else {
                continue;
            }
            self.intact.insert(file.range.clone());
        }
        Ok(())
    }

    fn as_text(&mut self, file: &Listed, piece: Piece) -> Result<Option<Piece>, Error> {
        let Piece::File(entry) = piece else { return Ok(None) };
        let len = self.source.disk.file_len(entry);
        if len == file.len() || len > MAX_TEXT_FILE_LEN {
            return Ok(None);
        }
        self.meter.advance(0)?;
        let transfer = if len > file.len() { Transfer::LfToCrlf } else { Transfer::CrlfToLf };
        let piece = Piece::TextFile(entry, transfer);
        Ok(Some(piece).filter({
            let hash = xxh3_128(&self.source.text_of(piece)?);
            move |_| file.hashes == [hash]
        }))
    }
}
