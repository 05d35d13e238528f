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

/// What stands before and after the number in a name.
type Affixes = [&'static str; 2];
const WHOLE: Affixes = ["", ""];
const PARTIAL: Affixes = ["lost-", ".partial"];

pub struct Inbox {
    folder: PathBuf,
    access: Access,
    keeps_partial: bool,
    next: AtomicU64,
    /// Incomplete files have numbers of their own.
    next_partial: AtomicU64,
}

impl Inbox {
    pub(super) fn open(folder: &Path, access: Access, keeps_partial: bool) -> Result<Self> {
        let next = |affixes| {
            let last = fs::create_dir_all(folder).and_then(|()| last_number(folder, affixes));
            last.map(|last| AtomicU64::new(last + 1))
                .with_context(|| format!("cannot use {} as a directory", name_of(folder)))
        };
        let (next, next_partial) = (next(WHOLE)?, next(PARTIAL)?);
        let inbox = Self { folder: folder.into(), access, keeps_partial, next, next_partial };
        // A directory that cannot be written shows now, and not with the first file.
        inbox.create()?;
        Ok(inbox)
    }

    /// A file for [`commit`](Self::commit).
    pub fn create(&self) -> Result<Output> {
        let target = self.path(self.next.load(Ordering::Relaxed), WHOLE);
        let name = name_of(&target);
        let file =
            Staged::new(&target, &self.access, None, self.keeps_partial).with_context(|| {
                format!("cannot write {name}; check that its directory is writable")
            })?;
        Ok(Output::new(Sink::Staged { file, target, replace: false }, name))
    }

    /// Gives `output` the next number that is free, and returns its path.
    pub fn commit(&self, output: Output) -> Result<PathBuf> {
        self.name(output, &self.next, WHOLE)
    }

    /// The same for an incomplete file, whose name says so.
    pub fn commit_partial(&self, output: Output) -> Result<PathBuf> {
        self.name(output, &self.next_partial, PARTIAL)
    }

    /// Whether the input cannot be read again, so that incomplete files are worth keeping.
    pub fn keeps_partial(&self) -> bool {
        self.keeps_partial
    }

    fn name(&self, output: Output, next: &AtomicU64, affixes: Affixes) -> Result<PathBuf> {
        let Sink::Staged { file, .. } = output.sink else { bail!("not a file of this folder") };
        let next = || self.path(next.fetch_add(1, Ordering::Relaxed), affixes);
        file.commit(std::iter::repeat_with(next), false)
    }

    fn path(&self, number: u64, [before, after]: Affixes) -> PathBuf {
        self.folder.join(format!("{before}{number:0DIGITS$}{after}"))
    }
}

/// The highest number among such files of earlier runs, or 0.
fn last_number(folder: &Path, [before, after]: Affixes) -> io::Result<u64> {
    fs::read_dir(folder)?.try_fold(0, |last, entry| {
        let name = entry?.file_name();
        let digits = name.to_str().and_then(|name| name.strip_prefix(before)?.strip_suffix(after));
        let number = digits.filter(|digits| digits.len() == DIGITS).and_then(|it| it.parse().ok());
        Ok(last.max(number.unwrap_or(0)))
    })
}
