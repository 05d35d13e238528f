//! The frames found of one segment, and the data that they give.

use std::mem;

use super::report::Tally;
use crate::format::{Descriptor, Edit, data_hash, restore};

/// The next part of the data.
pub(super) enum Piece {
    /// A whole segment that has its hash.
    Verified(Vec<u8>),
    /// Frames that passed their own checks, in a segment that is beyond repair.
    Salvaged(Vec<u8>),
    Lost(u64),
}

impl Piece {
    pub(super) fn len(&self) -> u64 {
        match self {
            Self::Verified(bytes) | Self::Salvaged(bytes) => bytes.len() as u64,
            Self::Lost(len) => *len,
        }
    }
}

/// Payloads are kept in the order found, so memory follows the input and not what a descriptor claims.
pub(super) struct Frames {
    descriptor: Descriptor,
    present: Vec<bool>,
    order: Vec<u16>,
    /// May be longer than the payloads in it.
    payloads: Vec<u8>,
    tally: Tally,
}

impl Frames {
    pub(super) fn new(descriptor: &Descriptor, buffer: Vec<u8>) -> Self {
        let layout = descriptor.layout;
        Self {
            descriptor: *descriptor,
            present: vec![false; layout.frames()],
            order: Vec::new(),
            payloads: buffer,
            tally: Tally::new(&layout),
        }
    }

    pub(super) fn has(&self, index: usize) -> bool {
        self.present[index]
    }

    /// Whether the parity can restore the rest.
    pub(super) fn is_enough(&self) -> bool {
        self.order.len() >= self.descriptor.layout.data_frames()
    }

    pub(super) fn tally(&self) -> Tally {
        self.tally
    }

    /// Counts frame `index` unless it is a repeat, and lets `write` fill in its payload if needed.
    #[inline]
    pub(super) fn add(&mut self, index: usize, edit: Edit, write: impl FnOnce(&mut [u8])) {
        if mem::replace(&mut self.present[index], true) {
            return;
        }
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

    /// The segment's data, or what is left of it. This can be asked once; frames are still counted
    /// after it, if there were enough.
    pub(super) fn take_data(&mut self) -> Vec<Piece> {
        let layout = self.descriptor.layout;
        let mut payloads = mem::take(&mut self.payloads);
        let indices = self.order.iter().map(|&index| usize::from(index));
        if !self.is_enough() {
            return self.salvage(indices.zip(payloads.chunks(layout.payload_len)).collect());
        }
        if !indices.eq(0..layout.data_frames()) {
            restore(&layout, &self.order, &mut payloads);
        }
        payloads.truncate(layout.data_len);
        if data_hash(&payloads) == self.descriptor.hash {
            vec![Piece::Verified(payloads)]
        } else {
            // Some frame passed its checks wrongly, and nothing tells which.
            vec![Piece::Lost(layout.data_len as u64)]
        }
    }

    fn salvage(&self, mut frames: Vec<(usize, &[u8])>) -> Vec<Piece> {
        let layout = self.descriptor.layout;
        frames.retain(|&(index, _)| index < layout.data_frames());
        frames.sort_unstable_by_key(|&(index, _)| index);
        let (mut pieces, mut end) = (Vec::new(), 0);
        for run in frames.chunk_by(|a, b| a.0 + 1 == b.0) {
            let start = run[0].0 * layout.payload_len;
            let mut bytes = run.iter().map(|&(_, payload)| payload).collect::<Vec<_>>().concat();
            bytes.truncate(layout.data_len - start);
            pieces.push(Piece::Lost((start - end) as u64));
            end = start + bytes.len();
            pieces.push(Piece::Salvaged(bytes));
        }
        pieces.push(Piece::Lost((layout.data_len - end) as u64));
        pieces
    }
}
