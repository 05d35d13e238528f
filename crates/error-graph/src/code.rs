//! A check function as a code.

use std::fmt;

use codes_core::{
    Code, Error, ErrorModel, MessageError, ParameterError, Repair, Symbols, WordError, check,
};

use crate::space::{Layout, Space};

/// In the table of checks: this data is no word of the outer code.
const ABSENT: u32 = u32::MAX;

/// A systematic code that detects errors and corrects none: the data, then its check from a table.
///
/// A check is one integer, whose digits in base q fill the check cells, the highest first. A code
/// on top of an outer code takes only that code's words as messages, and can be joined to it by
/// [`Chain`](crate::Chain).
#[derive(Clone, PartialEq, Eq)]
pub struct CheckCode {
    pub(crate) layout: Layout,
    /// By the number of the data.
    table: Vec<u32>,
}

impl CheckCode {
    /// The code of `n` cells with `q` levels whose first `m` cells hold data, with any function
    /// from the data to its check.
    ///
    /// # Errors
    ///
    /// If `m` is not from 1 to `n` - 1, a check does not fit its cells, or beyond
    /// [`MAX_WORDS`](crate::ErrorGraph::MAX_WORDS) or
    /// [`MAX_ALPHABET`](crate::ErrorGraph::MAX_ALPHABET).
    pub fn new(
        n: usize,
        m: usize,
        q: u64,
        mut check: impl FnMut(&[u8]) -> u32,
    ) -> Result<Self, Error> {
        let data = Layout::new(Space::new(n, q)?, m)?.data;
        let checks: Vec<_> = (0..data.size()).map(|word| check(&data.levels(word)[..m])).collect();
        Self::from_checks(n, m, q, &checks)
    }

    /// The same from a table of `checks`, by data word in lexicographic order.
    ///
    /// # Errors
    ///
    /// As for [`Self::new`], or if there are not `q` to the power `m` checks.
    pub fn from_checks(n: usize, m: usize, q: u64, checks: &[u32]) -> Result<Self, Error> {
        let layout = Layout::new(Space::new(n, q)?, m)?;
        check::size("checks", checks.len(), layout.data.size()..=layout.data.size())?;
        for (data, &value) in checks.iter().enumerate() {
            check::size("check", value as usize, 0..=layout.checks.size() - 1).map_err(
                |error| error.given(format_args!("the data {:?}", layout.data.word(data))),
            )?;
        }
        Ok(Self { layout, table: checks.to_vec() })
    }

    /// The same from its `codewords`, which need not cover all data.
    ///
    /// # Errors
    ///
    /// As for [`Self::new`], or if there is no codeword, one does not suit `n` and `q`, or two have
    /// the same data.
    pub fn from_codewords(
        n: usize,
        m: usize,
        q: u64,
        codewords: impl IntoIterator<Item = impl AsRef<[u8]>>,
    ) -> Result<Self, Error> {
        let mut code = Self::from_numbers(Layout::new(Space::new(n, q)?, m)?, &[]);
        for word in codewords {
            let number = code.layout.words.checked_number("codeword", word.as_ref())?;
            if code.set(number as u32) != ABSENT {
                let (word, rule) = (word.as_ref(), "an earlier one has the same data");
                return Err(ParameterError::invalid("codeword", format!("{word:?}"), rule).into());
            }
        }
        check::size("codewords", code.checks().count(), 1..=usize::MAX)?;
        Ok(code)
    }

    pub(crate) fn from_numbers(layout: Layout, codewords: &[u32]) -> Self {
        let table = vec![ABSENT; layout.data.size()];
        let mut code = Self { layout, table };
        for &word in codewords {
            code.set(word);
        }
        code
    }

    /// Makes `word` a codeword, and returns the check that its data had.
    fn set(&mut self, word: u32) -> u32 {
        let choices = self.layout.checks.size() as u32;
        std::mem::replace(&mut self.table[(word / choices) as usize], word % choices)
    }

    /// The check of each message, in lexicographic order.
    pub fn checks(&self) -> impl Iterator<Item = u32> {
        self.table.iter().copied().filter(|&check| check != ABSENT)
    }

    /// The codewords, in the same order.
    pub fn codewords(&self) -> impl Iterator<Item = Vec<u8>> {
        self.numbers().map(|number| self.layout.words.word(number as usize))
    }

    pub(crate) fn numbers(&self) -> impl Iterator<Item = u32> {
        let choices = self.layout.checks.size() as u32;
        let present = (0..).zip(&self.table).filter(|(_, check)| **check != ABSENT);
        present.map(move |(data, check)| data * choices + check)
    }
}

impl Code for CheckCode {
    type Message = [u8];
    type Word = [u8];

    fn message_len(&self) -> usize {
        self.layout.data.len
    }

    fn codeword_len(&self) -> usize {
        self.layout.words.len
    }

    fn message_alphabet(&self) -> u64 {
        self.layout.words.q as u64
    }

    fn codeword_alphabet(&self) -> u64 {
        self.layout.words.q as u64
    }

    fn corrects(&self) -> ErrorModel {
        ErrorModel::NONE
    }

    fn encode_into(&self, message: &[u8], out: &mut [u8]) -> Result<(), Error> {
        check::encode_args(self, message, out)?;
        let Layout { data, words, .. } = self.layout;
        let mut check = self.table[data.number(message)];
        if check == ABSENT {
            let reason = "it is no word of the outer code";
            return Err(MessageError::NoCodeword { reason }.into());
        }
        out.write_at(0, message);
        for position in (data.len..words.len).rev() {
            out.set_symbol(position, (check % words.q as u32).into());
            check /= words.q as u32;
        }
        Ok(())
    }

    fn decode_into(&self, received: &[u8], out: &mut [u8]) -> Result<Repair, Error> {
        check::decode_args(self, received, 0, out)?;
        let Layout { data, checks, words } = self.layout;
        let expected = self.table[data.number(received)];
        if expected == ABSENT {
            return Err(WordError::Unexplained { reason: "it is no word of the outer code" }.into());
        }
        let actual = checks.number(received.part(data.len..words.len)) as u64;
        if actual != expected.into() {
            return Err(
                WordError::Check { check: "check", expected: expected.into(), actual }.into()
            );
        }
        out.write_at(0, received.part(0..data.len));
        Ok(Repair::CLEAN)
    }
}

impl fmt::Debug for CheckCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Layout { words, data, .. } = self.layout;
        let mut fields = f.debug_struct("CheckCode");
        fields.field("n", &words.len).field("m", &data.len).field("q", &words.q);
        fields.finish_non_exhaustive()
    }
}
