//! The reads of many files.

use std::collections::{HashMap, VecDeque};
use std::fmt;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use walkdir::WalkDir;

use crate::live::{Live, OnWait};
use crate::{Fault, FaultKind, Found, Input, Reader, Record, Syntax};

/// The most files that are open at once: two lanes of a run, each with two mates and two indices.
const MAX_OPEN: usize = 8;
/// A file that starts with this many bad records holds something else, such as a report or signals.
const MAX_BAD_START: u64 = 1000;
/// The most faults that [`Files::warnings`] spells out, of records and of files each.
const MAX_LISTED: usize = 5;

/// `path` itself, or for a folder the files at any depth in it, sorted by name.
///
/// Hidden files and folders are left out. A link counts if it leads to a file, and never leads into
/// another folder.
///
/// # Errors
///
/// If a folder cannot be read.
pub fn list(path: &Path) -> io::Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    let entries = WalkDir::new(path).min_depth(1).sort_by_file_name().into_iter();
    let mut files = Vec::new();
    for entry in
        entries.filter_entry(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
    {
        files.extend(Some(entry?.into_path()).filter(|path| path.is_file()));
    }
    Ok(files)
}

type Bytes<'a> = Box<dyn Read + Send + 'a>;

/// A file that is opened when its turn comes.
pub struct Source<'a> {
    name: String,
    open: Box<dyn FnMut() -> io::Result<Bytes<'a>> + 'a>,
    is_repeatable: bool,
}

impl<'a> Source<'a> {
    /// A file that `open` gives from its start, each time that it is called.
    pub fn file<R: Read + Send + 'a>(
        name: impl Into<String>,
        mut open: impl FnMut() -> io::Result<R> + 'a,
    ) -> Self {
        let open = Box::new(move || Ok(Box::new(open()?) as Bytes<'a>));
        Self { name: name.into(), open, is_repeatable: true }
    }

    /// Input that can be read only once, such as a pipe.
    pub fn stream(name: impl Into<String>, reader: impl Read + Send + 'a) -> Self {
        let mut reader = Some(reader);
        let open = move || reader.take().ok_or_else(|| io::Error::other("it was read before"));
        Self { is_repeatable: false, ..Self::file(name, open) }
    }

    fn open(&mut self, syntax: Syntax) -> Result<Reader<'a>, Fault> {
        Ok(Reader::with_syntax(Input::new(&self.name, (self.open)()?)?, syntax))
    }

    /// What the first read shares with its mate. Streams count as mates of each other.
    fn mate_key(&mut self) -> Option<Vec<u8>> {
        if !self.is_repeatable {
            return Some(Vec::new());
        }
        let mut record = Record::default();
        self.open(Syntax::bases()).ok()?.read(&mut record).ok()??;
        let name = record.name().split(u8::is_ascii_whitespace).next()?;
        let stem = if let [stem @ .., b'/' | b'.', b'1' | b'2'] = name { stem } else { name };
        (!stem.is_empty()).then(|| stem.into())
    }
}

impl fmt::Debug for Source<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source").field("name", &self.name).finish_non_exhaustive()
    }
}

/// `sources` in sets that are read together. Files whose first reads are mates share a set.
fn sets(sources: Vec<Source<'_>>) -> VecDeque<Vec<Source<'_>>> {
    if sources.len() <= MAX_OPEN {
        return [sources].into();
    }
    let (mut groups, mut places) = (Vec::<Vec<_>>::new(), HashMap::new());
    for mut source in sources {
        let fresh = groups.len();
        let place = source.mate_key().map_or(fresh, |key| {
            let place = places.entry(key).or_insert(fresh);
            if groups.get(*place).is_some_and(|group| group.len() == MAX_OPEN) {
                *place = fresh;
            }
            *place
        });
        groups.resize_with(fresh.max(place + 1), Vec::new);
        groups[place].push(source);
    }
    let mut sets = VecDeque::<Vec<_>>::new();
    for group in groups {
        match sets.back_mut() {
            Some(set) if set.len() + group.len() <= MAX_OPEN => set.extend(group),
            _ => sets.push_back(group),
        }
    }
    sets
}

#[derive(Debug)]
struct Open<'a> {
    name: String,
    reader: Reader<'a>,
    sound: u64,
    bad: u64,
}

