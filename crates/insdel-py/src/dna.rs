//! Files in pools of DNA strands.

use std::fs::File;
use std::io;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::OnceLock;

use insdel_dna::{Decoder, Error, Plan, PoolSummary, Read, Report, Sequencer, Strands};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use seq_files::{Fault, FaultKind, Files};
use serde_json::{Value, json};

use crate::failure::{Failure, Result};
use crate::io::{Sink, Source};
use crate::options::Options;
use crate::threads::{aside, here, poll};
use crate::value::{Fields, ranges};

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match &error {
            Error::Parameter(error) => error.clone().into(),
            Error::Lost(loss) => {
                Self::lost(&error).with_report("dna.Report", report(loss.report())).with(json!({
                    "strands_needed": loss.strands_needed(),
                    "more_sequencing": loss.more_sequencing(),
                    "lost": loss.partial().map(|(_, lost)| ranges(lost)),
                }))
            }
            Error::SharedTag { tag } => Self::lost(&error).with(json!({ "tag": tag })),
            Error::OnePrevails { tag } => {
                Self::lost(format_args!("{error}; tag={tag} takes it")).with(json!({ "tag": tag }))
            }
            Error::Mixture(found) => {
                Self::input(format_args!("{error}\nChoose one by its place, as with pick=1."))
                    .with(json!({ "tags": tags(found) }))
            }
            Error::OtherPools(found) => Self::input(&error).with(json!({ "tags": tags(found) })),
            Error::NoPool { reads } | Error::NoPrimers { reads } => {
                Self::input(&error).with(json!({ "reads": reads }))
            }
            _ => Self::input(error),
        }
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        match fault.kind() {
            FaultKind::Read(kind) => io::Error::new(kind, fault).into(),
            _ => {
                Self::input(&fault).with(json!({ "line": fault.line(), "column": fault.column() }))
            }
        }
    }
}

fn tags(pools: &[PoolSummary]) -> Value {
    pools.iter().map(|pool| pool.tag).collect()
}

fn report(report: &Report) -> Value {
    json!({
        "tag": report.tag(),
        "length": report.strand_len(),
        "reads": report.reads(),
        "reads_used": report.reads_used(),
        "coverage": report.coverage(),
        "deletion_rate": report.deletion_rate(),
        "insertion_rate": report.insertion_rate(),
        "substitution_rate": report.substitution_rate(),
        "strands": report.strands(),
        "strands_found": report.strands_found(),
        "strands_wrong": report.strands_wrong(),
        "margin": report.margin(),
        "other_tags": tags(report.other_pools()),
    })
}

fn describe(plan: &Plan) -> Fields {
    Fields(json!({
        "strands": plan.strands(),
        "parity_strands": plan.parity_strands(),
        "length": plan.strand_len(),
        "density": plan.density(),
    }))
}

/// `builder` after `set`, if primers are given.
fn primed<B>(
    options: &Options<'_>,
    builder: B,
    set: fn(B, &str, &str) -> std::result::Result<B, Error>,
) -> Result<B> {
    options.apply("primers", builder, |builder, primers: Vec<String>| match &primers[..] {
        [left, right] => Ok(set(builder, left, right)?),
        _ => Err(Failure::parameter("primers", "give primers as a pair (left, right)")),
    })
}

fn layout(given: &Options<'_>) -> Result<insdel_dna::Options> {
    type Layout = insdel_dna::Options;
    let mut layout = primed(given, Layout::new(), Layout::with_primers)?;
    layout = layout.with_length(given.get("length")?)?.with_max_run(given.get("max_run")?)?;
    for (name, set) in [
        ("error_rate", Layout::with_error_rate as fn(_, _) -> _),
        ("coverage", Layout::with_coverage),
        ("dropout", Layout::with_dropout),
    ] {
        layout = given.apply(name, layout, set)?;
        if given.get::<Option<f64>>(name)?.and(given.get::<Option<f64>>("density")?).is_some() {
            return Err(Failure::parameter("density", format!("give either density or {name}")));
        }
    }
    layout = given.apply("density", layout, Layout::with_density)?;
    layout = given.apply("gc_window", layout, Layout::with_gc_window)?;
    layout = given.apply("tag", layout, Layout::with_tag)?;
    let motifs: Vec<String> = given.get("avoid")?;
    Ok(motifs.iter().try_fold(layout, |layout, motif| layout.with_avoided(motif))?)
}

