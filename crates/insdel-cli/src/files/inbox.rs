//! A folder of files that are numbered in order of arrival. Several programs may fill it at once.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::{fs, io};

use anyhow::{Context, Result, bail};

use super::name_of;
use super::output::{Output, Sink};
use super::permissions::Access;
use super::staged::Staged;

/// Names of one length sort in order of arrival.
const DIGITS: usize = 9;

pub struct Inbox {
    folder: PathBuf,
    access: Access,
    keeps_partial: bool,
    next: AtomicU64,
}

impl Inbox {
    pub(super) fn open(folder: &Path, access: Access, keeps_partial: bool) -> Result<Self> {
        let last = fs::create_dir_all(folder).and_then(|()| last_number(folder));
        let last =
            last.with_context(|| format!("cannot use {} as a directory", name_of(folder)))?;
        let inbox = Self { folder: folder.into(), access, keeps_partial, next: (last + 1).into() };
        // A directory that cannot be written shows now, and not with the first file.
        inbox.create()?;
        Ok(inbox)
    }

    /// A file for [`commit`](Self::commit).
    pub fn create(&self) -> Result<Output> {
        let target = self.path(self.next.load(Ordering::Relaxed));
        let name = name_of(&target);
        let file =
            Staged::new(&target, &self.access, None, self.keeps_partial).with_context(|| {
                format!("cannot write {name}; check that its directory is writable")
            })?;
        Ok(Output::new(Sink::Staged { file, target, replace: false }, name))
    }

    /// Gives `output` the next number that is free, and returns its path.
    pub fn commit(&self, output: Output) -> Result<PathBuf> {
        let Sink::Staged { file, .. } = output.sink else { bail!("not a file of this folder") };
        let next = || self.path(self.next.fetch_add(1, Ordering::Relaxed));
        file.commit(std::iter::repeat_with(next), false)
    }

    fn path(&self, number: u64) -> PathBuf {
        self.folder.join(format!("{number:0DIGITS$}"))
    }
}

/// The highest number among the files of earlier runs, or 0.
fn last_number(folder: &Path) -> io::Result<u64> {
    fs::read_dir(folder)?.try_fold(0, |last, entry| {
        let name = entry?.file_name();
        let number =
            name.to_str().filter(|name| name.len() == DIGITS).and_then(|name| name.parse().ok());
        Ok(last.max(number.unwrap_or(0)))
    })
}
