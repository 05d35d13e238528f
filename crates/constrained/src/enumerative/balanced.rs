//! Words with as many ones as zeros.

use codes_core::bits::{self, Buffer};
use codes_core::{BitSlice, Error, ParameterError, WordError, check};
use num_bigint::BigUint;

use super::MAX_LEN;
use super::rank::{Rank, SMALL_BITS};
use crate::shape::{Lengths, constrained_code};

/// Encodes any bits as a word with as many ones as zeros, with the least redundancy possible:
/// about ½·log2 n + ⅓ bits, rounded up.
///
/// The message, read as a number with its most significant bit first, is the rank of the codeword
/// among the balanced words in lexicographic order. The time grows with n².
///
/// ```
/// use constrained::{Balanced, Code, format_bits, parse_bits};
///
/// let code = Balanced::new(6)?;
/// assert_eq!(format_bits(&code.encode(&parse_bits("0001")?)?), "001011");
/// # Ok::<(), constrained::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Balanced {
    inner: Ranking,
}

impl Balanced {
    /// The longest codeword.
    pub const MAX_LEN: usize = MAX_LEN;
    /// The longest message.
    pub const MAX_MESSAGE_LEN: usize = MAX_LEN - 9;

    /// The code with codewords of `n` bits, and the longest messages that they can carry.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `n` is even, and from 2 to [`Self::MAX_LEN`].
    pub fn new(n: usize) -> Result<Self, Error> {
        check::size("n", n, 2..=MAX_LEN)?;
        if n % 2 == 1 {
            let error = ParameterError::invalid("n", n, "a balanced word has an even length");
            return Err(error.with_nearest(n as u64 + 1).into());
        }
        let mut inner = Ranking::empty();
        (0..n / 2).for_each(|_| inner.lengthen());
        Ok(Self { inner })
    }

    /// The shortest code for messages of `m` bits.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `m` is from 1 to [`Self::MAX_MESSAGE_LEN`].
    pub fn for_message_len(m: usize) -> Result<Self, Error> {
        check::size("m", m, 1..=Self::MAX_MESSAGE_LEN)?;
        let mut inner = Ranking::empty();
        while inner.lengths.message < m {
            inner.lengthen();
        }
        inner.lengths.message = m;
        Ok(Self { inner })
    }
}

constrained_code!(Balanced, BitSlice);

#[derive(Clone, Debug)]
struct Ranking {
    lengths: Lengths,
    /// How many balanced words there are.
    count: BigUint,
}

impl Ranking {
    fn empty() -> Self {
        Self { lengths: Lengths { message: 0, codeword: 0 }, count: 1u32.into() }
    }

    fn lengthen(&mut self) {
        let len = self.lengths.codeword as u32 + 2;
        self.count.scale(2 * (len - 1), len / 2);
        self.lengths = Lengths { message: self.count.bits() as usize - 1, codeword: len as usize };
    }

    fn lengths(&self) -> Lengths {
        self.lengths
    }

    fn alphabet(&self) -> u64 {
        2
    }

    /// Goes along a word. `bit_at` is given each position, and how many words go on with a 0 there.
    fn walk<R: Rank>(&self, mut bit_at: impl FnMut(usize, &R) -> bool) {
        let len = self.lengths.codeword;
        let (mut words, mut zeros) = (R::from_big(&self.count), len as u32 / 2);
        let mut with_zero = words.clone();
        for position in 0..len {
            with_zero.clone_from(&words);
            with_zero.scale(zeros, (len - position) as u32);
            if bit_at(position, &with_zero) {
                words -= &with_zero;
            } else {
                core::mem::swap(&mut words, &mut with_zero);
                zeros -= 1;
            }
        }
    }

    fn unrank<R: Rank>(&self, message: &BitSlice, out: &mut BitSlice) {
        let (mut rank, mut word) = (R::from_message(message), Buffer::zeros(out.len()));
        self.walk(|position, with_zero: &R| {
            let bit = rank >= *with_zero;
            if bit {
                rank -= with_zero;
                word.set(position, true);
            }
            bit
        });
        bits::copy(word.bits(0..out.len()), out);
    }

    fn rank<R: Rank>(&self, word: &BitSlice, out: &mut BitSlice) -> Result<(), WordError> {
        let (mut rank, word) = (R::from(0), Buffer::copy_of(word, 0));
        self.walk(|position, with_zero: &R| {
            let bit = word.get(position);
            if bit {
                rank += with_zero;
            }
            bit
        });
        rank.to_message(out)
    }

    fn encode(&self, message: &BitSlice, out: &mut BitSlice) {
        match message.len() {
            ..=SMALL_BITS => self.unrank::<u128>(message, out),
            _ => self.unrank::<BigUint>(message, out),
        }
    }

    fn decode(&self, word: &BitSlice, out: &mut BitSlice) -> Result<(), WordError> {
        let (expected, actual) = (word.len() as u64 / 2, word.count_ones() as u64);
        if actual != expected {
            return Err(WordError::Check { check: "number of ones", expected, actual });
        }
        match out.len() {
            ..=SMALL_BITS => self.rank::<u128>(word, out),
            _ => self.rank::<BigUint>(word, out),
        }
    }
}