/// Faults of one sort: their number, and the first few.
#[derive(Debug, Default)]
struct Tally {
    count: u64,
    first: Vec<String>,
}

impl Tally {
    fn add(&mut self, message: impl FnOnce() -> String) {
        self.count += 1;
        self.first.extend((self.first.len() < MAX_LISTED).then(message));
    }

    fn lines(&self, noun: &str) -> impl Iterator<Item = String> {
        let rest = (self.count > self.first.len() as u64)
            .then(|| format!("{} {noun} in all, of which the first are above", self.count));
        self.first.iter().cloned().chain(rest)
    }
}

/// The reads of any number of files, of which at most eight are open at a time.
///
/// The open files give a record each in turn, so that the mates of a paired run arrive together.
/// Among many files, mates are found by the names of their first reads.
///
/// ```
/// use seq_files::{Files, Source};
///
/// let sources = [Source::stream("R1", &b"AA\nC?\nGG"[..]), Source::stream("R2", &b"TT"[..])];
/// let (mut files, mut bases) = (Files::new(sources), Vec::new());
/// while let Some(record) = files.next_sound() {
///     bases.extend_from_slice(record.sequence());
/// }
/// assert_eq!(bases, b"AATTGG");
/// assert_eq!(files.warnings(), ["R1: line 2, column 2: '?' is no base; that record is left out"]);
/// ```
#[derive(Debug)]
pub struct Files<'a> {
    waiting: VecDeque<Vec<Source<'a>>>,
    syntax: Syntax,
    open: Vec<Open<'a>>,
    /// Whose turn it is among the open files.
    turn: usize,
    record: Record,
    sound: u64,
    first_fault: Option<Fault>,
    unreadable: Option<Fault>,
    bad_records: Tally,
    bad_files: Tally,
    is_stopped: Arc<AtomicBool>,
}

impl<'a> Files<'a> {
    /// A reader of all `sources`.
    pub fn new(sources: impl IntoIterator<Item = Source<'a>>) -> Self {
        Self { waiting: sets(sources.into_iter().collect()), ..Self::in_order([], Syntax::bases()) }
    }

