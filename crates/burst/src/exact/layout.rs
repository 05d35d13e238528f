//! Message bits in a row whose syndrome is 0.

use alloc::vec::Vec;
use core::ops::Range;

use codes_core::bits::Buffer;
use codes_core::{Error, WordError};

use crate::kernel::WIDTH;
use crate::swap::deficit;
use crate::word::Word;

/// Counting from 1, the places 1, 2, 4, … below the modulus set the moment. The place of the modulus
/// itself weighs nothing, and sets the parity of a shifted VT row. A VT row ends before it.
#[derive(Clone, Debug)]
pub(super) struct Layout {
    len: usize,
    modulus: usize,
    check_count: u32,
    /// The message positions in the first machine word, where checks crowd: for each stretch, its
    /// mask and the checks before it.
    head: Vec<(usize, u32)>,
    head_count: usize,
    /// The other message positions.
    body: Vec<Range<usize>>,
}

impl Layout {
    pub(super) fn new(len: usize, modulus: usize) -> Self {
        let check_count = modulus.next_power_of_two().ilog2();
        let (mut head, mut head_count, mut body) = (Vec::new(), 0, Vec::new());
        let after_checks = (1..check_count).map(|bit| 1 << bit..(2 << bit).min(modulus) - 1);
        for Range { start, end } in after_checks.chain(core::iter::once(modulus..len)) {
            let low = start..end.min(WIDTH);
            if !low.is_empty() {
                head.push((
                    usize::MAX >> (WIDTH - low.len()) << start,
                    (start - head_count) as u32,
                ));
                head_count += low.len();
            }
            body.extend(Some(start.max(WIDTH)..end).filter(|high| !high.is_empty()));
        }
        Self { len, modulus, check_count, head, head_count, body }
    }

    pub(super) fn message_len(&self) -> usize {
        self.head_count + self.body.iter().map(Range::len).sum::<usize>()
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
        let first = message.read(from);
        out.words_mut()[start / WIDTH] =
            self.head.iter().map(|&(mask, checks)| first << checks & mask).sum();
        from += self.head_count;
        for range in &self.body {
            out.copy_from(message, from..from + range.len(), start + range.start);
            from += range.len();
        }
        let moment = Word { buffer: out, start, len: self.len }.moment()?;
        let deficit = deficit(0, moment.value(), self.modulus as u64);
        let mut odd = moment.weight() % 2 == 1;
        for bit in 0..self.check_count {
            let check = deficit >> bit & 1 == 1;
            out.set(start + (1 << bit) - 1, check);
            odd ^= check;
        }
        if self.modulus <= self.len {
            out.set(start + self.modulus - 1, odd);
        }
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
        let check = |bit: u32| usize::from(row.buffer.get(row.start + (1 << bit) - 1)) << bit;
        if (0..self.check_count).map(check).sum::<usize>() >= self.modulus {
            return Err(WordError::NOT_A_CODEWORD.into());
        }
        let first = row.read(0);
        let head = self.head.iter().map(|&(mask, checks)| (first & mask) >> checks).sum();
        out.write(to, self.head_count, head);
        to += self.head_count;
        for range in &self.body {
            out.copy_from(row.buffer, row.start + range.start..row.start + range.end, to);
            to += range.len();
        }
        Ok(to)
    }
}
