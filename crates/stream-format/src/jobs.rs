//! Work on whole segments that runs on rayon's threads, and comes back in order.

use std::collections::VecDeque;
use std::error::Error;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::sync::{Arc, LazyLock, Mutex};
use std::time::Duration;
use std::{process, thread};

use codes_core::progress::{Meter, Progress};

/// The wire bytes under way at one time. This bounds memory on any number of cores.
const MAX_BYTES: usize = 20 << 20;
/// Handing over less costs more than it saves.
const MIN_BYTES: usize = 128 << 10;
/// The finished results that may wait behind a running job.
const MAX_WAITING: usize = 16;
/// How often a waiting caller asks whether to go on. People do not notice this delay.
const ASK_EVERY: Duration = Duration::from_millis(20);

#[derive(Debug)]
enum Job<T> {
    Done(T),
    /// The mutex only makes the queue `Sync`. The threads of a `process` are gone in a fork of it.
    Running {
        result: Mutex<Receiver<thread::Result<T>>>,
        bytes: usize,
        process: u32,
    },
}

/// A queue of results. Once its meter's observer has asked to stop, jobs end early, so a caller asks
/// the meter before it trusts a result. Dropping the queue stops its jobs, and waits for them.
#[derive(Debug)]
pub struct Jobs<'a, T> {
    queue: VecDeque<Job<T>>,
    /// The jobs in the queue that were given to a thread, and their bytes.
    running: usize,
    bytes: usize,
    pub meter: Meter<'a>,
    /// Passes the observer's answer on to the threads, which cannot borrow it.
    stop: Arc<AtomicBool>,
}

/// Whether a segment of `bytes` should go to another thread. Never from one of rayon's own, which
/// could end up waiting for a job that only it is left to run.
pub fn should_offload(bytes: usize) -> bool {
    bytes >= MIN_BYTES && rayon::current_thread_index().is_none() && *POOL_THREADS > 1
}

/// The threads of rayon's global pool: 0 if the system has none to give. Left to itself, rayon
/// would start the pool at its first use, and panic if it cannot.
static POOL_THREADS: LazyLock<usize> = LazyLock::new(|| {
    match rayon::ThreadPoolBuilder::new().build_global() {
        // Only an error of the system has a source.
        Err(error) if error.source().is_some() => 0,
        // An earlier start that failed looks like one that worked, until the pool is used.
        _ => catch_unwind(rayon::current_num_threads).unwrap_or(0),
    }
});

/// Runs `work` with an observer that only asks `should_stop`.
fn until<R>(should_stop: impl Fn() -> bool + Sync, work: impl FnOnce(Progress) -> R) -> R {
    let answer = || if should_stop() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    work(Progress::new(&|_, _| answer()))
}

impl<T> Default for Jobs<'_, T> {
    fn default() -> Self {
        Self::new(Progress::NONE.meter("", 0))
    }
}

impl<'a, T> Jobs<'a, T> {
    pub fn new(meter: Meter<'a>) -> Self {
        Self { queue: VecDeque::new(), running: 0, bytes: 0, meter, stop: Arc::default() }
    }

    /// Runs `work` on this thread, where it can be stopped like a job.
    pub fn run_here<R>(&self, work: impl FnOnce(Progress) -> R) -> R {
        let meter = &self.meter;
        until(|| meter.advance(0).is_err(), work)
    }

    pub fn push_done(&mut self, result: T) {
        self.queue.push_back(Job::Done(result));
    }

    /// Queues the result of `work`, which goes to another thread if `bytes` are worth one.
    pub fn push(&mut self, bytes: usize, work: impl FnOnce(Progress) -> T + Send + 'static)
    where
        T: Send + 'static,
    {
        if !should_offload(bytes) {
            return self.push_done(self.run_here(work));
        }
        let ((sender, receiver), stop) = (sync_channel(1), Arc::clone(&self.stop));
        let work = move || until(|| stop.load(Ordering::Relaxed), work);
        // A panic goes to the caller, since rayon would abort the process.
        rayon::spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(work)))));
        self.queue.push_back(Job::Running {
            result: receiver.into(),
            bytes,
            process: process::id(),
        });
        (self.running, self.bytes) = (self.running + 1, self.bytes + bytes);
    }

    /// The oldest result, once it is there.
    pub fn wait(&mut self) -> Option<T> {
        while !self.queue.is_empty() {
            if let Some(result) = self.take(ASK_EVERY) {
                return Some(result);
            }
            self.stop.fetch_or(self.meter.advance(0).is_err(), Ordering::Relaxed);
        }
        None
    }

    /// The oldest result if it is there, or if no more work should start before it is.
    pub fn poll(&mut self) -> Option<T> {
        let is_crowded = self.running > 0
            && (self.bytes >= MAX_BYTES
                || self.running > *POOL_THREADS
                || self.queue.len() - self.running > MAX_WAITING);
        if is_crowded { self.wait() } else { self.take(Duration::ZERO) }
    }

    fn take(&mut self, timeout: Duration) -> Option<T> {
        let (mut result, bytes, process) = match self.queue.pop_front()? {
            Job::Done(result) => return Some(result),
            Job::Running { result, bytes, process } => (result, bytes, process),
        };
        let received = result.get_mut().expect("it is never locked").recv_timeout(timeout);
        if let Err(RecvTimeoutError::Timeout) = received {
            self.queue.push_front(Job::Running { result, bytes, process });
            return None;
        }
        (self.running, self.bytes) = (self.running - 1, self.bytes - bytes);
        Some(received.expect("every job answers").unwrap_or_else(|panic| resume_unwind(panic)))
    }
}

impl<T> Drop for Jobs<'_, T> {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
        for job in self.queue.drain(..) {
            if let Job::Running { result, process, .. } = job
                && process == process::id()
            {
                drop(result.into_inner().map(|result| result.recv()));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[should_panic = "in a job"]
    fn a_panic_in_a_job_reaches_the_caller() {
        let mut jobs = Jobs::<()>::default();
        jobs.push(MIN_BYTES, |_| panic!("in a job"));
        jobs.wait();
    }

    #[test]
    fn no_job_outlives_its_queue() {
        let (mut jobs, held) = (Jobs::default(), Arc::new(()));
        let in_job = Arc::clone(&held);
        jobs.push(MIN_BYTES, move |progress| {
            while rayon::current_thread_index().is_some() && progress.report("", 0, 1).is_ok() {}
            drop(in_job);
        });
        drop(jobs);
        assert_eq!(Arc::strong_count(&held), 1);
    }
}
