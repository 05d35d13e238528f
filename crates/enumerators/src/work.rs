//! What a job may cost.

use codes_core::{Error, ParameterError};

use crate::DistanceCounter;

/// The stage that every count reports.
pub const COUNTING: &str = "counting";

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
