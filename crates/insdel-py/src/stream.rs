//! Protected streams.

use std::io::{Cursor, Write};
use std::sync::{Mutex, PoisonError};

use insdel_stream::{Error, Plan, Receiver, Report, Unit};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;
use serde_json::{Value, json};

use crate::failure::{Failure, Result};
use crate::io::{CHUNK, Sink, Source};
use crate::options::{Options, Share, Size};
use crate::threads::{aside, here, poll};
use crate::value::{Fields, ranges};

pub const UNITS: &[(&str, Unit)] = &[("byte", Unit::Byte), ("bit", Unit::Bit)];

impl From<insdel_stream::WriteError> for Failure {
    fn from(error: insdel_stream::WriteError) -> Self {
        Error::from(error).into()
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Parameter(error) => error.into(),
            Error::Io(error) => error.into(),
            Error::Lost(ref found) => Self::lost(&error).with_report("Report", report(found)),
            Error::Unreadable { ref bytes } => {
                Self::lost(&error).with(json!({ "start": bytes.start, "stop": bytes.end }))
            }
            Error::SecondStream { position } => {
                Self::input(error).with(json!({ "position": position }))
            }
            Error::LaterVersion { version } => {
                Self::input(error).with(json!({ "version": version }))
            }
            _ => Self::input(error),
        }
    }
}

fn report(report: &Report) -> Value {
    json!({
        "start": report.start(),
        "data_len": report.data_len(),
        "segments": report.segments(),
        "frames": report.frames(),
        "erased_frames": report.erased_frames(),
        "deletions": report.deletions(),
        "insertions": report.insertions(),
        "substitutions": report.substitutions(),
        "margin": report.margin(),
        "lost": ranges(report.lost()),
        "cut_short": report.is_cut_short(),
        "line_faults": report.line_faults().iter().map(ToString::to_string).collect::<Value>(),
        "diagnosis": report.diagnosis().map(ToString::to_string),
    })
}

/// The keywords that give `protect` these options.
fn keywords(options: insdel_stream::Options) -> Value {
    json!({
        "error_rate": options.error_rate(),
        "unit": options.unit().to_string(),
        "burst": options.burst(),
        "gap": options.gap(),
        "lsb_first": options.is_lsb_first(),
        "compact": options.is_compact(),
    })
}

fn describe(options: &insdel_stream::Options, plan: &Plan) -> Fields {
    Fields(json!({
        "data_len": plan.data_len(),
        "protected_len": plan.protected_len(),
        "error_rate": options.error_rate(),
        "gap": plan.gap(),
        "segments": plan.segments(),
        "frame_len": plan.frame_len(),
    }))
}

/// The options for `len` bytes of data, if their number is known.
pub fn protection(
    py: Python<'_>,
    given: &Options<'_>,
    len: Option<u64>,
) -> Result<insdel_stream::Options> {
    type Settings = insdel_stream::Options;
    let mut options = Settings::new()
        .with_unit(given.choice("unit", UNITS)?)
        .with_lsb_first(given.get("lsb_first")?)
        .with_compact(given.get("compact")?)
        .with_burst(given.get("burst")?)?;
    options = given.apply("error_rate", options, Settings::with_error_rate)?;
    options = given.apply("gap", options, |options, Size(len)| options.with_gap(len))?;
    options =
        given.apply("segment", options, |options, Size(len)| options.with_segment_len(len))?;
    let Some(len) = len else { return Ok(options) };
    match (given.get("overhead")?, given.get::<Option<f64>>("error_rate")?) {
        (None, _) => Ok(options),
        (Some(Share(most)), None) => Ok(here(py, || Ok(options.with_overhead(most, len)?))?),
        _ => Err(Failure::parameter("overhead", "give either error_rate or overhead")),
    }
}

fn write_all(writer: &mut impl Write, data: &[u8]) -> Result<()> {
    Ok(data.chunks(CHUNK).try_for_each(|chunk| poll().and_then(|()| writer.write_all(chunk)))?)
}

#[pyfunction]
pub fn plan(py: Python<'_>, options: Options) -> PyResult<Fields> {
    let len = options.get("data_len")?;
    let options = protection(py, &options, Some(len))?;
    here(py, || Ok(describe(&options, &options.plan(len)?)))
}

