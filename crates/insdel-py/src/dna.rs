//! Files in pools of DNA strands.

use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use insdel_dna::{Read, Strands};
use insdel_tasks::dna::input::{Note, OnNote, Reads};
use insdel_tasks::dna::names::Names;
use insdel_tasks::dna::sheet::Sheet;
use insdel_tasks::dna::{decode, encode, sequence};
use insdel_tasks::{Error, Progress};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use seq_files::Files;

use crate::dna_shards::merged;
use crate::failure::{Failure, Result, spelled};
use crate::interrupt::{Interrupt, poll};
use crate::io::{Sink, Source};
use crate::options::Options;
use crate::threads::{in_own_pool, with_global_pool, without_pool};
use crate::value::Fields;

#[pyfunction]
pub fn dna_plan(py: Python<'_>, options: Options) -> PyResult<Fields> {
    let (len, options) = (options.get("data_len")?, options.parse()?);
    in_own_pool(py, |progress| Ok(Fields::of(encode::plan(len, &options, progress)?)))
}

/// The strands of some named files, and how many were left out.
#[pyfunction]
pub fn dna_encode(
    py: Python<'_>,
    files: Vec<(String, PyBackedBytes)>,
    options: Options,
) -> PyResult<(Vec<String>, usize)> {
    let options = options.parse()?;
    in_own_pool(py, |progress| {
        let (mut order, mut strands, mut omitted) =
            (encode::Order::new(&options, files.len())?, Vec::new(), 0);
        for (name, data) in &files {
            omitted += order.add_to(&mut strands, name, data, progress)?.omitted;
        }
        Ok((strands, omitted))
    })
}

#[pyfunction]
pub fn dna_sheet(
    py: Python<'_>,
    strands: Vec<PyBackedBytes>,
    options: Options,
) -> PyResult<String> {
    let sheet: Sheet = options.parse()?;
    without_pool(py, || Ok(sheet.text(&strands)?))
}

/// A file that is read until the first exception, from Ctrl-C or from any file object.
struct Watched<'a, R>(R, &'a Interrupt);

impl<R: io::Read> io::Read for Watched<'_, R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if !self.1.is_raised() {
            match poll().and_then(|()| self.0.read(out)) {
                // That is a pause, and no exception.
                Err(error)
                    if error.kind() == io::ErrorKind::TimedOut && error.get_ref().is_none() =>
                {
                    return Err(error);
                }
                Err(error) if error.raw_os_error().is_none() => drop(self.1.ok::<()>(Err(error))),
                result => return result,
            }
        }
        Err(io::Error::other("an exception was raised"))
    }
}

/// A regular file, which stays closed until its turn, or a named source.
#[derive(FromPyObject)]
pub enum Given {
    Open(String, Source),
    Path(PathBuf),
}

pub fn sources(given: Vec<Given>, interrupt: &Interrupt) -> Vec<seq_files::Source<'_>> {
    Vec::from_iter(given.into_iter().map(|file| match file {
        Given::Open(name, source) => seq_files::Source::stream(name, Watched(source, interrupt)),
        Given::Path(path) => seq_files::Source::file(path.display().to_string(), move || {
            Ok(Watched(File::open(&path)?, interrupt))
        }),
    }))
}

/// Files of sequences, or a function that gives the next list of them.
#[derive(FromPyObject)]
pub enum Sequences {
    Files(Vec<Given>),
    Batches(Py<PyAny>),
}

/// What `convert` makes of each sequence that `next` gives, up to an empty list or an exception.
pub fn batches<T>(
    next: Py<PyAny>,
    interrupt: &Interrupt,
    convert: fn(&[u8]) -> T,
) -> impl Iterator<Item = T> {
    let batch = move || {
        let batch = Python::attach(|py| {
            let batch: Vec<PyBackedBytes> = next.call0(py)?.extract(py)?;
            PyResult::Ok(batch.iter().map(|bases| convert(bases)).collect())
        });
        interrupt.ok(batch.map_err(io::Error::other)).filter(|batch: &Vec<T>| !batch.is_empty())
    };
    std::iter::from_fn(batch).flatten()
}

/// `path` itself, or the files of that folder.
#[pyfunction]
pub fn dna_files(py: Python<'_>, path: PathBuf) -> PyResult<Vec<PathBuf>> {
    with_global_pool(py, || Ok(seq_files::list(&path)?))
}

/// Sequences, or the rows that a cluster has made of them.
#[derive(FromPyObject)]
pub enum Input {
    Rows(Vec<PyBackedBytes>),
    Sequences(Sequences),
}

