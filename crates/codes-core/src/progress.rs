//! How every long call reports its progress, and is cancelled.
//!
//! ```
//! use codes_core::progress::{Cancelled, Progress};
//! use core::ops::ControlFlow::{Break, Continue};
//!
//! fn count(progress: Progress) -> Result<(), Cancelled> {
//!     (0..10).try_for_each(|step| progress.report("counting", step, 10))
//! }
//!
//! let up_to_half = |_stage, share| if share < 0.5 { Continue(()) } else { Break(()) };
//! assert_eq!(count(Progress::NONE), Ok(()));
//! assert_eq!(count(Progress::new(&up_to_half)), Err(Cancelled));
//! // As the first of two parts, the same work stays below half of the whole.
//! assert_eq!(count(Progress::new(&up_to_half).part(0, 2)), Ok(()));
//! ```

use core::fmt;
use core::ops::{ControlFlow, Range};
#[cfg(target_has_atomic = "64")]
use core::sync::atomic::{AtomicU64, Ordering};

/// Is told what a call is doing, such as `"decoding"`, and the share of that stage that is done,
/// from 0 to 1. It is called often and from any thread, so it should be quick. Once it has returned
/// `Break`, it must go on doing so.
pub type Observer<'a> = &'a (dyn Fn(&'static str, f64) -> ControlFlow<()> + Sync);

/// The observer asked to stop. No thread works on the call any more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the call was cancelled")]
pub struct Cancelled;

/// The observer of a long call, if it has one.
#[derive(Clone, Copy)]
pub struct Progress<'a> {
    observer: Option<Observer<'a>>,
    /// The part of the observer's scale that this call fills.
    start: f64,
    width: f64,
}

impl<'a> Progress<'a> {
    /// Nobody watches, and nobody cancels.
    pub const NONE: Self = Self { observer: None, start: 0.0, width: 1.0 };

    /// Reports to `observer`.
    pub fn new(observer: Observer<'a>) -> Self {
        Self { observer: Some(observer), ..Self::NONE }
    }

    /// For a step that takes these shares of the whole.
    #[must_use]
    pub fn within(self, shares: Range<f64>) -> Self {
        let width = self.width * (shares.end - shares.start);
        Self { start: self.start + self.width * shares.start, width, ..self }
    }

    /// For step `index` of `count` equal ones.
    #[must_use]
    pub fn part(self, index: usize, count: usize) -> Self {
        self.within(index as f64 / count as f64..(index + 1) as f64 / count as f64)
    }

    /// Reports that `done` of `total` units are done.
    ///
    /// # Errors
    ///
    /// If the observer asks to stop.
    pub fn report(self, stage: &'static str, done: usize, total: usize) -> Result<(), Cancelled> {
        self.report_share(stage, done as f64 / total.max(1) as f64)
    }

    /// Reports that `share` of the work is done.
    ///
    /// # Errors
    ///
    /// If the observer asks to stop.
    pub fn report_share(self, stage: &'static str, share: f64) -> Result<(), Cancelled> {
        let overall = self.start + self.width * share.min(1.0);
        match self.observer.map(|observer| observer(stage, overall)) {
            Some(ControlFlow::Break(())) => Err(Cancelled),
            _ => Ok(()),
        }
    }

    /// A counter for `total` units of work that several threads share.
    #[cfg(target_has_atomic = "64")]
    pub fn meter(self, stage: &'static str, total: u64) -> Meter<'a> {
        Meter { progress: self, stage, done: AtomicU64::new(0), total }
    }
}

impl Default for Progress<'_> {
    fn default() -> Self {
        Self::NONE
    }
}

impl fmt::Debug for Progress<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.observer.is_some() { "observed" } else { "unobserved" })
    }
}

/// Adds up the work of several threads, and reports the sum.
#[cfg(target_has_atomic = "64")]
#[derive(Debug)]
pub struct Meter<'a> {
    progress: Progress<'a>,
    stage: &'static str,
    done: AtomicU64,
    total: u64,
}

#[cfg(target_has_atomic = "64")]
impl Meter<'_> {
    /// `units` more are done. With 0 it only asks whether to go on.
    ///
    /// # Errors
    ///
    /// If the observer asks to stop.
    pub fn advance(&self, units: u64) -> Result<(), Cancelled> {
        if self.progress.observer.is_none() {
            return Ok(());
        }
        let done = self.done.fetch_add(units, Ordering::Relaxed) + units;
        self.progress.report_share(self.stage, done as f64 / self.total.max(1) as f64)
    }
}
