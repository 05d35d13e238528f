//! The checks of `insdel-stream`.

use crate::suite::Suite;

pub fn suite(_deep: bool) -> Suite {
    Suite::new("insdel-stream")
}
