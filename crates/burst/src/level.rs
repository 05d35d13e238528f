//! The checks of Construction 2 for one burst length. The first row has short runs and a VT check,
//! which places the burst closely enough for shifted VT checks on the other rows.

use alloc::vec::Vec;

use codes_core::{Error, Repair, SyndromeCode};
use vt_family::Vt;

use crate::ShiftedVt;
use crate::rows::{Restored, Rows, row_len};
use crate::word::Word;

/// The first column in which another row can be hit, given the repair of the first row. That names
/// the start of a run, and a burst can begin in the column before it.
pub(crate) fn window_start(first_row: Repair) -> usize {
    first_row.position().unwrap_or(0).saturating_sub(1)
}

#[derive(Clone, Debug)]
pub(crate) struct Level {
    len: usize,
    first: Vt,
    pub(crate) others: Vec<ShiftedVt>,
}

impl Level {
    /// For words of `len` bits whose first row has runs of at most `max_run`.
    pub(crate) fn new(len: usize, b: usize, max_run: usize) -> Result<Self, Error> {
        let other = |row| {
            let len = row_len(len, b, row);
            ShiftedVt::new(len, len.min(max_run + 1))
        };
        let others = (1..b).map(other).collect::<Result<_, _>>()?;
        Ok(Self { len, first: Vt::new(row_len(len, b, 0))?, others })
    }

    pub(crate) fn b(&self) -> usize {
        self.others.len() + 1
    }

    /// How many values the syndrome of each row can take.
    pub(crate) fn radices(&self) -> impl Iterator<Item = u64> {
        [self.first.modulus()].into_iter().chain(self.others.iter().map(ShiftedVt::syndrome_count))
    }

    pub(crate) fn append_syndromes(&self, word: Word<'_>, out: &mut Vec<u64>) -> Result<(), Error> {
        let rows = Rows::of(word, self.b());
        out.push(self.first.syndrome(rows.row(0).bits())?);
        for (code, row) in self.others.iter().zip(1..) {
            out.push(code.syndrome_of(rows.row(row).bits())?);
        }
        Ok(())
    }

    /// The rows that have these syndromes, from a word that is whole, or b bits short or long.
    pub(crate) fn restore(
        &self,
        received: Word<'_>,
        syndrome: impl Fn(usize) -> u64,
    ) -> Result<Restored, Error> {
        let (damaged, mut out) = (Rows::of(received, self.b()), Restored::new(self.len, self.b()));
        let repair =
            self.first.restore_into(damaged.row(0).bits(), &syndrome(0), out.rows.row_mut(0))?;
        out.note_error(&damaged, 0, repair.position().unwrap_or(0));
        for (code, row) in self.others.iter().zip(1..) {
            let splice = code.locate(damaged.row(row), syndrome(row), window_start(repair))?;
            out.rows.splice_row(row, &damaged, splice);
            out.note_error(&damaged, row, splice.at);
        }
        Ok(out)
    }
}