#[pyfunction]
pub fn protect<'py>(
    py: Python<'py>,
    data: &[u8],
    options: Options,
) -> PyResult<Bound<'py, PyBytes>> {
    let options = protection(py, &options, Some(data.len() as u64))?;
    let len = here(py, || Ok(options.plan(data.len() as u64)?.protected_len()))?;
    PyBytes::new_with(py, len.try_into()?, |out| {
        here(py, || {
            let mut writer = insdel_stream::Writer::new(out, &options)?;
            write_all(&mut writer, data)?;
            assert!(writer.finish()?.is_empty(), "a stream is as long as its plan says");
            Ok(())
        })
    })
}

fn receiver(source: Source, is_port: bool) -> Receiver<'static, Source> {
    let receiver = Receiver::new(source);
    if is_port { receiver.one_transmission() } else { receiver }
}

/// The exception for `error`, with what `survived` as its attribute `partial`.
fn with_partial(py: Python<'_>, error: Error, survived: Option<Vec<u8>>) -> PyErr {
    let error = PyErr::from(Failure::from(error));
    let attach = |data: Vec<u8>| error.value(py).setattr("partial", data).err();
    survived.filter(|data| !data.is_empty()).and_then(attach).unwrap_or(error)
}

#[pyfunction]
pub fn recover(py: Python<'_>, source: Source, is_port: bool) -> PyResult<Vec<u8>> {
    // Only bytes in memory can surely be read again.
    let len =
        if let Source::Memory(stream) = &source { Some(stream.get_ref().len()) } else { None };
    let mut data = Cursor::new(Vec::with_capacity(len.unwrap_or(0)));
    let receiver = receiver(source, is_port).with_partial(len.is_none());
    match here(py, || Ok(receiver.combine_into(&mut data)))? {
        Ok(_) => Ok(data.into_inner()),
        Err(error) => Err(with_partial(py, error, len.is_none().then(|| data.into_inner()))),
    }
}

#[pyfunction]
pub fn recover_into(
    py: Python<'_>,
    source: Source,
    sink: Sink,
    options: Options,
) -> PyResult<Fields> {
    let receiver = receiver(source, options.get("is_port")?).with_partial(options.get("partial")?);
    let can_seek = options.get("can_seek")?;
    here(py, || {
        let found = if can_seek { receiver.combine_into(sink) } else { receiver.copy_to(sink) };
        Ok(Fields(report(&found?)))
    })
}

#[pyfunction]
pub fn measure(
    py: Python<'_>,
    sent: PyBackedBytes,
    received: PyBackedBytes,
    options: Options,
) -> PyResult<Fields> {
    let unit = options.choice("unit", UNITS)?;
    aside(py, move |_| {
        let link = insdel_stream::measure(&sent, &received, unit)?;
        Ok(Fields(json!({
            "deletions": link.deletions(),
            "insertions": link.insertions(),
            "substitutions": link.substitutions(),
            "events": link.events(),
            "error_rate": link.error_rate(),
            "bursts": link.bursts(),
            "longest_burst": link.longest_burst(),
            "longest_gap": link.longest_gap(),
            "missing_values": link.missing_values(),
            "inverted": link.is_inverted(),
            "options": link.options().map(keywords),
            "overhead": link.overhead(),
            "compact_options": link.compact_options().map(keywords),
            "compact_overhead": link.compact_overhead(),
        })))
    })
}

#[pyclass(module = "insdel._native")]
pub struct Streams {
    /// The mutex only makes it `Sync`.
    streams: Mutex<insdel_stream::Streams<'static, Source, Vec<u8>>>,
}

#[pymethods]
impl Streams {
    #[new]
    fn new(source: Source) -> Self {
        Self { streams: Mutex::new(Receiver::new(source).with_partial(true).streams()) }
    }

    /// The next stream's data and report, or the exception that says why it is lost. `None` at the
    /// end of the input.
    fn next(&mut self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        let streams = self.streams.get_mut().unwrap_or_else(PoisonError::into_inner);
        match here(py, || Ok(streams.next()))? {
            None => Ok(py.None()),
            Some(Ok((data, found))) => (data, Fields(report(&found))).into_py_any(py),
            Some(Err(Error::Io(error))) => Err(error.into()),
            Some(Err(lost)) => with_partial(py, lost, streams.take_partial()).into_py_any(py),
        }
    }
}
