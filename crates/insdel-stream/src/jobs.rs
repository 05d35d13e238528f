//! Work on whole segments that runs on rayon's threads, and comes back in order.

use std::collections::VecDeque;
use std::error::Error;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{Receiver, sync_channel};
use std::sync::{LazyLock, Mutex, PoisonError};
use std::thread;

/// The wire bytes under way at one time. This bounds memory on any number of cores.
const MAX_BYTES: usize = 20 << 20;
/// Handing over less costs more than it saves.
const MIN_BYTES: usize = 128 << 10;

/// The finished results that may wait behind a running job.
const MAX_WAITING: usize = 16;

enum Job<T> {
    Done(T),
    /// The mutex only makes the queue `Sync`.
    Running(Mutex<Receiver<thread::Result<T>>>, usize),
}

pub(crate) struct Jobs<T> {
    queue: VecDeque<Job<T>>,
    /// The jobs in the queue that were given to a thread, and their bytes.
    running: usize,
    bytes: usize,
}

/// Whether a segment of `bytes` should go to another thread. Never from one of rayon's own, which
/// could end up waiting for a job that only it is left to run.
pub(crate) fn worth_a_thread(bytes: usize) -> bool {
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

impl<T: Send + 'static> Jobs<T> {
    pub(crate) fn new() -> Self {
        Self { queue: VecDeque::new(), running: 0, bytes: 0 }
    }

    pub(crate) fn push_done(&mut self, result: T) {
        self.queue.push_back(Job::Done(result));
    }

    pub(crate) fn spawn(&mut self, bytes: usize, work: impl FnOnce() -> T + Send + 'static) {
        let (sender, receiver) = sync_channel(1);
        // A panic goes to the caller, since rayon would abort the process. Nobody listens once the
        // reader or writer is dropped.
        rayon::spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(work)))));
        self.queue.push_back(Job::Running(Mutex::new(receiver), bytes));
        self.running += 1;
        self.bytes += bytes;
    }

    /// The oldest result, once it is there.
    pub(crate) fn wait(&mut self) -> Option<T> {
        match self.queue.pop_front()? {
            Job::Done(result) => Some(result),
            Job::Running(receiver, bytes) => {
                self.running -= 1;
                self.bytes -= bytes;
                let receiver = receiver.into_inner().unwrap_or_else(PoisonError::into_inner);
                let result = receiver.recv().expect("every job sends its result");
                Some(result.unwrap_or_else(|panic| resume_unwind(panic)))
            }
        }
    }

    /// The oldest result if it is there, or if no more work should start before it is.
    pub(crate) fn poll(&mut self) -> Option<T> {
        let Job::Running(receiver, bytes) = self.queue.front_mut()? else { return self.wait() };
        if let Some(result) = receiver.get_mut().ok().and_then(|receiver| receiver.try_recv().ok())
        {
            self.running -= 1;
            self.bytes -= *bytes;
            self.queue.pop_front();
            return Some(result.unwrap_or_else(|panic| resume_unwind(panic)));
        }
        let crowded = self.bytes >= MAX_BYTES
            || self.running > *POOL_THREADS
            || self.queue.len() - self.running > MAX_WAITING;
        if crowded { self.wait() } else { None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[should_panic = "in a job"]
    fn a_panic_in_a_job_reaches_the_caller() {
        let mut jobs = Jobs::<()>::new();
        jobs.spawn(MIN_BYTES, || panic!("in a job"));
        jobs.wait();
    }
}
