//! Ctrl-C, and any other exception that must end a call.

use std::cell::Cell;
use std::io;
use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use insdel_tasks::Progress;
use pyo3::prelude::*;

use crate::failure::Result;

/// How often a long call looks for Ctrl-C. Each look waits for the GIL.
pub const POLL: Duration = Duration::from_millis(50);

/// Runs Python's signal handlers if it is time to, and returns what they raise.
pub fn poll() -> io::Result<()> {
    thread_local!(static LAST: Cell<Instant> = Cell::new(Instant::now()));
    if LAST.get().elapsed() < POLL {
        return Ok(());
    }
    let result = Python::attach(|py| py.check_signals());
    LAST.set(Instant::now());
    result.map_err(io::Error::other)
}

/// Keeps the first exception of a call, whose task can only be told to stop.
pub struct Interrupt {
    raised: OnceLock<PyErr>,
    /// Python runs its signal handlers on no other thread.
    caller: ThreadId,
}

impl Interrupt {
    pub fn new() -> Self {
        Self { raised: OnceLock::new(), caller: thread::current().id() }
    }

    /// Keeps the error of `result`, unless there was an earlier one.
    pub fn ok<T>(&self, result: io::Result<T>) -> Option<T> {
        result.map_err(|error| self.raised.set(error.into())).ok()
    }

    pub fn is_raised(&self) -> bool {
        self.raised.get().is_some()
    }

    pub fn poll(&self) {
        thread_local!(static THREAD: ThreadId = thread::current().id());
        if !self.is_raised() && THREAD.with(|id| *id == self.caller) {
            self.ok(poll());
        }
    }

    /// Does `work` with an observer that stops it after an exception, which then is the result.
    pub fn observe<T>(&self, work: impl FnOnce(Progress) -> Result<T>) -> Result<T> {
        let result = work(Progress::new(&|_, _| {
            self.poll();
            if self.is_raised() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        }));
        let Some(raised) = self.raised.get() else { return result };
        Err(Python::attach(|py| raised.clone_ref(py)).into())
    }
}
