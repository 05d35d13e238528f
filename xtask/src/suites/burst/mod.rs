//! The checks of `burst`.

use crate::suite::Suite;

pub fn suite(_deep: bool) -> Suite {
    Suite::new("burst")
}
