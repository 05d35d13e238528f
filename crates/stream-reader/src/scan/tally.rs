//! The frames and the edits of one segment.

use stream_format::wire::{Edit, Layout};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub(crate) frames: u64,
    pub(crate) parity_frames: u64,
    pub(crate) found: u64,
    pub(crate) deletions: u64,
    pub(crate) insertions: u64,
    pub(crate) substitutions: u64,
    /// The share of the sketch's parity that bare data took.
    pub(crate) sketch_used: f64,
}

impl Tally {
    pub(crate) fn new(layout: &Layout) -> Self {
        let (frames, parity_frames) = (layout.frames() as u64, layout.parity_frames as u64);
        Self { frames, parity_frames, ..Self::default() }
    }

    pub(crate) fn count_bare(&mut self, repaired: &insdel_sketch::Repaired) {
        self.deletions += repaired.deletions() as u64;
        self.insertions += repaired.insertions() as u64;
        self.substitutions += repaired.substitutions() as u64;
        self.sketch_used = 1.0 - repaired.margin();
    }

    #[inline]
    pub(crate) fn count(&mut self, edit: Edit) {
        self.found += 1;
        match edit {
            Edit::None => {}
            Edit::Deletion => self.deletions += 1,
            Edit::Insertion => self.insertions += 1,
            Edit::Substitution => self.substitutions += 1,
        }
    }
}
