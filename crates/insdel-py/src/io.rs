//! The sources and sinks of `insdel._io` as [`Read`] and [`Write`].
//!
//! An exception travels inside an [`io::Error`] of the kind `Other`, which no library retries.

use std::io::{self, BufRead, Cursor, Read, Seek, SeekFrom, Write};
use std::sync::{Mutex, PoisonError};

use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;

use crate::interrupt::poll;

/// The most bytes that pass between two looks for Ctrl-C.
pub const CHUNK: usize = 1 << 20;

fn attached<T>(call: impl FnOnce(Python<'_>) -> PyResult<T>) -> io::Result<T> {
    Python::attach(call).map_err(io::Error::other)
}

fn seek(file: &Py<PyAny>, position: SeekFrom) -> io::Result<u64> {
    let arguments: (i128, u8) = match position {
        SeekFrom::Start(offset) => (offset.into(), 0),
        SeekFrom::Current(offset) => (offset.into(), 1),
        SeekFrom::End(offset) => (offset.into(), 2),
    };
    attached(|py| file.call_method1(py, "seek", arguments)?.extract(py))
}

/// Bytes, or an `insdel._io.Source`.
pub enum Source {
    Memory(Cursor<PyBackedBytes>),
    File(Py<PyAny>),
}

impl FromPyObject<'_, '_> for Source {
    type Error = PyErr;

    fn extract(source: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        Ok(match source.cast::<PyBytes>() {
            Ok(bytes) => Self::Memory(Cursor::new(bytes.to_owned().into())),
            Err(_) => Self::File(source.to_owned().unbind()),
        })
    }
}

impl Read for Source {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        poll()?;
        match self {
            Self::Memory(cursor) => cursor.read(out),
            Self::File(file) => {
                let chunk: Option<PyBackedBytes> =
                    attached(|py| Ok(file.call_method1(py, "read", (out.len(),))?.extract(py)?))?;
                (&chunk.ok_or(io::ErrorKind::TimedOut)?[..]).read(out)
            }
        }
    }
}

impl Seek for Source {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        match self {
            Self::Memory(cursor) => cursor.seek(position),
            Self::File(file) => seek(file, position),
        }
    }
}

/// Bytes in pieces, with a look for Ctrl-C before each.
pub struct Polled<'a>(pub &'a [u8]);

impl Read for Polled<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(out).inspect(|&len| self.consume(len))
    }
}

impl BufRead for Polled<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        poll().map(|()| &self.0[..self.0.len().min(CHUNK)])
    }

    fn consume(&mut self, len: usize) {
        self.0.consume(len);
    }
}

impl insdel_tasks::protect::Source for Polled<'_> {
    fn known_len(&self) -> Option<u64> {
        Some(self.0.len() as u64)
    }
}

/// An `insdel._io.Sink`.
#[derive(FromPyObject)]
pub struct Sink(Py<PyAny>);

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let chunk = &bytes[..bytes.len().min(CHUNK)];
        attached(|py| self.0.call_method1(py, "write", (chunk,)).map(|_| chunk.len()))
    }

    fn flush(&mut self) -> io::Result<()> {
        attached(|py| self.0.call_method0(py, "flush").map(drop))
    }
}

impl Seek for Sink {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        seek(&self.0, position)
    }
}

/// A sink for a stream, whose segment in hand would be lost if Ctrl-C ended a write.
///
/// It holds back one such exception and writes the same piece again, since readers pass over what
/// comes twice. A second one ends the write, for an output that is stuck.
pub struct StreamSink {
    sink: Sink,
    held: Mutex<Held>,
}

#[derive(Default)]
struct Held {
    exception: Option<PyErr>,
    is_spent: bool,
}

impl StreamSink {
    pub fn new(sink: Sink) -> Self {
        Self { sink, held: Mutex::default() }
    }

    /// Raises what was held back.
    pub fn raise(&self) -> PyResult<()> {
        self.held
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .exception
            .take()
            .map_or(Ok(()), Err)
    }

    /// Holds back nothing more, as the caller has been interrupted already.
    pub fn stop_holding(&self) {
        self.held.lock().unwrap_or_else(PoisonError::into_inner).is_spent = true;
    }

    fn call(&mut self, call: impl Fn(&Bound<'_, PyAny>) -> PyResult<()>) -> io::Result<()> {
        let held = self.held.get_mut().unwrap_or_else(PoisonError::into_inner);
        attached(|py| {
            let call = || call(self.sink.0.bind(py));
            // A signal that is waiting comes out first, before any byte is written.
            match py.check_signals().and_then(|()| call()) {
                Err(error) if !held.is_spent && !error.is_instance_of::<PyException>(py) => {
                    *held = Held { exception: Some(error), is_spent: true };
                    call()
                }
                result => result,
            }
        })
    }
}

impl Write for StreamSink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let chunk = &bytes[..bytes.len().min(CHUNK)];
        self.call(|sink| sink.call_method1("write", (chunk,)).map(drop)).map(|()| chunk.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.call(|sink| sink.call_method0("flush").map(drop))
    }
}
