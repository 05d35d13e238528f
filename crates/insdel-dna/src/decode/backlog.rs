//! The reads that are being worked on.

use crate::store::Store;

/// The block that a strand belongs to: the number of its code, and what would be its id.
pub type Owner = (u8, u32);
/// That of a read which a copy has replaced.
pub const NO_OWNER: Owner = (u8::MAX, 0);

#[derive(Clone, Copy, Debug, Default)]
pub struct Marks {
    /// It was in a cluster of this sweep.
    pub tried: bool,
    /// It was counted for a strand.
    pub matched: bool,
    /// It belongs to a strand that is taken for sure, and is out of the search.
    pub claimed: bool,
    code: u8,
    id: u32,
}

impl Marks {
    pub fn claim(&mut self, owner: Owner) {
        (self.claimed, self.matched, (self.code, self.id)) = (true, true, owner);
    }
}

/// Reads, and what has become of each.
#[derive(Clone, Debug, Default)]
pub struct Backlog {
    pub store: Store,
    pub marks: Vec<Marks>,
}

impl Backlog {
    pub fn append(&mut self, reads: Store) {
        if self.store.len() == 0 {
            self.store = reads;
        } else {
            self.store.append(&reads);
        }
        self.marks.resize(self.store.len(), Marks::default());
    }

    pub fn extend(&mut self, other: Self) {
        self.store.append(&other.store);
        self.marks.extend(other.marks);
    }

    /// Drops the claimed reads, and all but the latest others that `weigh` up to `most` by their lengths.
    pub fn shrink(&mut self, most: usize, weigh: impl Fn(usize) -> usize) {
        let (ids, mut sum) = (self.unclaimed(), 0);
        let fits = |&&id: &&u32| {
            sum += weigh(self.store.len_of(id as usize));
            sum <= most
        };
        let ids = &ids[ids.len() - ids.iter().rev().take_while(fits).count()..];
        if ids.len() < self.marks.len() {
            self.marks = ids.iter().map(|&id| self.marks[id as usize]).collect();
            self.store = self.store.subset(ids);
        }
    }

    pub fn unclaimed(&self) -> Vec<u32> {
        (0..).zip(&self.marks).filter(|(_, marks)| !marks.claimed).map(|(id, _)| id).collect()
    }

    /// Puts the reads of some blocks back into the search, and says whether there were any.
    pub fn release(&mut self, is_released: impl Fn(Owner) -> bool) -> bool {
        let released =
            self.marks.iter_mut().filter(|it| it.claimed && is_released((it.code, it.id)));
        released.map(|marks| marks.claimed = false).count() > 0
    }
}
