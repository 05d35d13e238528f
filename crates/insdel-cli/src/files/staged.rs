//! A file that is written under a hidden name beside its target.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use tempfile::TempPath;

use super::console::tell;
use super::permissions::Access;
use super::{folder_of, name_of};
use crate::signals::Cleanup;

pub struct Staged {
    file: File,
    path: PathBuf,
    keeps_partial: bool,
    abandon: Cleanup,
}

impl Staged {
    /// An empty file that will take the place of `target`, which is now `replaced` or nothing.
    pub fn new(
        target: &Path,
        access: &Access,
        replaced: Option<&File>,
        keeps_partial: bool,
    ) -> io::Result<Self> {
        let (file, path) = tempfile::Builder::new()
            .prefix(".insdel-")
            .suffix(".part")
            .make_in(folder_of(target), |path| access.create(path, replaced))?
            .keep()?;
        let (staged, target) = (path.clone(), target.to_owned());
        let abandon = Cleanup::new(move || match keeps_partial {
            true => keep_partial(staged, &target, "the input cannot be read again"),
            false => drop(fs::remove_file(staged)),
        });
        Ok(Self { file, path, keeps_partial, abandon })
    }

    pub fn as_file(&self) -> &File {
        &self.file
    }

    pub fn as_file_mut(&mut self) -> &mut File {
        &mut self.file
    }

    pub fn keeps_partial(&self) -> bool {
        self.keeps_partial
    }

    pub fn keep_partial(self, target: &Path) {
        self.abandon.cancel();
        keep_partial(self.path, target, "the rest of the input cannot be read");
    }

    /// Gives the file the first of `names`, or without `replace` the first that is free, and
    /// returns that. The work is finished, so a failure leaves the file where it is.
    pub fn commit(
        self,
        names: impl IntoIterator<Item = PathBuf>,
        replace: bool,
    ) -> Result<PathBuf> {
        let mut names = names.into_iter().peekable();
        let wanted = names.peek().map(|name| name_of(name)).unwrap_or_default();
        let named = sync(&self.file).and_then(|()| rename(&self.path, names, replace));
        self.abandon.cancel();
        named.map_err(|error| {
            anyhow!("cannot write {wanted}: {error}; the output is kept as {}", name_of(&self.path))
        })
    }
}

/// Waits until `file` is on disk, where the file system has such a call.
pub fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        Err(error) if matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput) => {
            Ok(())
        }
        synced => synced,
    }
}

fn rename(from: &Path, names: impl Iterator<Item = PathBuf>, replace: bool) -> io::Result<PathBuf> {
    let mut result = Err(ErrorKind::NotFound.into());
    for name in names {
        let mut staged = TempPath::try_from_path(from)?;
        staged.disable_cleanup(true);
        let renamed = if replace { staged.persist(&name) } else { staged.persist_noclobber(&name) };
        result = renamed.map(|()| name).map_err(|failure| failure.error);
        if !result.as_ref().is_err_and(|error| error.kind() == ErrorKind::AlreadyExists) {
            break;
        }
    }
    // This makes the name last too, where a directory can be opened.
    let _ = File::open(folder_of(from)).and_then(|folder| folder.sync_all());
    result
}

/// An earlier partial file may hold more than this one, so none is replaced.
fn keep_partial(staged: PathBuf, target: &Path, reason: &str) {
    if !fs::metadata(&staged).is_ok_and(|found| found.len() > 0) {
        return drop(fs::remove_file(staged));
    }
    let names = (1..).map(|number: u64| match number {
        1 => target.with_added_extension("partial"),
        _ => target.with_added_extension(format!("{number}.partial")),
    });
    let _ = File::open(&staged).and_then(|file| file.sync_all());
    let kept = rename(&staged, names, false).unwrap_or(staged);
    tell(format_args!("note: {reason}, so the incomplete output is kept as {}", name_of(&kept)));
}
