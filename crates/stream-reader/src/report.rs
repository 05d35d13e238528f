//! What a reader repaired, and what it could not.

use std::ops::Range;

use crate::diagnosis::{Diagnosis, Evidence};
use crate::loss::{add_range, describe_ranges};
use crate::scan::faults::LineFault;
use crate::scan::tally::Tally;

/// The broken segments that a diagnosis rests on. This bounds the memory of an endless stream.
const MAX_EVIDENCE: usize = 4096;

/// What a reader repaired, how much margin was left, and which bytes are lost.
///
/// The three kinds of edit count only those that frames repaired by themselves. Any other damage
/// shows as erased frames. In format version 2 they add an estimate of the single edits in the data.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Report {
    start: u64,
    data_len: u64,
    segments: u64,
    frames: u64,
    erased_frames: u64,
    deletions: u64,
    insertions: u64,
    substitutions: u64,
    most_parity_used: f64,
    lost: Vec<Range<u64>>,
    cut_short: bool,
    second_stream: Option<u64>,
    line_faults: Vec<LineFault>,
    /// Of the broken segments, until it becomes the diagnosis.
    evidence: Vec<Evidence>,
    diagnosis: Option<Diagnosis>,
}

impl Report {
    /// The bytes of data, lost ones included. If the stream is cut short, there may have been more.
    pub fn data_len(&self) -> u64 {
        self.data_len
    }

    /// The offset in the data of the first byte that was written. It is 0 unless a receiver that
    /// [keeps partial data](crate::Receiver::with_partial) joined the stream late.
    pub fn start(&self) -> u64 {
        self.start
    }

    /// The segments found.
    pub fn segments(&self) -> u64 {
        self.segments
    }

    /// The frames that those segments were sent in, parity included.
    pub fn frames(&self) -> u64 {
        self.frames
    }

    /// The frames that were missing or too damaged to use, and were left to the parity.
    pub fn erased_frames(&self) -> u64 {
        self.erased_frames
    }

    /// The lost bytes or bits that were put back.
    pub fn deletions(&self) -> u64 {
        self.deletions
    }

    /// The extra bytes or bits that were taken out.
    pub fn insertions(&self) -> u64 {
        self.insertions
    }

    /// The changed bytes or bits that were set right.
    pub fn substitutions(&self) -> u64 {
        self.substitutions
    }

    /// The share of the parity that was still unused in the worst segment: 1 for no erased frames,
    /// and 0 if one more would have been too many, or data is lost.
    pub fn margin(&self) -> f64 {
        if self.is_whole() { (1.0 - self.most_parity_used).max(0.0) } else { 0.0 }
    }

    /// The offsets of the lost data, in order. No two ranges touch.
    pub fn lost(&self) -> &[Range<u64>] {
        &self.lost
    }

    /// Whether the stream's end is missing or unreadable, and with it any data after [`data_len`](Self::data_len).
    pub fn is_cut_short(&self) -> bool {
        self.cut_short
    }

    /// If the input holds a real part of another stream, the byte from which to read that one. It
    /// is known only after [`Reader::finish`](crate::Reader::finish).
    pub fn second_stream(&self) -> Option<u64> {
        self.second_stream
    }

    /// What the link did to every byte of a kind, and the reader undid.
    pub fn line_faults(&self) -> &[LineFault] {
        &self.line_faults
    }

    /// What the link seems to have done to the segments that are beyond repair.
    pub fn diagnosis(&self) -> Option<&Diagnosis> {
        self.diagnosis.as_ref()
    }

    /// For a stream of which only damaged descriptors came.
    pub(crate) fn of_nothing() -> Self {
        Self { cut_short: true, ..Self::default() }
    }

    pub(crate) fn add_faults(&mut self, faults: &[LineFault]) {
        self.line_faults.extend(faults);
        self.line_faults.sort_unstable();
        self.line_faults.dedup();
    }

    pub(crate) fn add_broken_segment(&mut self, tally: Tally, evidence: Option<Box<Evidence>>) {
        self.add_segment(tally);
        let has_room = self.evidence.len() < MAX_EVIDENCE;
        self.evidence.extend(evidence.filter(|_| has_room).map(|evidence| *evidence));
    }

    /// Draws the diagnosis, once no more is to be added.
    pub(crate) fn diagnose(&mut self) {
        let evidence = std::mem::take(&mut self.evidence);
        let known_len = match evidence.last() {
            Some(last) if evidence.len() == MAX_EVIDENCE => last.data().end,
            _ => self.data_len,
        };
        self.diagnosis = Diagnosis::new(evidence, &self.lost, known_len, self.cut_short);
    }

    pub(crate) fn start_later(&mut self, len: u64) {
        self.start += len;
    }

    pub(crate) fn set_second_stream(&mut self, position: Option<u64>) {
        self.second_stream = position;
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.lost.is_empty() && !self.cut_short
    }

    pub(crate) fn add_segment(&mut self, tally: Tally) {
        let erased = tally.frames - tally.found;
        self.segments += 1;
        self.frames += tally.frames;
        self.erased_frames += erased;
        self.deletions += tally.deletions;
        self.insertions += tally.insertions;
        self.substitutions += tally.substitutions;
        self.most_parity_used = self
            .most_parity_used
            .max(erased as f64 / tally.parity_frames as f64)
            .max(tally.sketch_used);
    }

    pub(crate) fn add_data(&mut self, len: u64) {
        self.data_len += len;
    }

    pub(crate) fn add_loss(&mut self, len: u64) {
        let range = self.data_len..self.data_len + len;
        self.data_len = range.end;
        add_range(&mut self.lost, range);
    }

    pub(crate) fn set_cut_short(&mut self) {
        self.cut_short = true;
    }

    pub(crate) fn describe_loss(&self) -> String {
        let lost = describe_ranges(&self.lost);
        let end = format!(
            "it is cut short or unreadable: any data from byte {} on is lost",
            self.data_len
        );
        lost.into_iter().chain(self.cut_short.then_some(end)).collect::<Vec<_>>().join("; ")
    }
}
