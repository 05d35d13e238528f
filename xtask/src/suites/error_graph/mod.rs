//! The checks of `error-graph`.

use crate::suite::Suite;

pub fn suite(_deep: bool) -> Suite {
    Suite::new("error-graph")
}
