//! `demo`: `protect`, `damage` and `recover` in memory.

use std::time::Instant;

use serde::Serialize;

use crate::recover::Sink;
use crate::values::Burst;
use crate::{Error, Progress, Result, damage, protect, recover};

/// The most data. With its stream and the damaged copy, it takes five times this memory.
pub const MAX_LEN: u64 = 1 << 30;

/// What each step reported.
#[derive(Debug, Serialize)]
pub struct Demo {
    /// Of `protect`.
    pub plan: protect::Plan,
    /// Of `damage`.
    pub damage: damage::Damage,
    /// Of `recover`, if the data came back.
    pub report: Option<recover::Report>,
    /// Why it did not.
    pub error: Option<String>,
    /// The time that `protect` took.
    pub protect_seconds: f64,
    /// The time that `recover` took.
    pub recover_seconds: f64,
}

/// The result of `work`, and its seconds.
pub(crate) fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

/// The report of a trip that should have brought `data` back, or else why it has not.
pub(crate) fn verdict<R>(
    data: &[u8],
    trip: Result<(Vec<u8>, R)>,
) -> Result<(Option<R>, Option<String>)> {
    match trip {
        Ok((recovered, report)) if recovered == data => Ok((Some(report), None)),
        Ok(_) => Ok((None, Some("the data differs".into()))),
        Err(error @ Error::Cancelled(_)) => Err(error),
        Err(error) => Ok((None, Some(error.to_string()))),
    }
}

/// Sends `data` through the damage that `options` describe, in equal parts of each kind.
pub fn run(data: &[u8], options: &protect::Options, seed: u64, progress: Progress) -> Result<Demo> {
    let options = options.sized_for(data.len() as u64)?;
    let plan = protect::plan(data.len() as u64, &options)?;
    if plan.data_len > MAX_LEN || plan.protected_len > 2 * MAX_LEN {
        return Err(Error::Input("it is too large to try in memory".into()));
    }
    progress.report("protecting", 0, 3)?;
    let settings = options.to_stream()?;
    let (stream, protect_seconds) = timed(|| insdel_stream::protect(data, &settings));

    progress.report("damaging", 1, 3)?;
    let third = Some(plan.error_rate / 3.0);
    let link = damage::Options {
        unit: options.unit,
        lsb_first: options.lsb_first,
        delete: third,
        insert: third,
        flip: third,
        burst: Burst(1..=settings.burst()),
        seed,
    };
    let mut damaged = Vec::with_capacity(plan.protected_len as usize);
    let damage = damage::run(&stream?[..], &mut damaged, &link)?;

    let mut recovered = Vec::with_capacity(data.len());
    let (sink, plain) = (Sink::Sequential(&mut recovered), recover::Options::default());
    let (report, recover_seconds) =
        timed(|| recover::run(&damaged[..], sink, &plain, drop, progress.part(2, 3)));
    let (report, error) = verdict(data, report.map(|report| (recovered, report)))?;
    Ok(Demo { plan, damage, report, error, protect_seconds, recover_seconds })
}
