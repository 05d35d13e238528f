//! Taking the input in, and searching it for descriptors.
//!
//! It is taken up to a checkpoint at a time. Only there does the scanner act on how much has come,
//! so its findings do not depend on the pieces in which that came.

use stream_format::wire::{DESCRIPTOR_LEN, may_start_envelope, may_start_in_seven_bits};

use super::position::{BitPosition, Distance};
use super::window::{Found, Window};

/// The distance between checkpoints grows with the input, so a short stream needs little memory,
/// and a long one few reads.
const MIN_STEP: u64 = 8 << 10;
const MAX_STEP: u64 = 256 << 10;
/// Long enough for two copies of any usual descriptor.
const SEVEN_BIT_SAMPLE_LEN: usize = 4 << 20;

#[derive(Default)]
pub(crate) struct Input {
    pub(super) window: Window,
    /// The bytes taken so far, and those left until the next checkpoint.
    pub(crate) len: u64,
    pub(super) room: usize,
    pub(super) has_ended: bool,
    /// How far it has been searched for descriptors, and for seven-bit ones.
    pub(super) searched: BitPosition,
    pub(super) searched_seven_bits: BitPosition,
}

impl Input {
    /// Where the bytes up to the next checkpoint go.
    pub(crate) fn buffer(&mut self) -> &mut [u8] {
        self.window.spare(self.room)
    }

    /// Takes the first `count` bytes of the buffer.
    pub(super) fn commit(&mut self, count: usize) {
        self.window.grow(count);
        (self.len, self.room) = (self.len + count as u64, self.room - count);
    }

    pub(super) fn set_checkpoint(&mut self, at_most: usize) {
        self.room = at_most.min(self.len.clamp(MIN_STEP, MAX_STEP) as usize);
    }

    /// Adds the slack that frames and descriptors at the very end are read with.
    pub(crate) fn end(&mut self) {
        self.window.spare(DESCRIPTOR_LEN).fill(0);
        self.window.grow(DESCRIPTOR_LEN);
        (self.room, self.has_ended) = (0, true);
    }

    pub(crate) fn position(&self) -> BitPosition {
        self.window.view().end()
    }

    pub(super) fn next_descriptor(&mut self) -> Option<Found> {
        self.window.view().next_descriptor(&mut self.searched)
    }

    /// Whether the input since the last descriptor, and since the last such search, holds a stream
    /// that lost the highest bit of each byte.
    pub(crate) fn find_seven_bits(&mut self) -> bool {
        let (view, end) = (self.window.view(), self.position());
        let from = std::mem::replace(&mut self.searched_seven_bits, end);
        let sample = view.between(from.max(end - Distance::bytes(SEVEN_BIT_SAMPLE_LEN)), end);
        let is_cut = |start: &&[u8; 9]| {
            let [head @ .., _] = **start;
            may_start_in_seven_bits(start) && !may_start_envelope(u64::from_be_bytes(head))
        };
        sample.array_windows().filter(is_cut).nth(1).is_some()
    }
}
