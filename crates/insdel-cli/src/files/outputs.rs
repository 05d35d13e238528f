//! All that a command writes.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::console::Printer;
use super::folder::Folder;
use super::identity::{Identity, Kind};
use super::inbox::Inbox;
use super::inputs::Inputs;
use super::output::{Output, Sink};
use super::staged::Staged;
use super::{folder_of, name_of, named, port};

const STDOUT: &str = "standard output";
/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// Where an output goes.
#[derive(PartialEq)]
enum Place {
    Stdout,
    File(Identity),
    /// A file that is yet to be made, in a folder with no symbolic link in its path.
    New(PathBuf, OsString),
}

/// The outputs of a command. Create them before the work, so that a bad path costs no time.
#[derive(Default)]
pub struct Outputs {
    pub(super) inputs: Inputs,
    taken: Vec<(String, Place)>,
}

impl Outputs {
    /// For a command that reads no file.
    pub fn without_inputs() -> Self {
        Self::default()
    }

    /// For a command that reads these inputs and no others.
    pub fn after(inputs: Inputs) -> Self {
        Self { inputs, taken: Vec::new() }
    }

    /// An output for any bytes, so a serial port is set raw. None, or `-`, is standard output.
    pub fn create(&mut self, path: Option<&Path>, replace: bool) -> Result<Output> {
        self.create_text(path, replace)?.raw_if_port()
    }

    /// The same for lines of text, where a terminal keeps its settings.
    pub fn create_text(&mut self, path: Option<&Path>, replace: bool) -> Result<Output> {
        let Some(path) = named(path).filter(|path| descriptor_number(path) != Some(1)) else {
            self.take_stdout()?;
            return Ok(Output::new(Sink::Stdout(io::stdout()), format!("to {STDOUT}")));
        };
        let name = name_of(path);
        Ok(Output::new(self.open(path, &name, replace)?, name))
    }

    /// The same for `--plot`.
    pub fn create_plot(&mut self, path: &Path, replace: bool) -> Result<Output> {
        ensure!(
            path.extension().is_none_or(|extension| extension.eq_ignore_ascii_case("svg")),
            "plots are SVG; give --plot a file name that ends in .svg, not {}",
            name_of(path)
        );
        self.create_text(Some(path), replace)
    }

    /// Standard output, for the command's result.
    pub fn printer(&mut self) -> Result<Printer> {
        self.take_stdout().map(|()| Printer { is_silent: false })
    }

    /// The same for a result that gives way if another output has gone to standard output.
    pub fn printer_unless_taken(&mut self) -> Result<Printer> {
        if self.has_taken_stdout() { Ok(Printer { is_silent: true }) } else { self.printer() }
    }

    pub fn has_taken_stdout(&self) -> bool {
        self.taker(&Place::Stdout).is_some()
    }

    /// A folder of new numbered files.
    pub fn inbox(&self, folder: &Path) -> Result<Inbox> {
        Inbox::open(folder, self.inputs.access.clone(), self.inputs.is_live)
    }

    /// A new folder of named files.
    pub fn folder(&self, path: &Path) -> Result<Folder> {
        Folder::open(path, self.inputs.access.clone(), self.inputs.is_live)
    }

