//! What a repair from a sidecar found.

use std::ops::Range;

use stream_reader::loss::{add_range, describe_ranges};

use super::transfer::Transfer;

/// What became of each part of the data. The data of a folder is its files back to back.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Report {
    pub(super) data_len: u64,
    pub(super) segments: u64,
    pub(super) is_changed: bool,
    pub(super) has_converted_line_ends: bool,
    pub(super) has_bit_slips: bool,
    pub(super) has_damaged_sidecar: bool,
    pub(super) most_parity_used: f64,
    pub(super) lost: Vec<Range<u64>>,
    pub(super) damaged: Vec<Range<u64>>,
    pub(super) unreadable_len: u64,
    pub(super) sufficient_overhead: Option<f64>,
    pub(super) files: Vec<FileReport>,
    pub(super) extra: Vec<Vec<u8>>,
    pub(super) skipped: Vec<Vec<u8>>,
}

/// What the copy has under the name of a file or a folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Condition {
    /// The right bytes. Other permissions or times are no damage.
    Intact,
    /// Other bytes, which can be repaired.
    Damaged,
    /// Nothing, but it can be restored.
    Missing,
    /// Nothing or other bytes, while the right ones have another name.
    Renamed,
    /// Nothing or other bytes, and some of the right ones are beyond repair.
    Lost,
}

/// A file or a folder that is not intact.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileReport {
    pub(super) name: Vec<u8>,
    pub(super) condition: Condition,
    pub(super) found_as: Option<Vec<u8>>,
    pub(super) lost: Vec<Range<u64>>,
}

impl FileReport {
    /// As in its [`Entry`](super::Entry).
    pub fn name(&self) -> &[u8] {
        &self.name
    }

    /// What is wrong with it.
    pub fn condition(&self) -> Condition {
        self.condition
    }

    /// The name that it has in the copy, if it was renamed.
    pub fn found_as(&self) -> Option<&[u8]> {
        self.found_as.as_deref()
    }

    /// The offsets of its lost bytes.
    pub fn lost(&self) -> &[Range<u64>] {
        &self.lost
    }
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

    /// The share of the parity that was still unused where the damage was worst: 1 for an intact copy, and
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

    /// The offsets of the blocks that the copy did not have intact, lost or not. Empty in version 1.
    pub fn damaged(&self) -> &[Range<u64>] {
        &self.damaged
    }

    /// Whether the sidecar is as it was written. Version 1 shows only damage to its frames.
    pub fn is_sidecar_intact(&self) -> bool {
        !self.has_damaged_sidecar
    }

    /// The bytes of the copy that lie in bad sectors, and counted as holes.
    pub fn unreadable_len(&self) -> u64 {
        self.unreadable_len
    }

    /// After a loss in version 2: an estimate of the overhead that would have borne this damage, if any.
    pub fn sufficient_overhead(&self) -> Option<f64> {
        self.sufficient_overhead
    }

    /// What is not intact in a folder, in the order of the names.
    pub fn files(&self) -> &[FileReport] {
        &self.files
    }

    /// The names in the copy of a folder that the sidecar does not know. They are no damage.
    pub fn extra(&self) -> &[Vec<u8>] {
        &self.extra
    }

    /// The links and special files in that copy.
    pub fn skipped(&self) -> &[Vec<u8>] {
        &self.skipped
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
        match self.files.iter().filter(|file| file.condition == Condition::Lost).count() {
            0 => describe_ranges(&self.lost).unwrap_or_default(),
            1 => "one file has lost bytes".into(),
            count => format!("{count} files have lost bytes"),
        }
    }
}
