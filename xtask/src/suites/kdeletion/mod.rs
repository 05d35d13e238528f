//! The checks of `kdeletion`.

use crate::suite::Suite;

pub fn suite(_deep: bool) -> Suite {
    Suite::new("kdeletion")
}
