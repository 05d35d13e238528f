//! Where a row stands in the copy, and where it goes on after an error.
//!
//! Decoding gives a row's true symbols even while it is erased. The row rejoins the copy at the place
//! that agrees best with the latest of them. A false match costs one more unit of parity in one
//! column, and a true one saves a unit in every column, so little evidence is asked for.

use std::ops::Range;

use memchr::memmem;

use super::bits::{bits_before, symbol};
use super::windows::Windows;

/// The bits that must agree at the old place, at one that is a bit or a byte from it, and at a lead.
const STAY_BITS: u32 = 9;
const SLIP_BITS: u32 = 10;
const LEAD_BITS: u32 = 24;
/// The same for any other place nearby, beside one more for each doubling of its distance. With
/// fewer, a row of a table often joins its neighbouring line.
const NEAR_BITS: u32 = 64;
/// How far that is, in bytes and in bits that make no whole byte.
const NEAR_BYTES: isize = 48;
const NEAR_SLIPS: isize = 7;
/// The same for a place anywhere else.
const FAR_BITS: u32 = 96;
/// The most bits that are compared.
const HISTORY_BITS: u32 = 120;
/// A match that fails within so many columns was false, and each one asks for more bits of the next.
const FALSE_WITHIN: usize = 2;
const BITS_PER_STRIKE: u32 = 20;
const MAX_STRIKES: u32 = 4;
/// A match that holds for so many columns becomes the place from which others are measured.
const STABLE_AFTER: usize = 8;
/// A row that stays erased is looked for nearby in its first columns, and then now and then in all
/// of its windows, by so many bytes and among so many matches.
const NEAR_COLUMNS: usize = 8;
const FAR_EVERY: usize = 32;
const NEEDLE_LEN: usize = 12;
const MAX_MATCHES: usize = 64;

/// A row whose neighbours have not moved apart was most likely overwritten, and a match elsewhere is only
/// similar data. So unless it is an early slip, that must hold for so many columns before it counts.
const PROBATION: usize = 16;
const EARLY_COLUMNS: usize = 2;

/// What is known of a damaged row's place.
#[derive(Debug)]
pub struct Leads<T> {
    /// One or more bits at which it may start, the likeliest first.
    pub starts: Vec<T>,
    /// Whether the first has been confirmed.
    pub is_found: bool,
    /// Whether the blocks before and after it both imply the first.
    pub is_unmoved: bool,
}

/// All places are the bits of the windows at which the row's first column would stand.
#[derive(Debug)]
pub(super) struct Alignment {
    pub(super) width: usize,
    pub(super) start: usize,
    stable: usize,
    leads: Leads<usize>,
    /// The bytes of the windows that were read for this row.
    span: Range<usize>,
    pub(super) is_erased: bool,
    /// The column from which it has been erased, or not.
    since: usize,
    strikes: u32,
    /// The columns that have matched at `start` while it was erased.
    matched: usize,
    /// The true symbols up to the last column in which it was erased.
    history: u128,
}

impl Alignment {
    pub(super) fn new(width: usize, leads: Leads<usize>, span: Range<usize>) -> Self {
        let (start, is_erased) = (leads.starts[0], !leads.is_found);
        Self {
            width,
            start,
            stable: start,
            leads,
            span,
            is_erased,
            since: 0,
            strikes: 0,
            matched: 0,
            history: 0,
        }
    }

    /// Takes the `truth` of a `column` in which the row is erased or wrong.
    pub(super) fn correct(&mut self, windows: &Windows, column: usize, truth: u32) {
        if !self.is_erased {
            self.erase(&windows.bytes, column);
        }
        self.history = self.history << self.width | u128::from(truth);
        let best = self.best_place(windows, column);
        self.matched = if best == Some(self.start) { self.matched + 1 } else { 0 };
        let Some(start) = best else { return };
        let is_slip = column - self.since < EARLY_COLUMNS && start.abs_diff(self.stable) <= 8;
        let is_expected =
            !self.leads.is_unmoved || [self.stable, self.leads.starts[0]].contains(&start);
        self.start = start;
        if is_expected || is_slip || self.matched >= PROBATION {
            (self.is_erased, self.since, self.matched) = (false, column + 1, 0);
        }
    }

