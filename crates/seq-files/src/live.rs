//! Input that comes as slowly as it is made.

use std::io::{self, ErrorKind, Read};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// What reading a byte may take without counting as a wait. A decompressor in a pipe is faster.
const BYTE_TIME: Duration = Duration::from_nanos(50);

/// It is told how long a stream has kept the reader waiting, and can end the input.
pub type OnWait<'a> = &'a (dyn Fn(Duration) -> ControlFlow<()> + Sync);

/// A stream whose waits are told, and whose timeouts are waits too.
pub struct Live<'a, R> {
    pub stream: R,
    pub on_wait: OnWait<'a>,
    pub is_stopped: Arc<AtomicBool>,
}

impl<R: Read> Read for Live<'_, R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while !self.is_stopped.load(Relaxed) {
            let (start, result) = (Instant::now(), self.stream.read(out));
            let len = match result {
                Err(error)
                    if error.kind() == ErrorKind::TimedOut && error.raw_os_error().is_none() =>
                {
                    None
                }
                Ok(len @ 1..) => Some(len),
                end => return end,
            };
            let waited = start.elapsed().saturating_sub(BYTE_TIME * len.unwrap_or(0) as u32);
            if (self.on_wait)(waited).is_break() {
                self.is_stopped.store(true, Relaxed);
            } else if let Some(len) = len {
                return Ok(len);
            }
        }
        Err(io::Error::other("the reading was stopped"))
    }
}
