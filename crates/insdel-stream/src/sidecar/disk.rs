//! Reading files from a disk that may have bad sectors.

use std::collections::BTreeMap;
use std::io::{self, Read, Seek, SeekFrom};

use rangemap::RangeSet;

use super::{Entry, Error, Files};

/// What a disk loses at a time, and what the system reads at a time.
const SECTOR_LEN: u64 = 4096;
/// EIO; and on Linux ENODATA, EBADMSG and EUCLEAN, for a bad medium or a file system's checksum. On
/// Windows, ERROR_CRC, ERROR_SECTOR_NOT_FOUND and ERROR_IO_DEVICE.
const BAD_SECTOR: &[i32] = cfg_select! {
    target_os = "linux" => &[5, 61, 74, 117],
    windows => &[23, 27, 1117],
    _ => &[5],
};

/// What some files are to a call.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// The data to be sketched, of which every byte must be read.
    Original,
    Copy,
    Sidecar,
}

pub(super) struct Disk<'a> {
    files: &'a mut dyn Files,
    role: Role,
    /// By entry. A failing read can take seconds, so none is tried again.
    unreadable: BTreeMap<usize, RangeSet<u64>>,
}

impl<'a> Disk<'a> {
    pub(super) fn new(files: &'a mut dyn Files, role: Role) -> Self {
        Self { files, role, unreadable: BTreeMap::new() }
    }

    pub(super) fn entries(&self) -> &[Entry] {
        self.files.entries()
    }

    pub(super) fn file_len(&self, entry: usize) -> u64 {
        self.entries()[entry].file_len().unwrap_or(0)
    }

    pub(super) fn has_bad_sectors(&self, entry: usize) -> bool {
        self.unreadable.contains_key(&entry)
    }

    pub(super) fn unreadable_len(&self) -> u64 {
        self.unreadable.values().flat_map(RangeSet::iter).map(|range| range.end - range.start).sum()
    }

    /// Fills `out` from within a file. Bad sectors read as zeros.
    pub(super) fn read(&mut self, entry: usize, offset: u64, out: &mut [u8]) -> Result<(), Error> {
        let blame = if self.role == Role::Sidecar { Error::ReadSidecar } else { Error::ReadData };
        self.read_around_bad_sectors(entry, offset, out).map_err(|error| {
            blame(match String::from_utf8_lossy(self.entries()[entry].name()) {
                name if name.is_empty() => error,
                name => io::Error::new(error.kind(), format!("{name}: {error}")),
            })
        })
    }

    fn read_around_bad_sectors(
        &mut self,
        entry: usize,
        offset: u64,
        out: &mut [u8],
    ) -> io::Result<()> {
        let range = offset..offset + out.len() as u64;
        let is_known = |disk: &Self, range: &_| {
            disk.unreadable.get(&entry).is_some_and(|bad| bad.overlaps(range))
        };
        if out.is_empty() || !is_known(self, &range) && self.try_read(entry, offset, out)? {
            return Ok(());
        }
        for sector in (offset - offset % SECTOR_LEN..range.end).step_by(SECTOR_LEN as usize) {
            let whole = sector..self.file_len(entry).min(sector + SECTOR_LEN);
            let (start, end) = (sector.max(offset), whole.end.min(range.end));
            let part = &mut out[(start - offset) as usize..(end - offset) as usize];
            if is_known(self, &whole) || !self.try_read(entry, start, part)? {
                self.unreadable.entry(entry).or_default().insert(whole);
                part.fill(0);
            }
        }
        Ok(())
    }

    /// False at a bad sector.
    fn try_read(&mut self, entry: usize, offset: u64, out: &mut [u8]) -> io::Result<bool> {
        let is_bad =
            |error: &io::Error| error.raw_os_error().is_some_and(|code| BAD_SECTOR.contains(&code));
        match self.files.read_at(entry, offset, out) {
            Err(error) if self.role != Role::Original && is_bad(&error) => Ok(false),
            read => read.map(|()| true),
        }
    }

    /// A reader of one file, from its start.
    pub(super) fn reader(&mut self, entry: usize) -> FileReader<'_, 'a> {
        FileReader { disk: self, entry, position: 0 }
    }
}

pub(super) struct FileReader<'d, 'a> {
    disk: &'d mut Disk<'a>,
    entry: usize,
    position: u64,
}

impl Read for FileReader<'_, '_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let left = self.disk.file_len(self.entry).saturating_sub(self.position);
        let len = left.min(out.len() as u64) as usize;
        self.disk.read_around_bad_sectors(self.entry, self.position, &mut out[..len])?;
        self.position += len as u64;
        Ok(len)
    }
}

impl Seek for FileReader<'_, '_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = match to {
            SeekFrom::Start(offset) => offset,
            SeekFrom::End(shift) => self.disk.file_len(self.entry).saturating_add_signed(shift),
            SeekFrom::Current(shift) => self.position.saturating_add_signed(shift),
        };
        Ok(self.position)
    }
}
