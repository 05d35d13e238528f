//! A stream that is written piece by piece.

use std::io::Write;

use pyo3::prelude::*;

use crate::failure::{Failure, Result};
use crate::io::{CHUNK, Sink, StreamSink};
use crate::options::Options;
use crate::stream::protection;
use crate::threads::{here, poll};

type Stream = insdel_stream::Writer<StreamSink>;

#[pyclass(module = "insdel._native")]
pub struct Writer {
    stream: Option<Stream>,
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
        here(py, || step(stream)).inspect_err(|_| drop(self.cut_short(py)))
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
        let options = protection(py, &options, None)?;
        let stream = here(py, || Ok(Stream::new(StreamSink::new(sink), &options)?))?;
        Ok(Self { stream: Some(stream) })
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
        here(py, || Ok(stream.finish()?.raise()?))
    }

    /// Sends all data so far, as a stream that reads as cut short.
    fn cut_short(&mut self, py: Python<'_>) -> PyResult<()> {
        let Some(stream) = self.stream.take() else { return Ok(()) };
        stream.get_ref().stop_holding();
        here(py, || Ok(stream.abort().map(drop)?))
    }
}