    fn erase(&mut self, windows: &[u8], column: usize) {
        let held = column - self.since;
        for earlier in column - held.min(HISTORY_BITS as usize / self.width)..column {
            let symbol = symbol(windows, self.start + earlier * self.width, self.width);
            self.history = self.history << self.width | u128::from(symbol);
        }
        if held >= STABLE_AFTER {
            (self.stable, self.strikes) = (self.start, 0);
        } else if held < FALSE_WITHIN && self.since > 0 {
            self.strikes = MAX_STRIKES.min(self.strikes + 1);
        }
        (self.is_erased, self.since) = (true, column);
    }

    fn best_place(&self, windows: &Windows, column: usize) -> Option<usize> {
        let (done, age) = ((column + 1) * self.width, column - self.since);
        let known = HISTORY_BITS.min(done as u32);
        let (mut best, mut least) = (None, self.strikes * BITS_PER_STRIKE);
        let mut consider = |start: usize, cost: u32| {
            if windows.contains(start + done) {
                let agreeing =
                    (self.history ^ bits_before(&windows.bytes, start + done)).trailing_zeros();
                if agreeing.min(known) >= least + cost {
                    (best, least) = (Some(start), agreeing.min(known) - cost + 1);
                }
            }
        };
        consider(self.stable, STAY_BITS);
        consider(self.start, STAY_BITS);
        // A run of one byte fits anywhere in that run, and so says nothing of the place.
        if (self.history ^ self.history >> 8).trailing_zeros() >= self.width as u32 - 8 {
            return best;
        }
        for shift in [-8, 8, -1, 1] {
            consider(self.stable.saturating_add_signed(shift), SLIP_BITS);
            consider(self.start.saturating_add_signed(shift), SLIP_BITS);
        }
        self.leads.starts.iter().for_each(|&lead| consider(lead, LEAD_BITS));
        if age < NEAR_COLUMNS {
            for distance in (2..=NEAR_SLIPS).chain((2..=NEAR_BYTES).map(|bytes| 8 * bytes)) {
                for shift in [-distance, distance] {
                    consider(
                        self.stable.saturating_add_signed(shift),
                        NEAR_BITS + distance.ilog2(),
                    );
                }
            }
        }
        // A stretch that was moved may be in the window of any other row.
        if age * self.width >= FAR_BITS as usize {
            for spill in (done % 8..self.width).step_by(8) {
                let end = windows.look_up((self.history >> spill) as u64) + spill;
                consider(end.saturating_sub(done), FAR_BITS);
            }
        }
        let is_due = age % FAR_EVERY == 0 || age < FAR_EVERY && age.is_power_of_two();
        if best.is_none() && is_due && age * self.width >= 8 * NEEDLE_LEN {
            return self.search_own_windows(&windows.bytes, done);
        }
        best
    }

    /// The nearest place of the latest true bytes, if `done` bits of the row are known.
    fn search_own_windows(&self, windows: &[u8], done: usize) -> Option<usize> {
        let starts = || self.leads.starts.iter().chain([&self.stable]);
        let spills = (0..8).filter(|&spill| starts().any(|start| (start + done) % 8 == spill));
        let places = spills.flat_map(|spill| {
            let needle = (self.history >> spill).to_be_bytes();
            let matches =
                memmem::find_iter(&windows[self.span.clone()], &needle[16 - NEEDLE_LEN..]);
            let end = |at| 8 * (self.span.start + at + NEEDLE_LEN) + spill;
            matches.take(MAX_MATCHES).map(|at| end(at) - done).collect::<Vec<_>>()
        });
        places.min_by_key(|place| place.abs_diff(self.stable))
    }
}
