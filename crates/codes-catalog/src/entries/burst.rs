//! The codes of `burst`.

use crate::Entry;

pub(super) const ENTRIES: &[Entry] = &[];
