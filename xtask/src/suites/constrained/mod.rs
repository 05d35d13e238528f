//! The checks of `constrained`.

use crate::suite::Suite;

pub fn suite(_deep: bool) -> Suite {
    Suite::new("constrained")
}