#[pyfunction]
pub fn dna_plan(py: Python<'_>, options: Options) -> PyResult<Fields> {
    let (layout, len) = (layout(&options)?, options.get("data_len")?);
    aside(py, move |_| Ok(describe(&layout.plan(len)?)))
}

/// The strands, and how many were left out.
#[pyfunction]
pub fn dna_encode(
    py: Python<'_>,
    data: PyBackedBytes,
    options: Options,
) -> PyResult<(Vec<String>, usize)> {
    let layout = layout(&options)?;
    aside(py, move |stop| {
        let observer = |_, _| {
            stop.check();
            ControlFlow::Continue(())
        };
        let pool = insdel_dna::encode_with_progress(
            &data,
            &layout,
            codes_channel::progress::Progress::new(&observer),
        )?;
        Ok((pool.strands().collect(), pool.omitted()))
    })
}

/// Keeps the first exception of a call whose library can only be told to stop.
#[derive(Default)]
struct Raised(OnceLock<io::Error>);

impl Raised {
    fn ok<T>(&self, result: io::Result<T>) -> Option<T> {
        result.map_err(|error| self.0.set(error)).ok()
    }

    fn is_set(&self) -> bool {
        self.0.get().is_some()
    }

    /// `result`, unless an exception was raised on the way to it.
    fn or<T>(self, result: Result<T>) -> Result<T> {
        self.0.into_inner().map_or(result, |error| Err(error.into()))
    }
}

/// A file that is read until the first exception, from Ctrl-C or from any file object.
struct Watched<'a, R>(R, &'a Raised);

