//! All that a command reads.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use insdel_tasks::sidecar::Tree;
use seq_files::Source;

use super::identity::{Identity, Kind};
use super::input::Input;
use super::permissions::Access;
use super::{name_of, named, port};

/// The inputs of a command, and what they mean for its outputs.
#[derive(Default)]
pub struct Inputs {
    open: Vec<(String, Identity)>,
    /// These stay closed, since there may be more than a process can have open.
    listed: Vec<PathBuf>,
    has_stdin: bool,
    pub(super) access: Access,
    /// Some input cannot be read again.
    pub(super) is_live: bool,
    /// That of the streams that are listed.
    timeout: Option<Duration>,
}

impl Inputs {
    pub fn new() -> Self {
        Self::default()
    }

    /// Inputs whose listed streams fail with `TimedOut` after each pause of this length.
    pub fn with_timeout(timeout: Duration) -> Self {
        Self { timeout: port::CAN_TIME_OUT.then_some(timeout), ..Self::default() }
    }

    /// Opens `path` for any bytes, so a serial port is set raw. None, or `-`, is standard input.
    pub fn open(&mut self, path: Option<&Path>) -> Result<Input> {
        self.open_text(path)?.raw_if_port()
    }

    /// The same for lines of text, where a terminal keeps its settings.
    pub fn open_text(&mut self, path: Option<&Path>) -> Result<Input> {
        let (file, name) = match named(path) {
            Some(path) => (open_path(path)?, name_of(path)),
            None => {
                ensure!(!self.has_stdin, "only one input can be standard input; give - once");
                self.has_stdin = true;
                let stdin = port::duplicate(io::stdin()).context("cannot read standard input")?;
                (stdin, "standard input".into())
            }
        };
        let identity = self.admit(&file).with_context(|| format!("cannot read {name}"))?;
        if let Some(identity) = identity {
            if let Some((other, _)) = self.open.iter().find(|(_, other)| *other == identity)
                && identity.kind != Kind::Stored
            {
                bail!("{other} and {name} are one stream, which can be read only once");
            }
            self.open.push((name.clone(), identity));
        }
        Ok(Input::new(file, name))
    }

    /// The files of sequences at `path`, which may be a folder. Regular files stay closed for now.
    pub fn list(&mut self, path: &Path) -> Result<Vec<Source<'static>>> {
        let paths = match named(Some(path)) {
            Some(path) => seq_files::list(path),
            None => Ok(vec![path.into()]),
        };
        let paths = paths.with_context(|| format!("cannot read {}", name_of(path)))?;
        ensure!(!paths.is_empty(), "the folder {} holds no files", name_of(path));
        paths.into_iter().map(|path| self.list_file(path)).collect()
    }

    /// The same for each of `paths`, or for standard input if there is none.
    pub fn list_all(&mut self, paths: &[PathBuf]) -> Result<Vec<Source<'static>>> {
        let (mut sources, stdin) = (Vec::new(), [PathBuf::from("-")]);
        for path in if paths.is_empty() { &stdin[..] } else { paths } {
            sources.extend(self.list(path)?);
        }
        Ok(sources)
    }

    fn list_file(&mut self, path: PathBuf) -> Result<Source<'static>> {
        if !self.admit_closed(&path)? {
            let mut input = self.open_text(Some(&path))?;
            input.set_timeout(self.timeout);
            return Ok(Source::stream(input.name.clone(), input));
        }
        Ok(Source::file(name_of(&path), move || reopen(&path)))
    }

    /// What [`open`](Self::open) gives, but a regular file stays closed until it is asked for.
    pub fn defer(&mut self, path: &Path) -> Result<impl FnOnce() -> Result<Input> + use<>> {
        let open = (!self.admit_closed(path)?).then(|| self.open(Some(path))).transpose()?;
        let path = path.to_owned();
        Ok(move || {
            open.map_or_else(
                || reopen(&path).with_context(|| format!("cannot read {}", name_of(&path))),
                Ok,
            )
        })
    }

    /// Takes `path` for an input if it is a regular file, and says whether it is.
    fn admit_closed(&mut self, path: &Path) -> Result<bool> {
        let is_file =
            named(Some(path)).is_some() && fs::metadata(path).is_ok_and(|found| found.is_file());
        if is_file {
            self.admit(&open_path(path)?)
                .with_context(|| format!("cannot read {}", name_of(path)))?;
            self.listed.push(path.into());
        }
        Ok(is_file)
    }

    /// The listing of a folder or a regular file, whose files stay closed for now.
    pub fn tree(&mut self, path: &Path) -> Result<Tree> {
        self.tree_without(path, None)
    }

    fn tree_without(&mut self, path: &Path, sidecar: Option<&Path>) -> Result<Tree> {
        let mut tree =
            Tree::open(path).with_context(|| format!("cannot read {}", name_of(path)))?;
        sidecar.into_iter().for_each(|sidecar| tree.leave_out_sidecar(sidecar));
        self.listed.extend(tree.paths());
        Ok(tree)
    }

    /// The same for a `sidecar`, which gives away what the files hold, and may replace an earlier one among
    /// them. A folder guards its files too.
    pub fn secret_tree(&mut self, path: &Path, sidecar: Option<&Path>) -> Result<Tree> {
        let tree = self.tree_without(path, sidecar)?;
        for path in tree.paths().filter(|path| cfg!(unix) || path.is_file()) {
            let restricted = File::open(&path).and_then(|file| self.access.restrict_to(&file));
            restricted.with_context(|| format!("cannot read {}", name_of(&path)))?;
        }
        Ok(tree)
    }

    fn admit(&mut self, file: &File) -> io::Result<Option<Identity>> {
        let identity = Identity::of(file)?;
        match &identity {
            Some(Identity { kind: Kind::Stored, .. }) => self.access.restrict_to(file)?,
            // The mode of a pipe or a port says nothing about the data in it.
            _ => self.is_live = true,
        }
        Ok(identity)
    }

    /// The name of the input that writing to `output` would change, if there is one.
    pub(super) fn find(&self, output: &Identity) -> Option<String> {
        if output.kind == Kind::Socket {
            return None;
        }
        let listed = if output.kind == Kind::Stored { &self.listed[..] } else { &[] };
        let is_it = |path: &&PathBuf| {
            let identity = File::open(path).and_then(|file| Identity::of(&file));
            identity.is_ok_and(|identity| identity.as_ref() == Some(output))
        };
        let open = self.open.iter().find(|(_, input)| input == output);
        open.map(|(name, _)| name.clone())
            .or_else(|| listed.iter().find(is_it).map(|path| name_of(path)))
    }
}

fn open_path(path: &Path) -> Result<File> {
    let name = name_of(path);
    ensure!(!path.is_dir(), "{name} is a directory; give one file, or pack it with tar first");
    port::open(path, false).with_context(|| format!("cannot read {name}; check the path"))
}

fn reopen(path: &Path) -> io::Result<Input> {
    Ok(Input::new(port::open(path, false)?, name_of(path)))
}
