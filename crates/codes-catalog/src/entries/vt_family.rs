//! The codes of `vt-family`.

use crate::Entry;

pub(super) const ENTRIES: &[Entry] = &[];
