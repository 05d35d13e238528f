//! Planning backwards: the error rate that an overhead buys, or that a layout was sized for.

use codes_core::ParameterError;

use super::design::gap;
use super::sizing;
use crate::wire::Layout;
use crate::{Error, Options, Unit};

/// The rates with two significant digits, from 1.0e-12 to 9.9e-2.
const STEPS: usize = 11 * 90;

/// Rate number `step`. One division of exact integers gives the same value as the decimal text.
fn rate(step: usize) -> f64 {
    (10 + step % 90) as f64 / 10u64.pow(13 - (step / 90) as u32) as f64
}

/// The highest such rate that `fits`, by bisection.
fn highest(fits: impl Fn(f64) -> bool) -> Option<f64> {
    let steps: Vec<usize> = (0..STEPS).collect();
    let above = steps.partition_point(|&step| fits(rate(step)));
    // Frame lengths come in steps, so the cost is only nearly monotonic.
    (0..above).rev().map(rate).find(|&rate| fits(rate))
}

/// The least rate with two significant digits that is at least `least`, up to 9.9e-2.
pub fn round_up(least: f64) -> Option<f64> {
    (0..STEPS).map(rate).find(|&rate| rate >= least)
}

impl Options {
    /// The same options with the highest error rate, to two significant digits, at which
    /// `data_len` bytes grow by at most `overhead`: 0.25 for 25%. Set all other options first.
    ///
    /// ```
    /// let options = stream_format::Options::new().with_overhead(0.25, 1_000_000)?;
    /// assert!(options.error_rate() > 4e-3 && options.plan(1_000_000)?.overhead() <= 0.25);
    /// # Ok::<(), stream_format::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] if no rate fits. The message gives the least overhead.
    pub fn with_overhead(self, overhead: f64, data_len: u64) -> Result<Self, Error> {
        let invalid = |rule: String| {
            let percent = format!("{}%", (overhead * 1e8).round() / 1e6);
            ParameterError::invalid("overhead", percent, rule)
        };
        if !(overhead > 0.0 && overhead.is_finite()) {
            return Err(invalid("it must be above 0".into()).into());
        }
        let cost = |rate| Ok::<_, Error>(self.with_error_rate(rate)?.plan(data_len)?.overhead());
        if let Some(rate) = highest(|rate| cost(rate).is_ok_and(|cost| cost <= overhead)) {
            return self.with_error_rate(rate);
        }
        let rule = match data_len {
            0 => "there is no data to take a share of".into(),
            _ => format!("the least is {:.1}%", (cost(rate(0))? * 1e3).ceil() / 10.0),
        };
        Err(invalid(rule).with_hint("allow more, shorten the gap, or send more at a time").into())
    }
}

/// The highest rate of single edits for which the planner would be content with `layout`, given
/// the default gap. `total_len` is the data up to the segment's end.
pub fn planned(layout: &Layout, unit: Unit, total_len: u64) -> Option<f64> {
    let options = Options::new().with_unit(unit);
    let fits = |rate, gap| {
        let options = options.with_error_rate(rate).ok()?;
        let needed = sizing::size(&options, layout.data_len, layout.payload_len, gap)?;
        Some(needed.parity_frames <= layout.parity_frames)
    };
    [gap(&options, total_len), 0]
        .into_iter()
        .find_map(|gap| highest(|rate| fits(rate, gap) == Some(true)))
}
