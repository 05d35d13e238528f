//! The strands of a pool that is to be sequenced.

use std::fmt;

use codes_core::ParameterError;

use crate::Error;
use crate::bases::{UNKNOWN, from_letter};

const BASES_IN_WORD: u64 = 32;

/// Strands for [`Sequencer::reads_of`](crate::Sequencer::reads_of), at two bits a base. Input of
/// unknown size can be gathered here, since it is refused at the limits.
#[derive(Clone, Default)]
pub struct Strands {
    words: Vec<u64>,
    /// For each strand, the bases up to its end.
    ends: Vec<u64>,
}

impl Strands {
    /// The most strands: as many as a pool can have.
    pub const MAX_COUNT: usize = 1 << 24;
    /// The most bases in all. The largest pool fits, with the longest strands and primers.
    pub const MAX_BASES: u64 = 1 << 33;

    /// No strands.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of strands.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// Adds a strand.
    ///
    /// # Errors
    ///
    /// If it has other letters than A, C, G and T, beyond [`Self::MAX_COUNT`] or
    /// [`Self::MAX_BASES`], or if there is no memory for it.
    pub fn push(&mut self, letters: &[u8]) -> Result<(), Error> {
        let (number, start) = (self.len() + 1, self.ends.last().copied().unwrap_or(0));
        check_letters(letters, number)?;
        let end = start + letters.len() as u64;
        let refuse = |why| {
            let (count, bases) = (Self::MAX_COUNT, Self::MAX_BASES);
            let rule = format!("{why}; a pool has at most {count} strands and {bases} bases");
            Err(ParameterError::invalid("strand", number, rule).into())
        };
        if number > Self::MAX_COUNT || end > Self::MAX_BASES {
            return refuse("the pool is too large");
        }
        let words = end.div_ceil(BASES_IN_WORD) as usize;
        if self.words.try_reserve(words - self.words.len()).and(self.ends.try_reserve(1)).is_err() {
            return refuse("the memory is full");
        }
        self.words.resize(words, 0);
        for (at, &letter) in (start..).zip(letters) {
            let (word, shift) = place(at);
            self.words[word] |= u64::from(from_letter(letter)) << shift;
        }
        self.ends.push(end);
        Ok(())
    }

    pub(crate) fn bases(&self, index: usize) -> Vec<u8> {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        let base = |(word, shift): (usize, u64)| (self.words[word] >> shift & 3) as u8;
        (start..self.ends[index]).map(place).map(base).collect()
    }
}

/// The word that holds base `at`, and the bits below it there.
fn place(at: u64) -> (usize, u64) {
    ((at / BASES_IN_WORD) as usize, 2 * (at % BASES_IN_WORD))
}

/// Refuses the strand with this `number`, from 1, unless all its letters are bases.
pub(crate) fn check_letters(letters: &[u8], number: usize) -> Result<(), Error> {
    if letters.iter().any(|&letter| from_letter(letter) == UNKNOWN) {
        let rule = "it has other letters than A, C, G and T";
        return Err(ParameterError::invalid("strand", number, rule).into());
    }
    Ok(())
}

impl fmt::Debug for Strands {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Strands").field("len", &self.len()).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Sequencer;

    #[test]
    fn gathered_strands_give_the_reads_of_a_slice() {
        let given: Vec<String> = (0..70).map(|len| "ACgTUGa".repeat(10)[..len].into()).collect();
        let mut strands = Strands::new();
        given.iter().for_each(|strand| strands.push(strand.as_bytes()).unwrap());
        assert!(strands.push(b"ACGN").unwrap_err().to_string().contains("71"));
        let sequencer = Sequencer::new();
        assert!(sequencer.reads_of(&strands).unwrap().eq(sequencer.reads(&given).unwrap()));
    }

    #[test]
    fn an_endless_pool_is_refused_at_each_limit() {
        let mut strands = Strands::new();
        let error = std::iter::repeat_with(|| strands.push(b"A")).find_map(Result::err).unwrap();
        assert!(strands.len() == Strands::MAX_COUNT && error.to_string().contains("16777216"));
        let mut full = Strands { words: Vec::new(), ends: vec![Strands::MAX_BASES] };
        assert!(full.push(b"A").unwrap_err().to_string().contains("too large"));
    }
}