impl<R: io::Read> io::Read for Watched<'_, R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if !self.1.is_set() {
            match poll().and_then(|()| self.0.read(out)) {
                Err(error) if error.raw_os_error().is_none() => drop(self.1.0.set(error)),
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

fn files(given: Vec<Given>, raised: &Raised) -> Files<'_> {
    Files::new(given.into_iter().map(|file| match file {
        Given::Open(name, source) => seq_files::Source::stream(name, Watched(source, raised)),
        Given::Path(path) => seq_files::Source::file(path.display().to_string(), move || {
            Ok(Watched(File::open(&path)?, raised))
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
fn batches<T>(
    next: Py<PyAny>,
    raised: &Raised,
    convert: fn(&[u8]) -> T,
) -> impl Iterator<Item = T> {
    let batch = move || {
        let batch = Python::attach(|py| {
            let batch: Vec<PyBackedBytes> = next.call0(py)?.extract(py)?;
            PyResult::Ok(batch.iter().map(|bases| convert(bases)).collect())
        });
        raised.ok(batch.map_err(io::Error::other)).filter(|batch: &Vec<T>| !batch.is_empty())
    };
    std::iter::from_fn(batch).flatten()
}

/// `path` itself, or the files of that folder.
#[pyfunction]
pub fn dna_files(py: Python<'_>, path: PathBuf) -> PyResult<Vec<PathBuf>> {
    here(py, || Ok(seq_files::list(&path)?))
}

/// The file and the report. What survives a loss goes to `partial`, and warnings go to `warn`.
#[pyfunction]
pub fn dna_decode(
    py: Python<'_>,
    reads: Sequences,
    partial: Sink,
    warn: Py<PyAny>,
    options: Options,
) -> PyResult<(Vec<u8>, Fields)> {
    let mut decoder = primed(&options, Decoder::new(), Decoder::with_primers)?;
    decoder = options.apply("tag", decoder, Decoder::with_tag)?;
    decoder = options.apply("length", decoder, Decoder::with_length)?;
    decoder =
        options.apply("pick", decoder, |decoder, place| Result::Ok(decoder.with_pick(place)))?;
    let (decoder, mut warnings) = (decoder.with_partial(options.get("partial")?), Vec::new());
    let result = here(py, || {
        let raised = Raised::default();
        let result = decode(decoder, reads, partial, &raised, &mut warnings);
        raised.or(result)
    });
    warnings.into_iter().try_for_each(|warning| warn.call1(py, (warning,)).map(drop))?;
    result
}

fn decode(
    decoder: Decoder<'_>,
    reads: Sequences,
    mut partial: Sink,
    raised: &Raised,
    warnings: &mut Vec<String>,
) -> Result<(Vec<u8>, Fields)> {
    let observer = |_, _| match raised.ok(poll()) {
        Some(()) if !raised.is_set() => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    };
    let (decoder, mut cause) =
        (decoder.with_progress(codes_channel::progress::Progress::new(&observer)), None);
    let result = match reads {
        Sequences::Batches(next) => decoder.decode(batches(next, raised, |bases| Read::new(bases))),
        Sequences::Files(given) => {
            let mut files = files(given, raised);
            let result = decoder.decode(std::iter::from_fn(|| {
                let read = files.next_sound()?;
                Some(Read::new(read.sequence()).with_name(read.name()).with_quality(read.quality()))
            }));
            let has_no_pool = matches!(result, Err(Error::NoPool { .. } | Error::NoPrimers { .. }));
            let foreign = files.prevailing_fault().filter(|_| has_no_pool);
            cause = files.unreadable().or(foreign).cloned();
            if foreign.is_none() && !raised.is_set() {
                *warnings = files.warnings();
            }
            result
        }
    };
    let (file, found) = match result {
        Ok(decoded) => decoded,
        Err(error) => {
            if let Error::Lost(loss) = &error
                && let Some((file, _)) = loss.partial().filter(|_| !raised.is_set())
            {
                io::Write::write_all(&mut partial, file)?;
            }
            return Err(cause.map_or_else(|| error.into(), Failure::from));
        }
    };
    if found.shares_tag() {
        warnings.push("two files share this tag, and this one prevailed".into());
    }
    Ok((file, Fields(report(&found))))
}

fn sequencer(options: &Options<'_>) -> Result<Sequencer> {
    let sequencer = Sequencer::new()
        .with_coverage(options.get("coverage")?)?
        .with_dropout(options.get("dropout")?)?
        .with_even_coverage(options.get("even")?)
        .with_seed(options.get("seed")?);
    match [options.get("delete")?, options.get("insert")?, options.get("flip")?] {
        [None, None, None] => Ok(sequencer),
        given => {
            let [delete, insert, flip] = given.map(Option::unwrap_or_default);
            Ok(sequencer.with_errors(delete, insert, flip)?)
        }
    }
}

#[pyfunction]
pub fn dna_sequence(py: Python<'_>, strands: Sequences, options: Options) -> PyResult<Vec<String>> {
    let sequencer = sequencer(&options)?;
    here(py, || {
        let raised = Raised::default();
        let pool = gather(strands, &raised);
        let pool = raised.or(pool)?;
        let reads = sequencer.reads_of(&pool)?;
        Ok(reads.map(|read| poll().map(|()| read)).collect::<io::Result<_>>()?)
    })
}

fn gather(given: Sequences, raised: &Raised) -> Result<Strands> {
    let mut strands = Strands::new();
    match given {
        Sequences::Batches(next) => {
            batches(next, raised, <[u8]>::to_vec).try_for_each(|strand| strands.push(&strand))?;
        }
        Sequences::Files(given) => {
            let mut files = files(given, raised);
            while let Some(record) = files.next_strict()? {
                strands.push(record.sequence())?;
            }
        }
    }
    Ok(strands)
}
