//! The codes of `rs-insdel`.

use crate::Entry;

pub(super) const ENTRIES: &[Entry] = &[];