    /// The same for streams that may be slow. `on_wait` is called whenever one has given bytes, or has
    /// failed with `TimedOut` and is asked again. If it breaks, the input ends there without a fault.
    pub fn live<'b: 'a>(
        sources: impl IntoIterator<Item = Source<'b>>,
        on_wait: OnWait<'a>,
    ) -> Self {
        let is_stopped = Arc::<AtomicBool>::default();
        let watched = |Source { name, mut open, is_repeatable }: Source<'b>| {
            let is_stopped = is_stopped.clone();
            let open = Box::new(move || {
                let stream: Bytes<'a> = open()?;
                let is_stopped = is_stopped.clone();
                Ok(if is_repeatable {
                    stream
                } else {
                    Box::new(Live { stream, on_wait, is_stopped })
                })
            });
            Source { name, open, is_repeatable }
        };
        let files = Self::new(sources.into_iter().map(watched));
        Self { is_stopped, ..files }
    }

    /// A reader of one source after another, which hold what `syntax` describes.
    pub fn in_order(sources: impl IntoIterator<Item = Source<'a>>, syntax: Syntax) -> Self {
        Self {
            waiting: sources.into_iter().map(|source| vec![source]).collect(),
            syntax,
            open: Vec::new(),
            turn: 0,
            record: Record::default(),
            sound: 0,
            first_fault: None,
            unreadable: None,
            bad_records: Tally::default(),
            bad_files: Tally::default(),
            is_stopped: Arc::default(),
        }
    }

    /// The next sound record, if there is one. Faults are counted, for [`warnings`](Self::warnings).
    pub fn next_sound(&mut self) -> Option<&Record> {
        while !self.step()? {}
        Some(&self.record)
    }

    /// The next record of input that must be whole, if there is one.
    ///
    /// # Errors
    ///
    /// From the first fault of any kind on. Here a record without bases is one too.
    pub fn next_strict(&mut self) -> Result<Option<&Record>, Fault> {
        while self.first_fault.is_none() {
            match self.step() {
                Some(true) if self.record.sequence().is_empty() => {
                    let fault = Fault::new(FaultKind::Layout, "the record has no bases");
                    let name = &self.open[self.turn - 1].name;
                    self.first_fault = Some(fault.at_line(self.record.line()).in_file(name));
                }
                Some(true) => return Ok(Some(&self.record)),
                Some(false) => {}
                None => break,
            }
        }
        self.first_fault.clone().map_or(Ok(None), Err)
    }

    /// Takes one turn, and says whether it gave a record. A bad record takes a turn too, so that
    /// mates stay in step.
    fn step(&mut self) -> Option<bool> {
        if self.open.is_empty() {
            for mut source in self.waiting.pop_front()? {
                match source.open(self.syntax) {
                    Ok(reader) => {
                        self.open.push(Open { name: source.name, reader, sound: 0, bad: 0 })
                    }
                    Err(_) if self.is_stopped.load(Relaxed) => return None,
                    Err(fault) => self.lose_file(fault.in_file(&source.name), 0),
                }
            }
            return Some(false);
        }
        if self.turn >= self.open.len() {
            self.turn = 0;
        }
        let file = &mut self.open[self.turn];
        let found = if file.sound == 0 && file.bad == MAX_BAD_START {
            Err(Fault::new(FaultKind::Layout, "this is no file of sequences"))
        } else {
            file.reader.read(&mut self.record)
        };
        match found {
            _ if self.is_stopped.load(Relaxed) => return None,
            Ok(Some(Found::Bad(fault))) => {
                file.bad += 1;
                let fault = fault.in_file(&file.name);
                self.bad_records.add(|| format!("{fault}; that record is left out"));
                self.first_fault.get_or_insert(fault);
                self.turn += 1;
            }
            Ok(Some(_)) => {
                file.sound += 1;
                self.sound += 1;
                self.turn += 1;
                return Some(true);
            }
            Ok(None) => drop(self.open.remove(self.turn)),
            Err(fault) => {
                let file = self.open.remove(self.turn);
                self.lose_file(fault.in_file(&file.name), file.sound);
            }
        }
        Some(false)
    }

    fn lose_file(&mut self, fault: Fault, sound: u64) {
        self.bad_files.add(|| match sound {
            0 => format!("{fault}; the file is left out"),
            1 => format!("{fault}; the rest of the file, after 1 read, is left out"),
            _ => format!("{fault}; the rest of the file, after {sound} reads, is left out"),
        });
        if matches!(fault.kind(), FaultKind::Read(_)) {
            self.unreadable.get_or_insert_with(|| fault.clone());
        }
        self.first_fault.get_or_insert(fault);
    }

    /// The first file that could not be opened or read. Another try may get more of it.
    pub fn unreadable(&self) -> Option<&Fault> {
        self.unreadable.as_ref()
    }

    /// The first fault, if there are as many faults as sound records: the input is something else.
    pub fn prevailing_fault(&self) -> Option<&Fault> {
        let faults = self.bad_records.count + self.bad_files.count;
        self.first_fault.as_ref().filter(|_| faults >= self.sound)
    }

    /// Whether every file has been read as far as it can be.
    pub fn is_at_end(&self) -> bool {
        self.open.is_empty() && self.waiting.is_empty() && !self.is_stopped.load(Relaxed)
    }

    /// What has been left out so far: the first few bad records and bad files, and their numbers.
    pub fn warnings(&self) -> Vec<String> {
        let records = self.bad_records.lines("bad records are left out");
        records.chain(self.bad_files.lines("files are left out wholly or partly")).collect()
    }
}
