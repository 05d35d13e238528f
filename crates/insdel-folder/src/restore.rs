//! Writing repaired files: first all under hidden names, and then each under its own.

use std::collections::{BTreeSet, HashSet};
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{self, Path, PathBuf};

use insdel_stream::Progress;
use insdel_stream::sidecar::{Condition, Entry, Error, Target};
use tempfile::{Builder, TempDir, TempPath};

use crate::at;
use crate::platform::{create_private_folder, make_private, mode_of, path_of, set_access};

/// A longer name is cut when it is set aside, since with its ending it may pass a file system's 255 bytes.
const MAX_STEM_LEN: usize = 240;

/// A file or a folder that is to get the name `path`.
struct Pending {
    path: PathBuf,
    entry: Entry,
    is_lost: bool,
    /// Where a file is meanwhile.
    staged: Option<TempPath>,
    /// What has that name now, or else the nearest folder. Its owner becomes that of the new one.
    model: Option<Metadata>,
}

pub(crate) struct Restore {
    root: PathBuf,
    pending: Vec<Pending>,
    /// The folders among those. A link may still have their name, so no path through them is used.
    unmade: HashSet<PathBuf>,
    open: Option<File>,
    /// For a new folder: `root`, and the name that it is to get.
    hidden: Option<(TempDir, PathBuf)>,
}

fn hidden_name() -> Builder<'static, 'static> {
    let mut builder = Builder::new();
    builder.prefix(".insdel-").suffix(".part");
    builder
}

fn parent(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

impl Restore {
    pub(crate) fn in_place(root: &Path) -> Self {
        Self {
            root: root.into(),
            pending: Vec::new(),
            unmade: HashSet::new(),
            open: None,
            hidden: None,
        }
    }

    pub(crate) fn new_folder(path: &Path) -> io::Result<Self> {
        if path.symlink_metadata().is_ok() {
            return Err(io::Error::new(
                ErrorKind::AlreadyExists,
                "it exists; give the name of a new folder",
            ));
        }
        let (path, mut builder) = (path::absolute(path)?, hidden_name());
        make_private(&mut builder);
        let folder = builder.tempdir_in(parent(&path))?;
        let restore = Self::in_place(folder.path());
        Ok(Self { hidden: Some((folder, path)), ..restore })
    }

    pub(crate) fn is_new_folder(&self) -> bool {
        self.hidden.is_some()
    }

    pub(crate) fn commit(mut self, progress: Progress) -> Result<(), Error> {
        self.open = None;
        for (number, pending) in self.pending.iter().enumerate() {
            progress.report("saving", number, self.pending.len())?;
            if let Some(staged) = &pending.staged {
                let file = File::options().write(true).open(staged);
                file.and_then(|file| pending.settle(&file))
                    .map_err(at(&pending.path))
                    .map_err(Error::Write)?;
            }
        }
        self.rename_all().map_err(Error::Write)
    }

    fn rename_all(mut self) -> io::Result<()> {
        let (mut changed, mut named) = (BTreeSet::new(), 0);
        let renamed = self.pending.iter_mut().try_for_each(|pending| {
            if pending.path != self.root || pending.staged.is_some() {
                pending.take_name().map_err(at(&pending.path))?;
                changed.insert(parent(&pending.path).to_owned());
            }
            named += 1;
            io::Result::Ok(())
        });
        // Not every system opens a folder. The inner ones go first, as the outer may shut them off.
        for folder in self.pending[..named].iter().rev().filter(|it| it.entry.file_len().is_none())
        {
            let _ = File::open(&folder.path).and_then(|file| folder.settle(&file));
        }
        renamed?;
        if let Some((folder, path)) = self.hidden {
            let folder = folder.keep();
            fs::rename(&folder, &path).map_err(|error| {
                io::Error::new(
                    error.kind(),
                    format!("{error}; the output is kept as {}", folder.display()),
                )
            })?;
            changed = BTreeSet::from([parent(&path).to_owned()]);
        }
        changed
            .iter()
            .for_each(|folder| drop(File::open(folder).and_then(|folder| folder.sync_all())));
        Ok(())
    }
}

impl Pending {
    fn take_name(&mut self) -> io::Result<()> {
        set_aside(&self.path, self.staged.is_some())?;
        if let Some(staged) = self.staged.take() {
            return Ok(staged.persist(&self.path)?);
        }
        create_private_folder(&self.path)?;
        // After a crash the folder would count as intact, so it gets its owner and permissions at once.
        let mode = self.entry.mode() | 0o700;
        let _ = File::open(&self.path).map(|folder| set_access(&folder, mode, self.model.as_ref()));
        Ok(())
    }

    /// Gives the `file` its time and permissions, and waits until it is on disk.
    fn settle(&self, file: &File) -> io::Result<()> {
        let (mode, modified) = match &self.model {
            // The sidecar of one file holds neither, and rot changes neither.
            Some(old) if self.entry.name().is_empty() => (mode_of(old) & 0o777, old.modified()?),
            _ => (self.entry.mode(), self.entry.modified()),
        };
        // A file with wrong bytes must not pass for the old one. Not every file system keeps times.
        let _ = (!self.is_lost).then(|| file.set_modified(modified));
        set_access(file, mode, self.model.as_ref());
        match file.sync_all() {
            Err(error)
                if matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput) =>
            {
                Ok(())
            }
            synced => synced,
        }
    }
}

/// Gives whatever is at `path` a name that is free. A regular file `may_stay` under both, where the file
/// system has hard links, so that `path` is never missing.
fn set_aside(path: &Path, may_stay: bool) -> io::Result<()> {
    let found = match path.symlink_metadata() {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
        found => found?,
    };
    let name = path.file_name().unwrap_or_default();
    let text = name.to_string_lossy();
    let stem = match name.len() <= MAX_STEM_LEN {
        true => path.to_owned(),
        false => path.with_file_name(&text[..text.floor_char_boundary(MAX_STEM_LEN)]),
    };
    let mut names = (1..).map(|number: u64| match number {
        1 => stem.with_added_extension("damaged"),
        _ => stem.with_added_extension(format!("{number}.damaged")),
    });
    let free = names.find(|name| name.symlink_metadata().is_err()).expect("the names do not end");
    if may_stay && found.is_file() && fs::hard_link(path, &free).is_ok() {
        return Ok(());
    }
    fs::rename(path, free)
}

impl Target for Restore {
    fn create(
        &mut self,
        entry: &Entry,
        condition: Condition,
    ) -> io::Result<Option<&mut dyn Write>> {
        if condition == Condition::Intact && !self.is_new_folder() {
            return Ok(None);
        }
        let path = path_of(&self.root, entry.name())?;
        let folder = parent(&path).ancestors().find(|&folder| !self.unmade.contains(folder));
        let folder = folder.expect("the root is made");
        let old = Some(&path)
            .filter(|path| folder == parent(path))
            .and_then(|path| path.symlink_metadata().ok());
        let model = old.or_else(|| folder.metadata().ok()).filter(|_| !self.is_new_folder());
        let mut staged = None;
        self.open = None;
        if entry.file_len().is_some() {
            let (file, path) = hidden_name().tempfile_in(folder).map_err(at(&path))?.into_parts();
            (self.open, staged) = (Some(file), Some(path));
        } else if path != self.root {
            self.unmade.insert(path.clone());
        }
        let is_lost = condition == Condition::Lost;
        self.pending.push(Pending { path, entry: entry.clone(), is_lost, staged, model });
        Ok(self.open.as_mut().map(|file| file as _))
    }
}
