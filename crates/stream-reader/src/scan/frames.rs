//! The frames found of one segment, and the data that they give.

use std::mem;

use codes_core::progress::Progress;
use insdel_sketch::Sketch;
use stream_format::wire::{Descriptor, Edit, Version};

use super::bare::Bare;
use super::tally::Tally;

/// Payloads are kept in the order found, so memory follows the input and not what a descriptor claims.
pub(crate) struct Frames {
    descriptor: Descriptor,
    /// For each frame that was found, the edit that it repaired.
    found: Vec<Option<Edit>>,
    order: Vec<u16>,
    /// May be longer than the payloads in it.
    payloads: Vec<u8>,
    tally: Tally,
    /// In version 2, where the payloads are only a sketch.
    pub(crate) bare: Option<Box<Bare>>,
}

impl Frames {
    pub(crate) fn new(descriptor: &Descriptor, buffer: Vec<u8>) -> Self {
        let layout = descriptor.layout;
        Self {
            descriptor: *descriptor,
            found: vec![None; layout.frames()],
            order: Vec::new(),
            payloads: buffer,
            tally: Tally::new(&layout),
            bare: (descriptor.version == Version::Compact).then(Box::default),
        }
    }

    pub(crate) fn has(&self, index: usize) -> bool {
        self.found[index].is_some()
    }

    /// For each frame that was found, the edit that it repaired.
    pub(crate) fn found(&self) -> &[Option<Edit>] {
        &self.found
    }

    /// How many more it takes for the parity to restore the rest.
    pub(crate) fn needed(&self) -> usize {
        if self.has_sketch() { 0 } else { self.descriptor.layout.data_frames() - self.order.len() }
    }

    /// Whether the sketch of a version 2 segment is known, so that another copy of the data can help.
    pub(crate) fn has_sketch(&self) -> bool {
        self.bare.as_ref().is_some_and(|bare| bare.sketch.is_some())
    }

    pub(crate) fn is_enough(&self) -> bool {
        self.needed() == 0
    }

    pub(crate) fn tally(&self) -> Tally {
        self.tally
    }

    /// The bytes of memory held.
    pub(crate) fn size(&self) -> usize {
        self.payloads.capacity()
            + self.found.len()
            + self.bare.as_ref().map_or(0, |bare| bare.size())
    }

    /// Counts frame `index` unless it is a repeat, and lets `write` fill in its payload if needed.
    #[inline]
    pub(crate) fn add(&mut self, index: usize, edit: Edit, write: impl FnOnce(&mut [u8])) {
        if self.has(index) {
            return;
        }
        self.found[index] = Some(edit);
        self.tally.count(edit);
        let len = self.descriptor.layout.payload_len;
        let start = self.order.len() * len;
        if start < self.descriptor.layout.data_len.max(1) {
            if self.payloads.len() < start + len {
                self.payloads.resize(start + len, 0);
            }
            write(&mut self.payloads[start..start + len]);
            self.order.push(index as u16);
        }
    }

    fn payloads(&self) -> impl Iterator<Item = (usize, &[u8])> {
        let indices = self.order.iter().map(|&index| usize::from(index));
        indices.zip(self.payloads.chunks(self.descriptor.layout.payload_len))
    }

    /// Adds what another reception of the same segment brought.
    pub(crate) fn merge(&mut self, other: &Self) {
        for (index, payload) in other.payloads() {
            let edit = other.found[index].unwrap_or(Edit::None);
            self.add(index, edit, |out| out.copy_from_slice(payload));
        }
        if let Some((bare, other)) = self.bare.as_mut().zip(other.bare.as_ref()) {
            bare.merge(&self.descriptor, other);
        }
    }

    /// The segment's data, once there are enough frames. None if it misses its hash: then either the
    /// bare data is beyond repair, or some frame passed its checks wrongly and nothing tells which.
    ///
    /// This uses up the payloads. Frames are still counted after it.
    pub(crate) fn decode(&mut self, progress: Progress) -> Option<Vec<u8>> {
        let content = (!self.has_sketch()).then(|| self.take_content());
        let Some(bare) = &mut self.bare else {
            return content.filter(|data| self.descriptor.has_hash_of(data));
        };
        if let Some(content) = content {
            bare.sketch = Sketch::from_bytes(&content).ok();
        }
        bare.repair(&self.descriptor, &mut self.tally, progress)
    }

    /// What the data frames hold.
    fn take_content(&mut self) -> Vec<u8> {
        let layout = self.descriptor.layout;
        let mut payloads = mem::take(&mut self.payloads);
        if !self.order.iter().map(|&index| usize::from(index)).eq(0..layout.data_frames()) {
            payloads.truncate(layout.data_frames() * layout.payload_len);
            layout.erasure_code().restore(&self.order, &mut payloads);
        }
        payloads.truncate(layout.data_len);
        payloads
    }

    /// The stretches of data whose frames passed their own checks, in order, each with its offset
    /// in the stream. Nothing vouches for any part of bare data, so that has none.
    pub(crate) fn salvage(&self) -> Vec<(u64, Vec<u8>)> {
        if self.bare.is_some() {
            return Vec::new();
        }
        let layout = self.descriptor.layout;
        let mut frames: Vec<_> =
            self.payloads().filter(|&(index, _)| index < layout.data_frames()).collect();
        frames.sort_unstable_by_key(|&(index, _)| index);
        let stretch = |run: &[(usize, &[u8])]| {
            let start = run[0].0 * layout.payload_len;
            let mut bytes = run.iter().map(|&(_, payload)| payload).collect::<Vec<_>>().concat();
            bytes.truncate(layout.data_len - start);
            (self.descriptor.offset + start as u64, bytes)
        };
        frames.chunk_by(|a, b| a.0 + 1 == b.0).map(stretch).collect()
    }
}
