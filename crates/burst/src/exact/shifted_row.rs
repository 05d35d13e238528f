//! Message bits in a row whose shifted VT syndrome is 0.

use alloc::vec::Vec;
use core::ops::Range;

use codes_core::bits::Buffer;
use codes_core::{Error, SyndromeCode, WordError};

use crate::ShiftedVt;
use crate::word::Word;

/// Counting from 1, the places 1, 2, 4, … below P set the moment, and place P sets the parity. It
/// weighs nothing modulo P.
#[derive(Clone, Debug)]
pub(super) struct ShiftedRow {
    window: usize,
    check_count: u32,
    /// The positions of the message bits.
    data: Vec<Range<usize>>,
}

impl ShiftedRow {
    pub(super) fn new(code: &ShiftedVt) -> Self {
        let window = code.window();
        let check_count = window.next_power_of_two().ilog2();
        let after_checks = (1..check_count).map(|bit| 1 << bit..(2 << bit).min(window) - 1);
        let data = after_checks.chain(core::iter::once(window..code.word_len())).collect();
        Self { window, check_count, data }
    }

    pub(super) fn message_len(&self) -> usize {
        self.data.iter().map(Range::len).sum()
    }

    /// Fills the row at `start` of `out`, which is zero, from the bits at `from` of `message`.
    /// Returns where the next row's bits begin.
    #[inline]
    pub(super) fn encode(
        &self,
        message: &Buffer,
        mut from: usize,
        (out, start): (&mut Buffer, usize),
    ) -> Result<usize, Error> {
        for range in &self.data {
            out.copy_from(message, from..from + range.len(), start + range.start);
            from += range.len();
        }
        let len = self.data.last().map_or(0, |range| range.end);
        let moment = Word { buffer: out, start, len }.moment()?;
        let deficit = crate::swap::deficit(0, moment.value(), self.window as u64);
        let mut odd = moment.weight() % 2 == 1;
        for bit in 0..self.check_count {
            let check = deficit >> bit & 1 == 1;
            out.set(start + (1 << bit) - 1, check);
            odd ^= check;
        }
        out.set(start + self.window - 1, odd);
        Ok(from)
    }

    /// The reverse, for a row whose syndrome is 0.
    #[inline]
    pub(super) fn decode(
        &self,
        row: Word<'_>,
        out: &mut Buffer,
        mut to: usize,
    ) -> Result<usize, Error> {
        let checks = (0..self.check_count).map(|bit| (row.read((1 << bit) - 1) & 1) << bit);
        if checks.sum::<usize>() >= self.window {
            return Err(WordError::NOT_A_CODEWORD.into());
        }
        for range in &self.data {
            out.copy_from(row.buffer, row.start + range.start..row.start + range.end, to);
            to += range.len();
        }
        Ok(to)
    }
}
