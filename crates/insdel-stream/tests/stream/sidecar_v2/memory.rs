//! A folder in memory, with a disk that can fail. The fuzz target uses it too.

use std::io::{self, Write};
use std::ops::Range;

use insdel_stream::sidecar::{Condition, Entry, Files, Target};

#[derive(Clone, Default, PartialEq)]
pub struct Memory {
    pub entries: Vec<Entry>,
    pub contents: Vec<Vec<u8>>,
    /// An entry, and its bytes that cannot be read.
    pub bad: Vec<(usize, Range<u64>)>,
}

impl Memory {
    /// These files, with the folders that their names imply.
    pub fn of(files: impl IntoIterator<Item = (String, Vec<u8>)>) -> Self {
        let mut all = std::collections::BTreeMap::from([(String::new(), None)]);
        for (name, bytes) in files {
            all.extend(name.match_indices('/').map(|(at, _)| (name[..at].into(), None)));
            all.insert(name, Some(bytes));
        }
        let entry = |(name, bytes): (String, Option<Vec<u8>>)| match bytes {
            Some(bytes) => (Entry::file(name, bytes.len() as u64), bytes),
            None => (Entry::folder(name), Vec::new()),
        };
        let (entries, contents) = all.into_iter().map(entry).unzip();
        Self { entries, contents, bad: Vec::new() }
    }
}

impl Files for Memory {
    fn entries(&self) -> &[Entry] {
        &self.entries
    }

    fn read_at(&mut self, entry: usize, offset: u64, out: &mut [u8]) -> io::Result<()> {
        let end = offset + out.len() as u64;
        if self.bad.iter().any(|(at, bad)| *at == entry && offset < bad.end && bad.start < end) {
            return Err(io::Error::from_raw_os_error(if cfg!(windows) { 23 } else { 5 }));
        }
        out.copy_from_slice(&self.contents[entry][offset as usize..end as usize]);
        Ok(())
    }
}

impl Target for Memory {
    fn create(&mut self, entry: &Entry, _: Condition) -> io::Result<Option<&mut dyn Write>> {
        self.entries.push(entry.clone());
        Ok(Some(self.contents.push_mut(Vec::new())))
    }
}