/// Does `work`, and hands its warnings to `warn`. If it fails and a file could not be read, that is the error.
pub fn with_notes<T: Send>(
    py: Python<'_>,
    warn: Py<PyAny>,
    work: impl FnOnce(&Interrupt, OnNote<'_>, Progress) -> Result<T> + Send,
) -> PyResult<T> {
    let (interrupt, notes) = (&Interrupt::new(), Mutex::new(Vec::new()));
    let notes_so_far = || notes.lock().unwrap_or_else(PoisonError::into_inner);
    let on_note =
        |note| notes_so_far().extend(Some(note).filter(|note| !matches!(note, Note::Progress(..))));
    let mut result =
        with_global_pool(py, || interrupt.observe(|progress| work(interrupt, &on_note, progress)));
    for note in notes_so_far().drain(..).filter(|_| !interrupt.is_raised()) {
        match note {
            Note::Warning(warning) => drop(warn.call1(py, (warning,))?),
            Note::Unreadable(fault) if result.is_err() => {
                result = Err(Failure::from(Error::from(fault)).into())
            }
            _ => {}
        }
    }
    result
}

fn reads_of<'a>(input: Input, interrupt: &'a Interrupt, progress: Progress) -> Result<Reads<'a>> {
    Ok(match input {
        Input::Rows(parts) if !parts.is_empty() => Reads::Rows(merged(&parts, progress)?),
        Input::Rows(_) => Reads::Files(Vec::new()),
        Input::Sequences(Sequences::Batches(next)) => {
            Reads::Listed(Box::new(batches(next, interrupt, |it| Read::new(it))))
        }
        Input::Sequences(Sequences::Files(given)) => Reads::Files(sources(given, interrupt)),
    })
}

/// The file and the report. What survives a loss goes to `partial`, and warnings go to `warn`.
#[pyfunction]
pub fn dna_decode(
    py: Python<'_>,
    reads: Input,
    mut partial: Sink,
    warn: Py<PyAny>,
    options: Options,
) -> PyResult<(Vec<u8>, Fields)> {
    let options = options.parse()?;
    with_notes(py, warn, |interrupt, on_note, progress| {
        let result =
            decode::one(reads_of(reads, interrupt, progress)?, &options, on_note, progress);
        if let Err(Error::Pool(insdel_dna::Error::Lost(loss), _)) = &result
            && let Some((file, _)) = loss.partial().filter(|_| !interrupt.is_raised())
        {
            partial.write_all(file)?;
        }
        Ok(result.map(|(file, report)| (file, Fields::of(report)))?)
    })
}

#[pyfunction]
pub fn dna_qc(
    py: Python<'_>,
    reads: Sequences,
    warn: Py<PyAny>,
    options: Options,
) -> PyResult<Fields> {
    let options = options.parse()?;
    with_notes(py, warn, |interrupt, on_note, progress| {
        let reads = reads_of(Input::Sequences(reads), interrupt, progress)?;
        Ok(Fields::of(decode::qc(reads, &options, on_note, progress)?))
    })
}

/// Files by their safe names, and for each lost one its message and what is known of it.
type Tube = (Vec<(String, Vec<u8>)>, Vec<(String, Fields)>);

#[pyfunction]
pub fn dna_decode_all(
    py: Python<'_>,
    reads: Input,
    warn: Py<PyAny>,
    options: Options,
) -> PyResult<Tube> {
    let options = options.parse()?;
    with_notes(py, warn, |interrupt, on_note, progress| {
        let (mut names, mut files, mut lost) = (Names::default(), Vec::new(), Vec::new());
        let on_file = |file, report: decode::Report| {
            files.push((names.take(&report.pool), file));
            Ok(())
        };
        for error in decode::all(
            reads_of(reads, interrupt, progress)?,
            &options,
            on_file,
            on_note,
            progress,
        )? {
            let loss = if let Error::Pool(insdel_dna::Error::Lost(loss), _) = &error {
                Some(&**loss)
            } else {
                None
            };
            files.extend(
                loss.and_then(|loss| Some((loss.partial()?.0, loss.report().pool())))
                    .map(|(file, pool)| (names.take(pool), file.into())),
            );
            lost.push((spelled(&error), Fields::of(loss.map(decode::Loss::from))));
        }
        Ok((files, lost))
    })
}

#[pyfunction]
pub fn dna_sequence(py: Python<'_>, strands: Sequences, options: Options) -> PyResult<Vec<String>> {
    let (options, interrupt) = (options.parse::<sequence::Options>()?, &Interrupt::new());
    let work = |progress: Progress| {
        options.sequencer()?;
        let (mut pool, mut reads) = (Strands::new(), Vec::new());
        match strands {
            Sequences::Batches(next) => {
                batches(next, interrupt, <[u8]>::to_vec)
                    .try_for_each(|strand| pool.push(&strand))?;
            }
            Sequences::Files(given) => {
                pool = sequence::read_pool(&mut Files::new(sources(given, interrupt)))?
            }
        }
        let on_read = |read| {
            reads.push(read);
            Ok(())
        };
        sequence::run(&pool, &options, on_read, progress)?;
        Ok(reads)
    };
    with_global_pool(py, || interrupt.observe(work))
}
