//! A stream that is written piece by piece.

use std::io::Write;

use insdel_tasks::protect::{self, Timing};
use pyo3::prelude::*;

use crate::failure::{Failure, Result};
use crate::interrupt::poll;
use crate::io::{CHUNK, Sink, StreamSink};
use crate::options::Options;
use crate::threads::with_global_pool;

type Stream = insdel_stream::Writer<StreamSink>;

#[pyclass(module = "insdel._native")]
pub struct Writer {
    stream: Option<Stream>,
    /// In seconds. Python's `Writer` keeps the timer.
    #[pyo3(get)]
    flush_after: Option<f64>,
}

impl Writer {
    /// After a failure an unknown part of the data was taken, so the stream ends there.
    fn step(
        &mut self,
        py: Python<'_>,
        step: impl FnOnce(&mut Stream) -> Result<()> + Send,
    ) -> PyResult<()> {
        let stream = self.stream.as_mut().ok_or_else(|| Failure::input("the writer is closed"))?;
        // Where the output is what failed, it is the first error that says why.
        with_global_pool(py, || step(stream)).inspect_err(|_| drop(self.cut_short(py)))
    }
}

/// Python's `Writer` ends each stream in the process that opened it. One that is still open here
/// was copied by a fork, and dropping it would send the parent's data again.
impl Drop for Writer {
    fn drop(&mut self) {
        std::mem::forget(self.stream.take());
    }
}

#[pymethods]
impl Writer {
    #[new]
    fn new(py: Python<'_>, sink: Sink, options: Options) -> PyResult<Self> {
        let flush_after = options.parse::<Timing>()?.flush_after.map(|time| time.0.as_secs_f64());
        let (is_port, options) = (options.get("is_port")?, options.parse::<protect::Options>()?);
        let options = if is_port { options.for_port() } else { options };
        let open = || Ok(Stream::new(StreamSink::new(sink), &options.to_stream()?)?);
        Ok(Self { stream: Some(with_global_pool(py, open)?), flush_after })
    }

    #[getter]
    fn closed(&self) -> bool {
        self.stream.is_none()
    }

    fn write(&mut self, py: Python<'_>, data: &[u8]) -> PyResult<()> {
        self.step(py, |stream| {
            data.chunks(CHUNK).try_for_each(|chunk| {
                stream.write_all(chunk)?;
                stream.get_ref().raise()?;
                Ok(poll()?)
            })
        })
    }

    fn flush(&mut self, py: Python<'_>) -> PyResult<()> {
        self.step(py, |stream| {
            stream.flush()?;
            Ok(stream.get_ref().raise()?)
        })
    }

    fn finish(&mut self, py: Python<'_>) -> PyResult<()> {
        let Some(stream) = self.stream.take() else { return Ok(()) };
        with_global_pool(py, || Ok(stream.finish()?.raise()?))
    }

    /// Sends all data so far, as a stream that reads as cut short.
    fn cut_short(&mut self, py: Python<'_>) -> PyResult<()> {
        let Some(stream) = self.stream.take() else { return Ok(()) };
        stream.get_ref().stop_holding();
        with_global_pool(py, || Ok(stream.abort().map(drop)?))
    }
}
