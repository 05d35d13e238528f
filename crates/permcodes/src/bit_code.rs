//! The perfect code on messages of bits.

use alloc::vec;
use core::fmt;

use codes_core::{BitSlice, Code, Error, ErrorModel, Repair, SyndromeCode, WordError, bits, check};
use num_bigint::BigUint;

use crate::PermDigitCode;
use crate::bounds::whole_bits;
use crate::factorial_base::Radices;

/// A permutation code that carries ⌊log₂ (n - 1)!⌋ bits and repairs one deletion or insertion. No
/// code of permutations that repairs a deletion carries more.
///
/// A message is read as an integer, its first bit the least significant. That integer is
/// Σ (aⱼ - 1)·j!, and [`PermDigitCode`] encodes the digits aⱼ. The conversion goes by divide and
/// conquer in about O(n^1.5), and takes most of the time for long words. The constructor prepares
/// its products, so build a code once and keep it.
#[derive(Clone)]
pub struct PermCode {
    inner: PermDigitCode,
    message_len: usize,
    radices: Radices,
}

impl PermCode {
    /// The longest codeword.
    pub const MAX_LEN: usize = 1 << 20;

    /// The code of class 0 with `n` symbols, for ⌊log₂ (n - 1)!⌋ bits.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] if `n` is below 3 or above [`MAX_LEN`](Self::MAX_LEN).
    pub fn new(n: usize) -> Result<Self, Error> {
        check::size("n", n, 3..=Self::MAX_LEN)?;
        let (inner, radices) = (PermDigitCode::new(n)?, Radices::new(2..n as u32));
        Ok(Self { inner, message_len: whole_bits(n), radices })
    }

    /// The shortest code of class 0 for `m` bits. Where that length could carry more, a message
    /// has the codeword that [`new`](Self::new) gives it with zeros appended.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] if `m` is 0, or the codeword would exceed [`MAX_LEN`](Self::MAX_LEN).
    pub fn for_message_len(m: usize) -> Result<Self, Error> {
        check::size("m", m, 1..=whole_bits(Self::MAX_LEN))?;
        let n = (3..Self::MAX_LEN).find(|&n| whole_bits(n) >= m).unwrap_or(Self::MAX_LEN);
        Ok(Self { message_len: m, ..Self::new(n)? })
    }

    /// The code of class `t`, the paper's T. The n classes partition all permutations.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `t` is below n.
    pub fn with_residue(self, t: u64) -> Result<Self, Error> {
        Ok(Self { inner: self.inner.with_residue(t)?, ..self })
    }

    /// The class of every codeword.
    pub fn residue(&self) -> u64 {
        self.inner.residue()
    }
}

impl Code for PermCode {
    type Message = BitSlice;
    type Word = [u32];

    fn message_len(&self) -> usize {
        self.message_len
    }

    fn codeword_len(&self) -> usize {
        self.inner.codeword_len()
    }

    fn message_alphabet(&self) -> u64 {
        2
    }

    fn codeword_alphabet(&self) -> u64 {
        self.inner.codeword_alphabet()
    }

    fn corrects(&self) -> ErrorModel {
        self.inner.corrects()
    }

    fn encode_into(&self, message: &BitSlice, out: &mut [u32]) -> Result<(), Error> {
        check::encode_args(self, message, out)?;
        let halves = bits::to_words(message).into_iter().flat_map(|w| [w as u32, (w >> 32) as u32]);
        let mut digits = vec![0; self.inner.message_len()];
        self.radices.write_digits(BigUint::new(halves.collect()), &mut digits);
        self.inner.encode_into(&digits, out)
    }

    fn decode_into(&self, received: &[u32], out: &mut BitSlice) -> Result<Repair, Error> {
        check::output(out, self.message_len)?;
        let (digits, repair) = self.inner.decode(received)?;
        let value = self.radices.value(&digits);
        if value.bits() > self.message_len as u64 {
            return Err(WordError::NOT_A_CODEWORD.into());
        }
        let mut words = value.to_u64_digits();
        words.resize(self.message_len.div_ceil(64), 0);
        bits::store_words(&words, out);
        Ok(repair)
    }
}

/// The same as for [`PermDigitCode`], which is cheaper to build.
impl SyndromeCode for PermCode {
    type Word = [u32];
    /// The class.
    type Syndrome = u64;

    fn word_len(&self) -> usize {
        self.inner.word_len()
    }

    fn word_alphabet(&self) -> u64 {
        self.inner.word_alphabet()
    }

    fn restores(&self) -> ErrorModel {
        self.inner.restores()
    }

    fn syndrome(&self, word: &[u32]) -> Result<u64, Error> {
        self.inner.syndrome(word)
    }

    fn restore_into(
        &self,
        received: &[u32],
        class: &u64,
        out: &mut [u32],
    ) -> Result<Repair, Error> {
        self.inner.restore_into(received, class, out)
    }
}

impl fmt::Debug for PermCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PermCode")
            .field("n", &self.codeword_len())
            .field("message_len", &self.message_len)
            .field("residue", &self.residue())
            .finish_non_exhaustive()
    }
}
