//! The codes of `permcodes`.

use crate::Entry;

pub(super) const ENTRIES: &[Entry] = &[];
