//! Protected streams.

use std::io::Cursor;
use std::sync::{Mutex, PoisonError};

use insdel_stream::Receiver;
use insdel_tasks::Error;
use insdel_tasks::protect as protecting;
use insdel_tasks::recover::{self as recovering, Report};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use serde_json::json;

use crate::failure::Failure;
use crate::io::{Polled, Sink, Source};
use crate::options::Options;
use crate::threads::{in_own_pool, observed, with_global_pool};
use crate::value::Fields;

#[pyfunction]
pub fn plan(py: Python<'_>, options: Options) -> PyResult<Fields> {
    let (len, options) = (options.get("data_len")?, options.parse()?);
    with_global_pool(py, || Ok(Fields::of(protecting::plan(len, &options)?)))
}

#[pyfunction]
pub fn protect<'py>(
    py: Python<'py>,
    data: &[u8],
    options: Options,
) -> PyResult<Bound<'py, PyBytes>> {
    let (options, len) = (options.parse::<protecting::Options>()?, data.len() as u64);
    let (plan, options) = with_global_pool(py, || {
        let options = options.sized_for(len)?;
        Ok((protecting::plan(len, &options)?, options))
    })?;
    PyBytes::new_with(py, plan.protected_len.try_into()?, |out| {
        with_global_pool(py, || {
            let sent = protecting::write(Polled(data), out, &options, &Default::default())?;
            assert!(
                sent.protected_len == plan.protected_len,
                "a stream is as long as its plan says"
            );
            Ok(())
        })
    })
}

/// The exception for `error`, with what `survived` as its attribute `partial`.
fn with_partial(py: Python<'_>, error: PyErr, survived: Option<Vec<u8>>) -> PyErr {
    let attach = |data: Vec<u8>| error.value(py).setattr("partial", data).err();
    survived.filter(|data| !data.is_empty()).and_then(attach).unwrap_or(error)
}

#[pyfunction]
pub fn recover(py: Python<'_>, source: Source, is_port: bool) -> PyResult<Vec<u8>> {
    // Only bytes in memory can surely be read again.
    let len =
        if let Source::Memory(stream) = &source { Some(stream.get_ref().len()) } else { None };
    let mut data = Cursor::new(Vec::with_capacity(len.unwrap_or(0)));
    let options = recovering::Options { partial: len.is_none(), is_port };
    let result = observed(py, |progress| {
        Ok(recovering::run(
            source,
            recovering::Sink::Seekable(&mut data),
            &options,
            drop,
            progress,
        )?)
    });
    match result {
        Ok(_) => Ok(data.into_inner()),
        Err(error) => Err(with_partial(py, error, options.partial.then(|| data.into_inner()))),
    }
}

#[pyfunction]
pub fn recover_into(
    py: Python<'_>,
    source: Source,
    mut sink: Sink,
    options: Options,
) -> PyResult<Fields> {
    let (can_seek, options) = (options.get("can_seek")?, options.parse()?);
    observed(py, |progress| {
        let sink = match can_seek {
            true => recovering::Sink::Seekable(&mut sink),
            false => recovering::Sink::Sequential(&mut sink),
        };
        Ok(Fields::of(recovering::run(source, sink, &options, drop, progress)?))
    })
}

#[pyfunction]
pub fn measure(py: Python<'_>, sent: &[u8], received: &[u8], options: Options) -> PyResult<Fields> {
    let options = options.parse()?;
    in_own_pool(py, |progress| {
        let link = insdel_tasks::measure::run(sent, received, &options, progress)?;
        let mut fields = json!(link);
        fields["options"] = json!(link.keywords);
        fields["compact_options"] = json!(link.compact_keywords);
        Ok(Fields(fields))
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
        match with_global_pool(py, || Ok(streams.next()))? {
            None => Ok(py.None()),
            Some(Ok((data, found))) => (data, Fields::of(Report::from(&found))).into_py_any(py),
            Some(Err(error)) => match Error::from(error) {
                Error::Read(error) => Err(error.into()),
                lost => {
                    let error = Failure::from(lost).into();
                    with_partial(py, error, streams.take_partial()).into_py_any(py)
                }
            },
        }
    }
}
