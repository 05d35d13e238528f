//! Where Rust code runs. It never holds the GIL, and its panics become exceptions.
//!
//! A fork copies rayon's global pool without its threads, and work that is sent there would wait
//! for ever. So only the first process to make a call uses that pool, if it can be started at all.

use std::cell::Cell;
use std::error::Error;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, OnceLock, mpsc};
use std::time::{Duration, Instant};
use std::{io, mem, process};

use pyo3::prelude::*;
use rayon::ThreadPoolBuilder;

use crate::failure::{Failure, Result};

/// How often a long call looks for Ctrl-C. Each look waits for the GIL.
const POLL: Duration = Duration::from_millis(50);

fn caught<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| Err(Failure::panic(&*payload)))
}

/// Runs `work` on this thread. It calls [`poll`] now and then if it is long.
pub fn here<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
    static HAS_THREADS: OnceLock<bool> = OnceLock::new();
    // Only a failure to start threads has a source. The other says that the pool runs already.
    let start = || builder().build_global().err().is_none_or(|error| error.source().is_none());
    alone(py, || {
        if is_fork() || !HAS_THREADS.get_or_init(start) {
            stay_on_this_thread()?;
        }
        work()
    })
}

/// The same for the command, which starts the global pool itself, with the size that it is given.
pub fn as_command<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    alone(py, || {
        if is_fork() {
            stay_on_this_thread()?;
        }
        Ok(work())
    })
}

/// Like [`here`], for work that never uses rayon. It saves a system call.
pub fn alone<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
    Ok(py.detach(|| caught(work))?)
}

/// Without a handler, a panic in a spawned job aborts the process. With one, the caller that waits
/// for the job finds it gone.
fn builder() -> ThreadPoolBuilder {
    ThreadPoolBuilder::new().panic_handler(drop)
}

fn is_fork() -> bool {
    static OWNER: AtomicU32 = AtomicU32::new(0);
    let pid = process::id();
    OWNER.compare_exchange(0, pid, Relaxed, Relaxed).is_err_and(|owner| owner != pid)
}

/// Makes this thread a pool of its own, so that rayon sends nothing away.
fn stay_on_this_thread() -> Result<()> {
    if rayon::current_thread_index().is_none() {
        let pool = builder().num_threads(1).use_current_thread().build();
        mem::forget(pool.map_err(Failure::no_thread)?);
    }
    Ok(())
}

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

/// Tells work that runs [`aside`] that nobody waits for it any more.
#[derive(Clone, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    pub fn observe(&self) -> std::ops::ControlFlow<()> {
        self.check();
        std::ops::ControlFlow::Continue(())
    }

    /// Ends the work if so. It unwinds, since the libraries' observers return nothing.
    pub fn check(&self) {
        if self.0.load(Relaxed) {
            resume_unwind(Box::new("stopped"));
        }
    }
}

/// Runs `work` in a new pool of threads, and returns at once on Ctrl-C. The work then goes on until
/// it next checks its [`Stop`], but in a pool that holds up no later call.
pub fn aside<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Stop) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    alone(py, || {
        let pool = builder().stack_size(8 << 20).build().map_err(Failure::no_thread)?;
        let (stop, (sender, receiver)) = (Stop::default(), mpsc::channel());
        let theirs = stop.clone();
        pool.spawn(move || drop(sender.send(caught(|| work(&theirs)))));
        loop {
            if let Ok(result) = receiver.recv_timeout(POLL) {
                return result;
            }
            poll().inspect_err(|_| stop.0.store(true, Relaxed))?;
        }
    })
}