    fn open(&mut self, path: &Path, name: &str, replace: bool) -> Result<Sink> {
        let cannot =
            || format!("cannot write {name}; check that its directory exists and is writable");
        let is_folder = path.is_dir() || name.ends_with(path::is_separator);
        ensure!(!is_folder, "{name} is a directory; give a file name");
        let (target, replaced) = match fs::metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                let (folder, file_name) = resolve(path).with_context(cannot)?;
                let target = folder.join(&file_name);
                self.take(name, Place::New(folder, file_name))?;
                (target, None)
            }
            Err(error) => return Err(error).with_context(cannot),
            Ok(found) if found.is_file() && descriptor_number(path).is_none() => {
                let file = File::open(path).or_else(|_| port::open(path, true));
                let file = file.with_context(|| format!("cannot open {name}"))?;
                self.take_file(name, &file)?;
                ensure!(replace, "{name} exists; add --force to replace it");
                // Following a symbolic link keeps the link.
                (fs::canonicalize(path).with_context(cannot)?, Some(file))
            }
            Ok(found) => {
                let is_disk = !found.is_file() && Kind::of(&found) == Kind::Stored;
                ensure!(replace || !is_disk, "{name} is a disk; add --force to overwrite it");
                let file = match found.is_file() {
                    true => File::options().append(true).open(path),
                    false => port::open(path, true),
                };
                let file = file.with_context(|| format!("cannot open {name}"))?;
                self.take_direct(name, &file)?;
                return Ok(Sink::Direct { file, is_disk });
            }
        };
        let Inputs { access, is_live, .. } = &self.inputs;
        let file =
            Staged::new(&target, access, replaced.as_ref(), *is_live).with_context(cannot)?;
        Ok(Sink::Staged { file, target, replace })
    }

    fn take_stdout(&mut self) -> Result<()> {
        self.take(STDOUT, Place::Stdout)?;
        self.take_direct(STDOUT, &port::duplicate(io::stdout())?)
    }

    /// Takes a file that is written to as it is.
    fn take_direct(&mut self, name: &str, file: &File) -> Result<()> {
        self.take_file(name, file)?;
        self.inputs.access.narrow(file).with_context(|| format!("cannot write {name}"))
    }

    pub(super) fn take_file(&mut self, name: &str, file: &File) -> Result<()> {
        let Some(identity) = Identity::of(file)? else { return Ok(()) };
        if let Some(input) = self.inputs.find(&identity) {
            let subject = if input == name { input } else { format!("{name} is {input}, which") };
            bail!("{subject} is an input, and stays as it is; write to another file");
        }
        self.take(name, Place::File(identity))
    }

    /// Whether an output is going to make the file `path`.
    pub(super) fn is_promised(&self, path: &Path) -> io::Result<bool> {
        let (folder, file_name) = resolve(path)?;
        Ok(self.taker(&Place::New(folder, file_name)).is_some())
    }

    /// Whether one is going to replace `file`.
    pub(super) fn is_replacing(&self, file: &File) -> bool {
        let place = Identity::of(file).ok().flatten().map(Place::File);
        place.is_some_and(|place| self.taker(&place).is_some())
    }

    /// The name of the output that goes to `place`.
    fn taker(&self, place: &Place) -> Option<&str> {
        self.taken.iter().find(|(_, taken)| taken == place).map(|(name, _)| name.as_str())
    }

    fn take(&mut self, name: &str, place: Place) -> Result<()> {
        if let Some(other) = self.taker(&place) {
            let both = if other == name { name.into() } else { format!("{other} and {name}") };
            bail!("two outputs would go to the same place, {both}; give each a file of its own");
        }
        self.taken.push((name.into(), place));
        Ok(())
    }
}

/// `path`, and each path to which a symbolic link leads from there.
fn hops(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    std::iter::successors(path::absolute(path).ok(), follow).take(MOST_LINKS)
}

/// The real folder and the name of a file that does not exist yet.
fn resolve(path: &Path) -> io::Result<(PathBuf, OsString)> {
    let last = hops(path).last().ok_or(ErrorKind::NotFound)?;
    Ok((fs::canonicalize(folder_of(&last))?, last.file_name().ok_or(ErrorKind::NotFound)?.into()))
}

/// N if `path` leads to /dev/fd/N, as /dev/stdout does.
fn descriptor_number(path: &Path) -> Option<u32> {
    let descriptors = fs::canonicalize("/dev/fd").ok()?;
    let entry = hops(path)
        .find(|hop| fs::canonicalize(folder_of(hop)).is_ok_and(|folder| folder == descriptors))?;
    entry.file_name()?.to_str()?.parse().ok()
}
