//! The checks of `rs-insdel`.

use crate::suite::Suite;

pub fn suite(_deep: bool) -> Suite {
    Suite::new("rs-insdel")
}
