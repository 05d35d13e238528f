//! A folder or a file on disk, as the files of a sidecar.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use insdel_stream::Progress;
use insdel_stream::sidecar::{Entry, Error, Files, Report, Sidecar};
use walkdir::WalkDir;

use crate::at;
use crate::platform::{mode_of, name_of, path_of};
use crate::restore::Restore;

/// The listing of a folder with all that is in it, or of one regular file.
#[derive(Debug)]
pub struct Tree {
    root: PathBuf,
    entries: Vec<Entry>,
    skipped: Vec<Vec<u8>>,
    /// The entry that was read last. There may be more than a process can have open.
    open: Option<(usize, File)>,
}

fn entry_of(name: Vec<u8>, metadata: &Metadata) -> io::Result<Entry> {
    let entry =
        if metadata.is_dir() { Entry::folder(name) } else { Entry::file(name, metadata.len()) };
    Ok(entry.with_metadata(mode_of(metadata), metadata.modified()?))
}

impl Tree {
    /// Lists `path`, which may itself be a link. Links and special files within it, and a disk's empty
    /// `lost+found`, are [skipped](Files::skipped).
    ///
    /// # Errors
    ///
    /// If it is neither a folder nor a regular file, or a part of it cannot be listed.
    pub fn open(path: impl AsRef<Path>) -> io::Result<Self> {
        let (root, mut entries, mut skipped) = (fs::canonicalize(path)?, Vec::new(), Vec::new());
        // A disk's own folder is empty, and closed to all but root.
        let own = root.join("lost+found");
        let is_own = |path: &Path| {
            path == own
                && path.is_dir()
                && path.read_dir().map_or(true, |mut it| it.next().is_none())
        };
        skipped.extend(is_own(&own).then(|| b"lost+found".to_vec()));
        for found in WalkDir::new(&root).into_iter().filter_entry(|found| !is_own(found.path())) {
            let found = found.map_err(|error| {
                let path = error.path().unwrap_or(&root).to_owned();
                at(&path)(error.into_io_error().unwrap_or_else(|| ErrorKind::Other.into()))
            })?;
            let name = name_of(found.path().strip_prefix(&root).expect("it is within the root"));
            match found.file_type().is_dir() || found.file_type().is_file() {
                true => entries.push(entry_of(name, &found.metadata()?).map_err(at(found.path()))?),
                false => skipped.push(name),
            }
        }
        if entries.is_empty() {
            return Err(io::Error::other("it is neither a folder nor a regular file"));
        }
        entries.sort_unstable_by(|a, b| a.name().cmp(b.name()));
        skipped.sort_unstable();
        Ok(Self { root, entries, skipped, open: None })
    }

    /// Takes the file at `path` off the list, as for a sidecar that is kept in its folder.
    pub fn leave_out(&mut self, path: impl AsRef<Path>) {
        let path = fs::canonicalize(path).unwrap_or_default();
        if let Ok(name) = path.strip_prefix(&self.root).map(name_of) {
            self.entries.retain(|entry| {
                name.is_empty() || entry.name() != name || entry.file_len().is_none()
            });
            self.open = None;
        }
    }

    /// The same if that file is a sidecar, whole or damaged, as one is that a new one will replace.
    pub fn leave_out_sidecar(&mut self, path: impl AsRef<Path>) {
        let file = path.as_ref().is_file().then(|| File::open(&path).ok()).flatten();
        if file.is_some_and(|file| matches!(Sidecar::open(file), Ok(_) | Err(Error::SidecarLost))) {
            self.leave_out(path);
        }
    }

    /// The path of each entry.
    pub fn paths(&self) -> impl Iterator<Item = PathBuf> {
        self.entries.iter().filter_map(|entry| path_of(&self.root, entry.name()).ok())
    }

    /// Writes what is damaged or missing, and touches nothing else. What stood under such a name is kept
    /// as `NAME.damaged`, or `NAME.2.damaged` and so on. No name changes before every repaired file is
    /// on disk, so an interruption loses nothing.
    ///
    /// # Errors
    ///
    /// As for [`Sidecar::repair`]. After [`Error::Lost`] nothing has changed, unless with `partial`.
    pub fn repair_in_place(
        &mut self,
        sidecar: &mut Sidecar<impl Read + Seek>,
        partial: bool,
        progress: Progress,
    ) -> Result<Report, Error> {
        self.repair(sidecar, Restore::in_place(&self.root), partial, progress)
    }

    /// Writes all that the `sidecar` of a folder was made of to a new folder, which gets its name last.
    ///
    /// # Errors
    ///
    /// Likewise, and [`Error::Write`] if `output` exists.
    pub fn repair_to(
        &mut self,
        sidecar: &mut Sidecar<impl Read + Seek>,
        output: impl AsRef<Path>,
        partial: bool,
        progress: Progress,
    ) -> Result<Report, Error> {
        if !sidecar.is_of_folder() {
            return Err(Error::OtherKind { is_of_folder: false });
        }
        let restore = Restore::new_folder(output.as_ref()).map_err(Error::Write)?;
        self.repair(sidecar, restore, partial, progress)
    }

    fn repair(
        &mut self,
        sidecar: &mut Sidecar<impl Read + Seek>,
        mut restore: Restore,
        partial: bool,
        progress: Progress,
    ) -> Result<Report, Error> {
        let result = sidecar.repair(self, &mut restore, partial, progress);
        // Windows renames no open file.
        self.open = None;
        let is_wanted = match &result {
            Ok(report) => !report.is_intact() || restore.is_new_folder(),
            Err(error) => partial && matches!(error, Error::Lost(_)),
        };
        if is_wanted {
            restore.commit(progress)?;
        }
        result
    }
}

impl Files for Tree {
    fn entries(&self) -> &[Entry] {
        &self.entries
    }

    fn skipped(&self) -> &[Vec<u8>] {
        &self.skipped
    }

    fn read_at(&mut self, entry: usize, offset: u64, out: &mut [u8]) -> io::Result<()> {
        let listed = &self.entries[entry];
        let file = match self.open.take() {
            Some((open, file)) if open == entry => file,
            _ => File::open(path_of(&self.root, listed.name())?)?,
        };
        let file = &mut self.open.insert((entry, file)).1;
        let read = file.seek(SeekFrom::Start(offset)).and_then(|_| file.read_exact(out));
        let now = file.metadata()?;
        let is_same = Some(now.len()) == listed.file_len() && now.modified()? == listed.modified();
        match read {
            read if is_same
                && !read.as_ref().is_err_and(|error| error.kind() == ErrorKind::UnexpectedEof) =>
            {
                read
            }
            _ => Err(io::Error::other("it changed while it was read")),
        }
    }
}
