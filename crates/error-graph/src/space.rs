//! Words as numbers. A word's number is its place in lexicographic order.

use std::ops::Range;

use codes_core::{Error, ParameterError, Symbols, check};

pub const MAX_WORDS: usize = 1 << 22;
pub const MAX_ALPHABET: u64 = 256;
/// The most cells in a word, reached by bits.
pub const MAX_LEN: usize = MAX_WORDS.ilog2() as usize;

/// All words of `len` cells with `q` levels each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Space {
    pub len: usize,
    pub q: usize,
}

pub fn check_alphabet(q: u64) -> Result<usize, ParameterError> {
    check::range("q", q, 2..=MAX_ALPHABET).map(|()| q as usize)
}

impl Space {
    pub fn new(len: usize, q: u64) -> Result<Self, Error> {
        let q = check_alphabet(q)?;
        let most = MAX_WORDS.ilog(q) as usize;
        check::size("n", len, 1..=most).map_err(|error| match len {
            0 => error,
            _ => error.given(format_args!("q = {q}")).with_hint(format_args!(
                "the limit is {} words of n cells, data and check together",
                MAX_WORDS
            )),
        })?;
        Ok(Self { len, q })
    }

    pub fn size(self) -> usize {
        self.q.pow(self.len as u32)
    }

    /// What one level more at `position` adds to a word's number.
    pub fn stride(self, position: usize) -> usize {
        self.q.pow((self.len - 1 - position) as u32)
    }

    /// The levels of a word, and zeros after them.
    pub fn levels(self, number: usize) -> [u8; MAX_LEN] {
        let (mut levels, mut rest, q) = ([0; MAX_LEN], number as u32, self.q as u32);
        for level in levels[..self.len].iter_mut().rev() {
            (*level, rest) = ((rest % q) as u8, rest / q);
        }
        levels
    }

    pub fn word(self, number: usize) -> Vec<u8> {
        self.levels(number)[..self.len].to_vec()
    }

    /// The number of the first `len` symbols of `word`, which are known to be levels.
    pub fn number<S: Symbols + ?Sized>(self, word: &S) -> usize {
        (0..self.len).fold(0, |number, position| number * self.q + word.symbol(position) as usize)
    }

    /// The number of a word that the user gave as the parameter `name`.
    pub fn checked_number<S: Symbols + ?Sized>(
        self,
        name: &'static str,
        word: &S,
    ) -> Result<usize, Error> {
        if word.symbol_count() == self.len && word.first_outside(self.q as u64).is_none() {
            return Ok(self.number(word));
        }
        let shown = word.part(0..word.symbol_count().min(2 * MAX_LEN)).to_symbols();
        let rule = format!("it needs {} cells, with levels below {}", self.len, self.q);
        Err(ParameterError::invalid(name, format_args!("{shown:?}"), rule).into())
    }
}

/// How words divide into data cells, which come first, and check cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Layout {
    pub words: Space,
    pub data: Space,
    pub checks: Space,
}

impl Layout {
    pub fn new(words: Space, message_len: usize) -> Result<Self, Error> {
        check::size("n", words.len, 2..=usize::MAX)?;
        check::size("m", message_len, 1..=words.len - 1).map_err(|error| {
            error
                .given(format_args!("n = {}", words.len))
                .with_hint("a word needs data and a check")
        })?;
        let part = |len| Space { len, ..words };
        Ok(Self { words, data: part(message_len), checks: part(words.len - message_len) })
    }

    /// The words that start with `data`: the paper's equal data nodes.
    pub fn group(self, data: usize) -> Range<usize> {
        let size = self.checks.size();
        data * size..(data + 1) * size
    }
}
