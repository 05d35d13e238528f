//! A word that can be edited at a cursor and at its end, without moving what lies between.

use super::cells::{Stored, WIDTH};
use super::scan::{Flaw, Text, overread};

/// The symbols before the cursor are in `left`, at their own positions. The others are in `right`,
/// `shift` cells further on, so that a change of `shift` opens or closes a gap at the cursor.
pub(super) struct Tape<S: Stored + ?Sized> {
    /// It is made when the cursor first moves: most random words need no repair.
    left: Option<S::Cells>,
    right: S::Cells,
    cursor: usize,
    shift: usize,
    /// The largest `shift`. It grows with the word, so that moving all of it is rare.
    slack: usize,
    len: usize,
    max_len: usize,
}

impl<S: Stored + ?Sized> Tape<S> {
    pub(super) fn new(max_len: usize, span: usize) -> Self {
        let slack = (max_len / 4 + span).next_multiple_of(WIDTH);
        let right = S::cells(slack + max_len + overread(span));
        Self { left: None, right, max_len, cursor: 0, shift: 0, slack, len: 0 }
    }

    /// Starts anew with `message` and `last`, ready for [`Self::cut`].
    pub(super) fn load_message(&mut self, message: &S, last: u8) {
        (self.cursor, self.shift, self.len) = (0, 0, message.symbol_count() + 1);
        message.load(&mut self.right, 0);
        self.write_end(&[last]);
    }

    /// Starts anew with `word`, ready for [`Self::paste`].
    pub(super) fn load_word(&mut self, word: &S) {
        (self.cursor, self.shift, self.len) = (0, self.slack, word.symbol_count());
        word.load(&mut self.right, self.shift);
    }

    /// Writes the first `len` symbols, which reach the cursor, to `out` from `at` on.
    pub(super) fn store(&self, len: usize, out: &mut S, at: usize) {
        if let Some(left) = &self.left {
            out.write_at(at, S::view(left, 0..self.cursor));
        }
        let rest = S::view(&self.right, self.cursor + self.shift..len + self.shift);
        out.write_at(at + self.cursor, rest);
    }

    /// The word, of which only the part from the cursor on may be looked at.
    pub(super) fn text(&self) -> Text<'_, S> {
        Text { cells: &self.right, shift: self.shift, len: self.len }
    }

    pub(super) fn get(&self, position: usize) -> u8 {
        let mut symbol = [0];
        match &self.left {
            Some(left) if position < self.cursor => S::read(left, position, &mut symbol),
            _ => S::read(&self.right, position + self.shift, &mut symbol),
        }
        symbol[0]
    }

    /// Reads the last symbols, which lie after the cursor.
    pub(super) fn read_end(&self, out: &mut [u8]) {
        S::read(&self.right, self.shift + self.len - out.len(), out);
    }

    /// Sets the last symbols, which lie after the cursor.
    pub(super) fn write_end(&mut self, symbols: &[u8]) {
        S::write(&mut self.right, self.shift + self.len - symbols.len(), symbols);
    }

    pub(super) fn seek(&mut self, to: usize) {
        let Self { cursor, shift, max_len, .. } = *self;
        let left = self.left.get_or_insert_with(|| S::cells(max_len));
        if to > cursor {
            S::copy(&self.right, cursor + shift..to + shift, left, cursor);
        } else {
            S::copy(left, to..cursor, &mut self.right, to + shift);
        }
        self.cursor = to;
    }

    fn move_all(&mut self, shift: usize) {
        self.seek(self.len);
        self.shift = shift;
    }

    /// Takes the symbols of `flaw` out, to `removed`. As many at the end become unspecified.
    pub(super) fn cut(&mut self, flaw: Flaw, removed: &mut [u8]) {
        if self.shift + removed.len() > self.slack {
            self.move_all(0);
        }
        let piece_len = if flaw.stride == 1 { removed.len() } else { 1 };
        for (index, piece) in removed.chunks_mut(piece_len).enumerate() {
            self.seek(flaw.start + index * (flaw.stride - 1));
            S::read(&self.right, self.cursor + self.shift, piece);
            self.shift += piece_len;
        }
    }

    /// The reverse of [`Self::cut`]. As many symbols fall off the end.
    pub(super) fn paste(&mut self, flaw: Flaw, removed: &[u8]) {
        if self.shift < removed.len() {
            self.move_all(self.slack);
        }
        let piece_len = if flaw.stride == 1 { removed.len() } else { 1 };
        for (index, piece) in removed.chunks(piece_len).enumerate().rev() {
            self.seek(flaw.start + index * (flaw.stride - 1));
            self.shift -= piece_len;
            S::write(&mut self.right, self.cursor + self.shift, piece);
        }
    }
}
