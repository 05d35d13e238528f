//! Figures beside their targets, for the terminal.

use std::fmt::{self, Display};

use crate::{Table, duration, number, units::with_unit};

/// What a figure should reach.
#[derive(Clone, Copy, Debug)]
pub enum Target {
    /// The figure is only reported.
    None,
    /// This or more.
    AtLeast(f64),
    /// This or less.
    AtMost(f64),
}

impl Target {
    fn judge(self, value: f64, show: impl Fn(f64) -> String) -> String {
        let (sign, goal, met) = match self {
            Self::None => return "-".into(),
            Self::AtLeast(goal) => ('≥', goal, value >= goal),
            Self::AtMost(goal) => ('≤', goal, value <= goal),
        };
        format!("{sign} {}: {}", show(goal), if met { "met" } else { "MISSED" })
    }
}

/// Figures that are printed with their targets. The page shows a choice of them, without targets.
#[derive(Debug)]
pub struct Checks {
    speeds: Table,
    figures: Table,
}

impl Checks {
    pub(crate) fn new() -> Self {
        Self {
            speeds: Table::new(["Case", "Time", "Baseline", "Its time", "Speed ratio", "Target"]),
            figures: Table::new(["Figure", "Measured", "Target"]),
        }
    }

    /// Sets `time` against a named baseline. `target` is for how many times as fast.
    pub fn speed(&mut self, case: &str, time: f64, baseline: (&str, f64), target: Target) {
        let ratio = baseline.1 / time;
        let verdict = target.judge(ratio, |goal| goal.to_string());
        let times = [time, baseline.1].map(duration);
        self.speeds.row([case, &times[0], baseline.0, &times[1], &number(ratio), &verdict]);
    }

    /// A time on its own. `target` is in seconds.
    pub fn seconds(&mut self, figure: &str, time: f64, target: Target) {
        self.figures.row([figure, &duration(time), &target.judge(time, duration)]);
    }

    /// Any other number: a growth factor, a size, a rate.
    pub fn figure(&mut self, figure: &str, value: f64, unit: &str, target: Target) {
        let verdict = target.judge(value, |goal| with_unit(goal, unit));
        self.figures.row([figure, &with_unit(number(value), unit), &verdict]);
    }
}

impl Display for Checks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut tables = [&self.speeds, &self.figures].into_iter().filter(|it| !it.is_empty());
        tables.try_for_each(|table| write!(f, "\n{table}"))
    }
}
