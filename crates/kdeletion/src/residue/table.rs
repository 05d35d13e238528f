//! A multimap from residues to positions, for a stream of look-ups that nearly all miss.

/// With this many filter bits or more for each entry, few misses get past the filter.
const FILTER_BITS: usize = 32;
const END: u32 = u32::MAX;

struct Entry {
    key: u64,
    position: u32,
    next: u32,
}

#[derive(Default)]
pub(super) struct Table {
    entries: Vec<Entry>,
    heads: Vec<u32>,
    filter: Vec<u64>,
}

/// Residues of degenerate words are mostly powers of two, so their low bits will not do.
#[inline(always)]
fn hash(key: u64) -> usize {
    (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as usize
}

impl Table {
    pub(super) fn clear(&mut self) {
        self.entries.clear();
    }

    /// Adds keys with their positions. Look-ups see them after [`Self::index`].
    #[inline(always)]
    pub(super) fn extend(&mut self, pairs: impl Iterator<Item = (u64, usize)>) {
        let entry = |(key, position)| Entry { key, position: position as u32, next: END };
        self.entries.extend(pairs.map(entry));
    }

    pub(super) fn index(&mut self) {
        let slots = self.entries.len().next_power_of_two().max(64);
        self.heads.clear();
        self.heads.resize(slots, END);
        self.filter.clear();
        self.filter.resize(slots * FILTER_BITS / 64, 0);
        let (heads, filter) = (&mut self.heads[..], &mut self.filter[..]);
        for (index, entry) in self.entries.iter_mut().enumerate() {
            let hash = hash(entry.key);
            filter[(hash / 64) & (filter.len() - 1)] |= 1 << (hash % 64);
            entry.next = std::mem::replace(&mut heads[hash & (heads.len() - 1)], index as u32);
        }
    }

    /// The first of `keys` that the table holds with a position that `fits` its index.
    #[inline(always)]
    pub(super) fn find(
        &self,
        keys: impl Iterator<Item = u64>,
        fits: impl Fn(usize, usize) -> bool,
    ) -> Option<usize> {
        let filter = &self.filter[..];
        let mask = filter.len().checked_sub(1)?;
        keys.enumerate().position(|(index, key)| {
            let hash = hash(key);
            filter[(hash / 64) & mask] >> (hash % 64) & 1 == 1
                && self.holds(key, |position| fits(index, position))
        })
    }

    #[cold]
    fn holds(&self, key: u64, fits: impl Fn(usize) -> bool) -> bool {
        let entry = |index: u32| self.entries.get(index as usize);
        let head = self.heads[hash(key) & (self.heads.len() - 1)];
        std::iter::successors(entry(head), |previous| entry(previous.next))
            .any(|entry| entry.key == key && fits(entry.position as usize))
    }
}
