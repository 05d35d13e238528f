//! Where in the copy to look for a segment.

use std::ops::Range;

use crate::sidecar::SEGMENT_LEN;
use crate::sidecar::transfer::Transfer;

/// The most junk in one place of a copy that version 1 is sure to get past, in bytes.
pub const MAX_JUNK: usize = 16 << 20;

/// How far a segment may be from its expected place without a wider search.
const MARGIN: u64 = 256 << 10;
/// A segment that is in none of the likely places is looked for in samples of the copy, this far
/// around its expected place and around the end of the last segment that was found.
const SAMPLED_REACH: u64 = 256 << 20;
/// A full segment spans two samples, each of eight or more blocks of any sketch's top level.
const SAMPLE_STEP: u64 = SEGMENT_LEN as u64 / 2;
const SAMPLE_LEN: u64 = 128 << 10;

/// A window of the copy, and the likeliest start of the segment in it.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Place {
    pub(super) window: Range<u64>,
    start: u64,
}

impl Place {
    pub(super) fn start_in_window(&self) -> usize {
        (self.start - self.window.start) as usize
    }

    pub(super) fn lies_within(&self, window: &Range<u64>) -> bool {
        window.start <= self.window.start && self.window.end <= window.end
    }
}

/// What the last segment that was found says of those after it.
pub(super) struct Locator {
    pub(super) copy_len: u64,
    /// Where that segment ends in the data and in the copy.
    data_end: u64,
    copy_end: u64,
    growth: f64,
    pub(super) transfer: Transfer,
}

impl Locator {
    pub(super) fn new(copy_len: u64) -> Self {
        Self { copy_len, data_end: 0, copy_end: 0, growth: 1.0, transfer: Transfer::Bytes }
    }

    pub(super) fn note(&mut self, data_end: u64, copy_end: u64, growth: f64, transfer: Transfer) {
        *self = Self { copy_len: self.copy_len, data_end, copy_end, growth, transfer };
    }

    fn in_copy(&self, len: u64) -> u64 {
        (len as f64 * self.growth) as u64
    }

    fn place(&self, start: u64, before: u64, after: u64) -> Place {
        let start = start.min(self.copy_len);
        Place { window: start.saturating_sub(before)..self.copy_len.min(start + after), start }
    }

    fn near(&self, start: u64, len: usize) -> Place {
        self.place(start, MARGIN, self.in_copy(len as u64) + MARGIN)
    }

    /// The place of the `len` bytes from `offset` on, if nothing much happened before them.
    pub(super) fn expected(&self, offset: u64, len: usize) -> Place {
        self.near(self.copy_end + self.in_copy(offset - self.data_end), len)
    }

    /// All places to try, the cheapest first, each with the transfers to try there.
    pub(super) fn candidates(&self, offset: u64, len: usize) -> Vec<(Place, Vec<Transfer>)> {
        let mut transfers = Transfer::ALL.to_vec();
        transfers.sort_by_key(|&transfer| transfer != self.transfer);
        let (expected, segment) = (self.expected(offset, len), SEGMENT_LEN as u64);
        // A move or a loss may have put the last end too late, and junk or line ends too early.
        let wide = |start| self.place(start, segment, MAX_JUNK as u64 + 2 * segment);
        let mut candidates = vec![(expected.clone(), transfers.clone())];
        let lost = offset - self.data_end;
        // In a long run of losses the samples stand in for the wide windows, which are slow.
        let searches_wide = lost < 2 * segment;
        if lost > 0 {
            // After lost segments, the rest may have moved up to where they should be. Every further
            // loss repeats this search, so bits, which take eight times as long, get less of it.
            let moved_up = self.place(self.copy_end, 0, 2 * segment);
            transfers.retain(|&transfer| transfer != Transfer::Bits || transfer == self.transfer);
            let place = if searches_wide { wide(self.copy_end) } else { moved_up.clone() };
            candidates.extend([(place, transfers.clone()), (moved_up, vec![Transfer::Bits])]);
        }
        if searches_wide {
            candidates.push((wide(expected.start), transfers));
        }
        // Data that repeats can lead astray, while the copy has not moved at all.
        if expected.start.abs_diff(offset) > segment {
            candidates.push((self.near(offset, len), vec![self.transfer]));
        }
        // A short segment is the last, and may fall between two samples.
        if len < SEGMENT_LEN {
            let start = self.copy_len.saturating_sub(self.in_copy(len as u64));
            candidates.push((self.near(start, len), vec![self.transfer]));
        }
        candidates
    }

    /// Short stretches of the copy, the likeliest first. Each comes with the place that holds the
    /// whole segment if the stretch is a part of it.
    pub(super) fn samples(&self, offset: u64, len: usize) -> Vec<(Place, Place)> {
        let centres = [self.copy_end, self.expected(offset, len).start];
        let around = |centre: u64| {
            let Range { start, end } = self.place(centre, SAMPLED_REACH, SAMPLED_REACH).window;
            (start.next_multiple_of(SAMPLE_STEP)..end).step_by(SAMPLE_STEP as usize)
        };
        let mut starts: Vec<u64> = centres.into_iter().flat_map(around).collect();
        starts
            .sort_by_key(|&start| (centres.map(|at| at.abs_diff(start)).into_iter().min(), start));
        starts.dedup();
        let reach = self.in_copy(len as u64) + MARGIN;
        let places = |start| (self.place(start, 0, SAMPLE_LEN), self.place(start, reach, reach));
        starts.into_iter().map(places).collect()
    }
}
