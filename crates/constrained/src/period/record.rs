//! The record of a periodic window: Algorithm 2 of Kobovich et al.

use super::PeriodConstraint;
use crate::replace::{Flaw, Pattern, Rule, read_digits, write_digits};

/// A record holds one period of the window, a 1 and zeros (p symbols in all), the window's position
/// counting from 0, and a 0.
#[derive(Clone, Debug)]
pub(super) struct ShortPeriods {
    pub(super) constraint: PeriodConstraint,
    pub(super) p: usize,
    pub(super) q: u64,
}

impl Rule for ShortPeriods {
    const FRESH: u8 = 1;
    const STATEMENT: &'static str = "a window has a period below p";

    fn alphabet(&self) -> u64 {
        self.q
    }

    fn patterns(&self) -> &[Pattern] {
        self.constraint.patterns()
    }

    fn record_len(&self) -> usize {
        self.constraint.window()
    }

    fn write_record(&self, flaw: Flaw, removed: &[u8], record: &mut [u8]) {
        let repeats = |&period: &usize| removed[period..] == removed[..removed.len() - period];
        let period = (1..self.p - 1).find(repeats).unwrap_or(self.p - 1);
        record.fill(0);
        record[..period].copy_from_slice(&removed[..period]);
        record[period] = 1;
        write_digits(flaw.start, self.q, &mut record[self.p..removed.len() - 1]);
    }

    fn read_record(
        &self,
        record: &[u8],
        _: impl Fn(usize) -> Option<u8>,
        removed: &mut [u8],
    ) -> Option<Flaw> {
        let period = record[..self.p].iter().rposition(|&symbol| symbol != 0)?;
        let kernel = (period > 0).then_some(&record[..period])?;
        removed.iter_mut().zip(kernel.iter().cycle()).for_each(|(out, &symbol)| *out = symbol);
        let start = read_digits(&record[self.p..record.len() - 1], self.q)?;
        Some(Flaw { start, stride: 1 })
    }
}
