//! The codes of `kdeletion`.

use crate::Entry;

pub(super) const ENTRIES: &[Entry] = &[];
