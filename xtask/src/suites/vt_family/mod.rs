//! The checks of `vt-family`.

use crate::suite::Suite;

pub fn suite(_deep: bool) -> Suite {
    Suite::new("vt-family")
}
