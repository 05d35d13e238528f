//! What a job may cost.

use codes_core::{Error, ParameterError};

pub const MAX_STEPS: u64 = 300_000_000_000;
pub const MAX_BYTES: u64 = 1_000_000_000;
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
        self.steps <= MAX_STEPS as f64 && self.bytes <= MAX_BYTES as f64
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
        let most = MAX_STEPS as f64;
        let rule = if self.steps > most {
            format!("{job} needs {} steps; the limit is {most:e}, a few minutes", about(self.steps))
        } else {
            let most = MAX_BYTES as f64;
            format!("{job} needs {} bytes of memory; the limit is {most:e}", about(self.bytes))
        };
        Err(ParameterError::invalid("n", n, rule).into())
    }
}
