//! The codes of `constrained`.

use crate::Entry;

pub(super) const ENTRIES: &[Entry] = &[];
