//! The checks of `racetrack-sim`.

use crate::suite::Suite;

pub fn suite(_deep: bool) -> Suite {
    Suite::new("racetrack-sim")
}
