//! What all stages work on.

use codes_core::progress::{Cancelled, Progress};

use super::advice::Leftover;
use super::backlog::{Backlog, Owner};
use super::choice::{Needs, Wanted};
use super::codes::Code;
use super::policy::Input;
use super::positions;
use super::rows::{Attempt, Edits, Evidence, Rows};
use super::tuning::errors;
use crate::format::{Beam, Decoded, Shape};
use crate::reads::{Batch, Counts};

/// All that a decoding knows.
#[derive(Clone, Debug, Default)]
pub struct State {
    pub backlog: Backlog,
    pub codes: Vec<Code>,
    pub rows: Rows,
    pub counts: Counts,
    pub left: Leftover,
}

impl State {
    pub fn take_in(&mut self, batch: Batch) {
        self.counts.add(batch.counts);
        self.backlog.append(batch.reads);
    }
}

/// The codes and the rows, while stages add to them.
pub struct Work<'a> {
    pub codes: &'a mut Vec<Code>,
    pub rows: &'a mut Rows,
    pub wanted: &'a Wanted,
    pub input: Input,
    pub progress: Progress<'a>,
}

impl Work<'_> {
    pub fn add_code(&mut self, code: Code) {
        self.rows.of(code.inner.shape);
        self.codes.push(code);
    }

    /// Those of the codes.
    pub fn shapes(&self) -> Vec<Shape> {
        self.codes.iter().map(|code| code.inner.shape).collect()
    }

    /// Whether the edits of a strand of code `number` are still to be counted.
    pub fn wants_edits(&self, number: u8) -> bool {
        self.rows
            .get(&self.codes[usize::from(number)].inner.shape)
            .is_none_or(|rows| !rows.edits.are_enough())
    }

    pub fn count_edits(&mut self, number: u8, edits: Edits) {
        let rows = self.rows.of(self.codes[usize::from(number)].inner.shape);
        rows.edits = rows.edits.plus(edits);
    }

    /// Counts the errors at each base of `word` in its `reads`, if that is asked for and they are needed.
    pub fn locate_errors(&mut self, number: u8, word: &[u8], reads: impl Iterator<Item = Vec<u8>>) {
        let rows = self.rows.of(self.codes[usize::from(number)].inner.shape);
        let reads = reads.take(Beam::FIRST_READS);
        if self.wanted.qc
            && rows.positions.get(word.len() / 2).is_none_or(|it| it.reads < errors::LOCATED_READS)
        {
            reads.for_each(|read| positions::count(&mut rows.positions, word, &read));
        }
    }

    /// Files a strand that so many further `reads` showed. Returns its block, and whether its row is new.
    pub fn file(&mut self, number: u8, found: &Decoded, reads: usize) -> (Owner, bool) {
        let rows = self.rows.of(self.codes[usize::from(number)].inner.shape);
        let (id, is_new) =
            rows.add(&found.message, Evidence { odds: found.odds as f32, reads: reads as u32 });
        ((number, id), is_new)
    }

    /// Whether `owner` is a real block, and no error.
    pub fn is_real(&self, (number, id): Owner) -> bool {
        self.rows
            .get(&self.codes[usize::from(number)].inner.shape)
            .is_some_and(|rows| rows.owner(id).is_some())
    }

    /// Lets the codes learn from what was filed.
    pub fn learn(&mut self) {
        self.codes.iter_mut().for_each(|code| code.learn(self.rows.of(code.inner.shape)));
    }

    /// Tries the outer code, and says what is still needed then.
    pub fn restore(&mut self, attempt: Attempt) -> Result<Needs, Cancelled> {
        self.rows.restore(attempt, self.progress)?;
        Ok(self.needs())
    }

    pub fn needs(&self) -> Needs {
        self.wanted.needs(self.rows)
    }

    /// Both orientations of each code that `needs` has a use for.
    pub fn starts(&self, needs: &Needs) -> Vec<(u8, bool)> {
        let needed =
            (0..).zip(&*self.codes).filter(|(_, code)| needs.shapes.contains(&code.inner.shape));
        needed.flat_map(|(number, _)| [(number, false), (number, true)]).collect()
    }
}
