//! The table of files. A name in it is data, and must not lead outside the folder.

use std::io::Read;
use std::ops::Range;
use std::time::{Duration, SystemTime};

use crate::sidecar::records::RecordReader;
use crate::sidecar::{Entry, Error, SEGMENT_LEN};

const MAX_ENTRIES: usize = 1 << 24;
const MAX_NAME_LEN: usize = 4096;
const MAX_DATA_LEN: u64 = 1 << 44;
/// The bit of an entry's mode that says it is a file.
const IS_FILE: u32 = 1 << 15;
/// The bytes of a time, in signed nanoseconds from 1970.
const TIME_LEN: usize = 12;

#[derive(Debug)]
pub(super) struct Listed {
    pub(super) entry: Entry,
    /// Its bytes among those of all files.
    pub(super) range: Range<u64>,
    pub(super) hashes: Vec<u128>,
}

impl Listed {
    pub(super) fn len(&self) -> u64 {
        self.range.end - self.range.start
    }

    /// Its segments, among the bytes of all files.
    pub(super) fn segments(&self) -> impl Iterator<Item = Range<u64>> + use<> {
        let end = self.range.end;
        self.range
            .clone()
            .step_by(SEGMENT_LEN)
            .map(move |start| start..end.min(start + SEGMENT_LEN as u64))
    }
}

#[derive(Debug, Default)]
pub(in crate::sidecar) struct Table {
    pub(super) files: Vec<Listed>,
}

impl Table {
    pub(in crate::sidecar) fn is_folder(&self) -> bool {
        self.files[0].entry.file_len().is_none()
    }

    pub(super) fn data_len(&self) -> u64 {
        self.files.last().map_or(0, |last| last.range.end)
    }

    /// The table of these `entries`, with zeros for its hashes.
    pub(super) fn of(entries: &[Entry]) -> Result<Self, Error> {
        let (mut table, unsupported) = (Self::default(), |reason| Error::Unsupported { reason });
        entries.first().ok_or(unsupported("it has no root"))?;
        for entry in entries {
            let listed = table.push(entry.clone()).map_err(unsupported)?;
            listed.hashes = listed.segments().map(|_| 0).collect();
        }
        Ok(table)
    }

    /// Adds an `entry` without its hashes, or names the rule that it breaks.
    fn push(&mut self, entry: Entry) -> Result<&mut Listed, &'static str> {
        let (start, name) = (self.data_len(), entry.name());
        let range = start..start.saturating_add(entry.file_len().unwrap_or(0));
        let is_plain = |part: &[u8]| !matches!(part, b"" | b"." | b"..") && !part.contains(&0);
        let parent = &name[..name.iter().rposition(|&byte| byte == b'/').unwrap_or(0)];
        let parent = self.files.binary_search_by_key(&parent, |file| file.entry.name());
        match self.files.last() {
            _ if range.end > MAX_DATA_LEN => Err("its files have more than 16 TiB"),
            _ if self.files.len() == MAX_ENTRIES => Err("it has more than 16,777,216 files"),
            _ if name.len() > MAX_NAME_LEN => Err("a name has more than 4,096 bytes"),
            None if name.is_empty() => Ok(()),
            _ if !name.split(|&byte| byte == b'/').all(is_plain) => {
                Err("a name may lead outside its folder")
            }
            Some(last) if last.entry.name() >= name => Err("its names are out of order"),
            _ if parent.is_ok_and(|at| self.files[at].entry.file_len().is_none()) => Ok(()),
            _ => Err("a name is in no folder"),
        }?;
        Ok(self.files.push_mut(Listed { entry, range, hashes: Vec::new() }))
    }

    pub(super) fn to_bytes(&self) -> Vec<u8> {
        let (mut bytes, mut previous) = ((self.files.len() as u32).to_be_bytes().to_vec(), &[][..]);
        for Listed { entry, hashes, .. } in &self.files {
            let pairs = previous.iter().zip(entry.name()).take(u8::MAX.into());
            let shared = pairs.take_while(|(a, b)| a == b).count();
            let rest = &entry.name()[shared..];
            bytes.push(shared as u8);
            bytes.extend((rest.len() as u16).to_be_bytes());
            bytes.extend(rest);
            let kind = if entry.file_len().is_some() { IS_FILE } else { 0 };
            bytes.extend(((kind | entry.mode()) as u16).to_be_bytes());
            let nanos = match entry.modified().duration_since(SystemTime::UNIX_EPOCH) {
                Ok(after) => after.as_nanos() as i128,
                Err(before) => -(before.duration().as_nanos() as i128),
            };
            bytes.extend(&nanos.to_be_bytes()[16 - TIME_LEN..]);
            bytes.extend(
                entry.file_len().iter().flat_map(|len| len.to_be_bytes().into_iter().skip(2)),
            );
            bytes.extend(hashes.iter().flat_map(|hash| hash.to_be_bytes()));
            previous = entry.name();
        }
        bytes
    }

    /// Memory follows the bytes that are really there, whatever they claim.
    pub(super) fn read(records: &mut RecordReader<impl Read>) -> Result<Self, Error> {
        let (mut table, mut name) = (Self::default(), Vec::new());
        let malformed = |reason| Error::NotASidecar { reason };
        for _ in 0..records.number(4)? {
            let (shared, rest) = (records.number(1)? as usize, records.number(2)? as usize);
            name.get(..shared).ok_or(malformed("a name shares more than there is"))?;
            name.truncate(shared);
            name.extend(records.bytes(rest)?);
            let (mode, modified) = (records.number(2)? as u32, time(records.number(TIME_LEN)?));
            let entry = match mode & !0o777 {
                0..=0o3000 => Entry::folder(name.clone()),
                IS_FILE => Entry::file(name.clone(), records.number(6)? as u64),
                _ => return Err(malformed("an entry is neither a file nor a folder")),
            };
            let listed = table.push(entry.with_metadata(mode, modified)).map_err(malformed)?;
            listed.hashes =
                listed.segments().map(|_| records.number(16)).collect::<Result<_, _>>()?;
        }
        if table.files.is_empty() { Err(malformed("it has no root")) } else { Ok(table) }
    }
}

/// A time that this system cannot hold becomes 1970, which is better than losing the file.
fn time(field: u128) -> SystemTime {
    let (unused, epoch) = (128 - 8 * TIME_LEN, SystemTime::UNIX_EPOCH);
    let nanos = (field << unused) as i128 >> unused;
    let span = Duration::from_nanos_u128(nanos.unsigned_abs().min(Duration::MAX.as_nanos()));
    if nanos < 0 { epoch.checked_sub(span) } else { epoch.checked_add(span) }.unwrap_or(epoch)
}
