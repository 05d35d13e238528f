//! What every long call owes its observer.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::available_parallelism;

/// The argument of `Progress::new`.
pub type Observer<'a> = &'a (dyn Fn(&'static str, f64) -> ControlFlow<()> + Sync);

/// Runs `call`, which says whether it was cancelled: to its end, and then cancelled at its first
/// report and in the middle.
///
/// # Panics
///
/// If a share is not from 0 to 1, or the call does not stop within a few reports of each thread.
#[track_caller]
pub fn assert_cancels(call: impl Fn(Observer) -> bool) {
    let run = |allowed: usize| {
        let reports = AtomicUsize::new(0);
        let is_cancelled = call(&|stage, share| {
            assert!((0.0..=1.0).contains(&share), "{stage}: {share}");
            if reports.fetch_add(1, Ordering::Relaxed) < allowed { Continue(()) } else { Break(()) }
        });
        (is_cancelled, reports.into_inner())
    };
    let (is_cancelled, all) = run(usize::MAX);
    assert!(!is_cancelled && all > 0, "{all} reports");
    let few = 2 * available_parallelism().map_or(1, usize::from);
    for allowed in [0, all / 2] {
        let (is_cancelled, reports) = run(allowed);
        assert!(is_cancelled && reports <= allowed + few, "{reports} reports, {allowed} allowed");
    }
}
