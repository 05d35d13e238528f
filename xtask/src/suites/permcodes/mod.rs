//! The checks of `permcodes`.

use crate::suite::Suite;

pub fn suite(_deep: bool) -> Suite {
    Suite::new("permcodes")
}
