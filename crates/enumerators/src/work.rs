//! What a job may cost, and how far it has come.

use std::sync::atomic::{AtomicU64, Ordering};

use codes_core::{Error, ParameterError};

use crate::DistanceCounter;

/// An estimate made before a job starts. A step is about a nanosecond of one core.
#[derive(Clone, Copy, Debug)]
pub struct Cost {
    pub steps: f64,
    pub bytes: f64,
}

impl Cost {
    pub fn fits(self) -> bool {
        self.steps <= DistanceCounter::MAX_STEPS as f64
            && self.bytes <= DistanceCounter::MAX_BYTES as f64
    }

    /// Whether a job of this cost should run in place of one of the `other`.
    pub fn beats(self, other: Self) -> bool {
        (!self.fits(), self.steps) <= (!other.fits(), other.steps)
    }

    /// Refuses `job` on words of length `n` if it is beyond a limit.
    pub fn check(self, job: &str, n: usize) -> Result<(), Error> {
        if self.fits() {
            return Ok(());
        }
        let about = |amount: f64| match amount {
            ..1e99 => format!("about {amount:.2e}"),
            _ => "over 1e99".into(),
        };
        let most = DistanceCounter::MAX_STEPS as f64;
        let rule = if self.steps > most {
            format!("{job} needs {} steps; the limit is {most:e}, a few minutes", about(self.steps))
        } else {
            let most = DistanceCounter::MAX_BYTES as f64;
            format!("{job} needs {} bytes of memory; the limit is {most:e}", about(self.bytes))
        };
        Err(ParameterError::invalid("n", n, rule).into())
    }
}

pub type Observer<'a> = Option<&'a (dyn Fn(f64) + Sync)>;

/// Tells an observer what share of `total` units is done.
pub struct Progress<'a> {
    observer: Observer<'a>,
    done: AtomicU64,
    total: u64,
}

impl<'a> Progress<'a> {
    pub fn new(observer: Observer<'a>, total: u64) -> Self {
        Self { observer, done: AtomicU64::new(0), total }
    }

    pub fn advance(&self, units: u64) {
        if let Some(observer) = self.observer {
            let done = self.done.fetch_add(units, Ordering::Relaxed) + units;
            observer(done as f64 / self.total.max(1) as f64);
        }
    }
}
