//! The files that a sidecar is made of or repairs, and where repaired ones go.

use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::time::SystemTime;

use super::Condition;

/// A file or a folder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    name: Vec<u8>,
    len: Option<u64>,
    mode: u32,
    modified: SystemTime,
}

impl Entry {
    /// A file of `len` bytes. Its `name` is a relative path with `/` between its parts.
    pub fn file(name: impl Into<Vec<u8>>, len: u64) -> Self {
        Self { len: Some(len), mode: 0o644, ..Self::folder(name) }
    }

    /// A folder, named likewise.
    pub fn folder(name: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), len: None, mode: 0o755, modified: SystemTime::UNIX_EPOCH }
    }

    /// The same with the nine permission bits of this Unix `mode`, and this time of its last change. A folder
    /// also keeps its sticky and setgid bits, without which it would be open to more.
    #[must_use]
    pub fn with_metadata(self, mode: u32, modified: SystemTime) -> Self {
        Self { mode: mode & if self.len.is_some() { 0o777 } else { 0o3777 }, modified, ..self }
    }

    /// Its path from the root, which itself has the empty name.
    pub fn name(&self) -> &[u8] {
        &self.name
    }

    /// Its bytes, unless it is a folder.
    pub fn file_len(&self) -> Option<u64> {
        self.len
    }

    /// Its permission bits.
    pub fn mode(&self) -> u32 {
        self.mode
    }

    /// The time of its last change.
    pub fn modified(&self) -> SystemTime {
        self.modified
    }
}

/// One file, or a folder with all that is in it. The crate `insdel-folder` reads those from disk.
pub trait Files {
    /// The root, and then what is in it, in the order of the names' bytes.
    fn entries(&self) -> &[Entry];

    /// The names of links and special files, which are no entries.
    fn skipped(&self) -> &[Vec<u8>] {
        &[]
    }

    /// Fills `out` from the `offset` of the file that is `entry`. It is not asked to read past its end.
    ///
    /// # Errors
    ///
    /// Also if the file has changed. In a repair, the system's error for a bad sector counts as a hole,
    /// so it should be passed on as it is.
    fn read_at(&mut self, entry: usize, offset: u64, out: &mut [u8]) -> io::Result<()>;
}

/// All of a reader, as one file.
#[derive(Debug)]
pub struct Single<R> {
    reader: R,
    entries: [Entry; 1],
}

impl<R: Read + Seek> Single<R> {
    /// # Errors
    ///
    /// If the `reader` cannot find its end.
    pub fn new(mut reader: R) -> io::Result<Self> {
        let entries = [Entry::file("", reader.seek(SeekFrom::End(0))?)];
        Ok(Self { reader, entries })
    }
}

impl<R: Read + Seek> Files for Single<R> {
    fn entries(&self) -> &[Entry] {
        &self.entries
    }

    fn read_at(&mut self, _: usize, offset: u64, out: &mut [u8]) -> io::Result<()> {
        self.reader.seek(SeekFrom::Start(offset))?;
        let end = Some(offset + out.len() as u64);
        match self.reader.read_exact(out) {
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => Err(changed()),
            Ok(())
                if end == self.entries[0].len
                    && end != Some(self.reader.seek(SeekFrom::End(0))?) =>
            {
                Err(changed())
            }
            read => read,
        }
    }
}

pub(super) fn changed() -> io::Error {
    io::Error::other("it changed while it was read")
}

/// Where repaired files go.
pub trait Target {
    /// The writer for the bytes of `entry`, or none to pass it over, as for every folder. Entries come
    /// in order. A sidecar of version 1 shows only later what the copy was like, and calls it damaged.
    ///
    /// # Errors
    ///
    /// These end the repair.
    fn create(&mut self, entry: &Entry, condition: Condition)
    -> io::Result<Option<&mut dyn Write>>;
}

/// A writer takes the bytes of all files, back to back.
impl<W: Write> Target for W {
    fn create(&mut self, entry: &Entry, _: Condition) -> io::Result<Option<&mut dyn Write>> {
        Ok(entry.len.map(|_| self as _))
    }
}

/// Passes over everything.
pub(super) struct Nowhere;

impl Target for Nowhere {
    fn create(&mut self, _: &Entry, _: Condition) -> io::Result<Option<&mut dyn Write>> {
        Ok(None)
    }
}
