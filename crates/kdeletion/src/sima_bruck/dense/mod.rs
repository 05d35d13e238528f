//! The three transforms that make a word dense (Section V).

mod bare;
mod crowded;
mod marker_free;
mod stretch;
#[cfg(test)]
mod tests;

use codes_core::prelude::*;
use codes_core::{bits, check};

use super::fields::{pack, unpack};
use super::shape::Shape;
use crate::limits;

/// Makes any message *dense*, for 3k + 3⌈log2 k⌉ + 15 bits: the first step of
/// [`SimaBruck`](crate::SimaBruck), and Lemma 4 of its paper.
///
/// The [`synchronization_vector`](crate::synchronization_vector) of a dense word never has more
/// than [`max_block_len`](Self::max_block_len) zeros in a row. Long stretches with no marker, and
/// those with too many, are cut out, compressed, and appended with a pattern of their own. The
/// first kind needs messages of over 40,000 bits. The transform corrects no errors.
///
/// ```
/// use kdeletion::{BitVec, Code, DenseTransform, synchronization_vector};
///
/// let transform = DenseTransform::for_message_len(50_000, 1)?;
/// let message = BitVec::repeat(false, 50_000);
/// let word = transform.encode(&message)?;
/// assert!(synchronization_vector(&word, 1)?.leading_zeros() <= transform.max_block_len());
/// assert_eq!(transform.decode(&word)?.0, message);
/// # Ok::<(), kdeletion::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DenseTransform {
    shape: Shape,
}

impl DenseTransform {
    /// The longest message. The time grows with the square of the length at worst.
    pub const MAX_MESSAGE_LEN: usize = 1 << 20;

    /// The transform for messages of `m` bits, and the patterns for `k` deletions.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] if `k` is not between 1 and
    /// [`SimaBruck::MAX_K`](crate::SimaBruck::MAX_K), or if `m` is 0 or beyond
    /// [`MAX_MESSAGE_LEN`](Self::MAX_MESSAGE_LEN).
    pub fn for_message_len(m: usize, k: usize) -> Result<Self, Error> {
        limits::check_k(k)?;
        check::size("m", m, 1..=Self::MAX_MESSAGE_LEN)?;
        Ok(Self { shape: Shape { message_len: m, k } })
    }

    /// The paper's L: the most bits between two patterns, or between one and an end of the word.
    pub fn max_block_len(&self) -> usize {
        self.shape.max_block_len()
    }
}

/// T.
pub(super) fn forward(shape: Shape, message: Vec<bool>) -> Vec<bool> {
    crowded::remove(shape, bare::remove(shape, message))
}

/// The message that T turns into `word`, which has the dense length.
pub(super) fn inverse(shape: Shape, word: &[bool]) -> Result<Vec<bool>, WordError> {
    crowded::put_back(shape, word.to_vec())
        .and_then(|word| bare::put_back(shape, word))
        .filter(|message| forward(shape, message.clone()) == word)
        .ok_or(WordError::NOT_A_CODEWORD)
}

impl Code for DenseTransform {
    type Message = BitSlice;
    type Word = BitSlice;

    fn message_len(&self) -> usize {
        self.shape.message_len
    }

    fn codeword_len(&self) -> usize {
        self.shape.dense_len()
    }

    fn message_alphabet(&self) -> u64 {
        2
    }

    fn codeword_alphabet(&self) -> u64 {
        2
    }

    fn corrects(&self) -> ErrorModel {
        ErrorModel::NONE
    }

    fn encode_into(&self, message: &BitSlice, out: &mut BitSlice) -> Result<(), Error> {
        check::encode_args(self, message, out)?;
        bits::copy(&pack(&forward(self.shape, unpack(message))), out);
        Ok(())
    }

    fn decode_into(&self, received: &BitSlice, out: &mut BitSlice) -> Result<Repair, Error> {
        check::decode_args(self, received, 0, out)?;
        bits::copy(&pack(&inverse(self.shape, &unpack(received))?), out);
        Ok(Repair::CLEAN)
    }
}
