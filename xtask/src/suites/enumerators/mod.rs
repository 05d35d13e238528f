//! The checks of `enumerators`.

use crate::suite::Suite;

pub fn suite(_deep: bool) -> Suite {
    Suite::new("enumerators")
}
