//! What a repair from a sidecar found.

use std::ops::Range;

use stream_reader::loss::{add_range, describe_ranges};

use super::transfer::Transfer;

/// What became of each part of the data.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Report {
    data_len: u64,
    segments: u64,
    is_changed: bool,
    has_converted_line_ends: bool,
    has_bit_slips: bool,
    most_parity_used: f64,
    lost: Vec<Range<u64>>,
}

impl Report {
    /// The bytes of data, lost ones included.
    pub fn data_len(&self) -> u64 {
        self.data_len
    }

    /// The segments of the data.
    pub fn segments(&self) -> u64 {
        self.segments
    }

    /// Whether the copy is the data, byte for byte.
    pub fn is_intact(&self) -> bool {
        !self.is_changed && self.lost.is_empty()
    }

    /// Whether a transfer in text mode was undone.
    pub fn has_converted_line_ends(&self) -> bool {
        self.has_converted_line_ends
    }

    /// Whether the copy had lost or gained single bits.
    pub fn has_bit_slips(&self) -> bool {
        self.has_bit_slips
    }

    /// The share of the parity that was still unused in the worst segment: 1 for an intact copy, and
    /// 0 if data is lost.
    pub fn margin(&self) -> f64 {
        if self.lost.is_empty() { 1.0 - self.most_parity_used } else { 0.0 }
    }

    /// The offsets of the lost data, in order. No two ranges touch.
    pub fn lost(&self) -> &[Range<u64>] {
        &self.lost
    }

    /// Whether there is data, and all of it is lost.
    pub fn is_all_lost(&self) -> bool {
        self.lost.first() == Some(&(0..self.data_len))
    }

    /// Adds a segment that was repaired, and that ends at `end` in the copy.
    pub(super) fn add(&mut self, repaired: &insdel_sketch::Repaired, transfer: Transfer, end: u64) {
        self.segments += 1;
        self.data_len += repaired.data().len() as u64;
        self.is_changed |= !repaired.is_intact() || transfer != Transfer::Bytes;
        self.is_changed |= end != self.data_len;
        self.has_converted_line_ends |= transfer.is_text();
        self.has_bit_slips |= transfer == Transfer::Bits;
        self.most_parity_used = self.most_parity_used.max(1.0 - repaired.margin());
    }

    pub(super) fn add_loss(&mut self, len: u64) {
        add_range(&mut self.lost, self.data_len..self.data_len + len);
        self.segments += 1;
        self.data_len += len;
    }

    pub(super) fn set_copy_len(&mut self, len: u64) {
        self.is_changed |= len != self.data_len;
    }

    pub(super) fn describe_loss(&self) -> String {
        describe_ranges(&self.lost).unwrap_or_default()
    }
}
