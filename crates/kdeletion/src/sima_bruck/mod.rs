//! The code of Sima and Bruck, put together as in their Section VI.

mod block_hash;
mod blocks;
mod candidates;
mod checksums;
mod compression;
mod dense;
mod fields;
mod galois;
mod reed_solomon;
mod repetition;
mod shape;
mod synchronization;
#[cfg(test)]
mod tests;

use std::fmt;

use codes_core::prelude::*;
use codes_core::{bits, check};

use self::blocks::BlockChecks;
use self::candidates::Candidates;
use self::checksums::Checksums;
use self::compression::Sketch;
pub use self::dense::DenseTransform;
use self::fields::{field, pack, unpack, value};
use self::shape::Shape;
pub use self::synchronization::synchronization_vector;
use crate::limits;

/// The code of Sima and Bruck for up to k deletions (their Theorem 1).
///
/// Its redundancy is 8k·log2 n in the limit, but over twice the message at every length that
/// can be encoded. It is here for study: to protect data, use
/// [`SeededResidue`](crate::SeededResidue).
///
/// A codeword has these parts, and the decoder restores them from the last to the first.
///
/// | Part | Bits |
/// |---|---|
/// | The message after the [`DenseTransform`] | [`dense_len`](Self::dense_len) |
/// | The checksums of its [`synchronization_vector`], modulo p | [`modulus_len`](Self::modulus_len) |
/// | p, the greatest modulus that tells this vector from those of all confusable words | [`modulus_len`](Self::modulus_len) |
/// | 4k Reed-Solomon checks on the hashes of the blocks between the vector's ones | [`block_checks_len`](Self::block_checks_len) |
/// | A hash of the three parts above, each bit k + 1 times | [`tail_len`](Self::tail_len) |
///
/// Every message has a codeword. The decoder verifies every check on the repaired word, but does
/// not search for p again. Beyond k deletions it may therefore accept a word whose modulus the
/// encoder would not have taken. It refuses words with inserted bits.
#[derive(Clone)]
pub struct SimaBruck {
    shape: Shape,
    modulus_len: usize,
    checksums: Checksums,
    blocks: BlockChecks,
}

impl SimaBruck {
    /// The greatest k.
    pub const MAX_K: usize = limits::MAX_K;

    /// The longest messages for k = 1, 2, 3 and 4. At these lengths, messages full of runs of ones
    /// take up to a minute or two to encode. The slowest is k = 1, whose limit is just long enough
    /// for the [`DenseTransform`] to remove both kinds of stretch.
    pub const MAX_MESSAGE_LENS: [usize; Self::MAX_K] = [42_000, 384, 192, 128];

    /// The code for messages of `m` bits that corrects `k` deletions. Few numbers are
    /// codeword lengths, so there is no constructor that takes one.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] if `k` is not between 1 and [`MAX_K`](Self::MAX_K), or if
    /// `m` is 0 or beyond [`MAX_MESSAGE_LENS`](Self::MAX_MESSAGE_LENS).
    pub fn for_message_len(m: usize, k: usize) -> Result<Self, Error> {
        limits::check_k(k)?;
        limits::check_len("m", m, 1..=Self::MAX_MESSAGE_LENS[k - 1], k)?;
        let shape = Shape { message_len: m, k };
        Ok(Self {
            shape,
            modulus_len: compression::modulus_len(shape.dense_len(), k),
            checksums: Checksums::new(shape.dense_len(), k),
            blocks: BlockChecks::new(shape),
        })
    }

    /// How many deletions the code corrects.
    pub fn k(&self) -> usize {
        self.shape.k
    }

    /// The length of the transformed message.
    pub fn dense_len(&self) -> usize {
        self.shape.dense_len()
    }

    /// The width of the searched modulus, and of the residue before it.
    pub fn modulus_len(&self) -> usize {
        self.modulus_len
    }

    /// The length of the Reed-Solomon checks.
    pub fn block_checks_len(&self) -> usize {
        self.blocks.checks_len()
    }

    /// The length of the repeated hash.
    pub fn tail_len(&self) -> usize {
        self.blocks.hasher.hash_len(self.checks_len()) * (self.k() + 1)
    }

    /// The length of the paper's R′.
    fn checks_len(&self) -> usize {
        2 * self.modulus_len + self.block_checks_len()
    }

    /// The codeword that starts with `dense`, whose vector has `positions` and `sketch`.
    fn assemble(&self, dense: &[bool], positions: &[usize], sketch: Sketch) -> BitVec {
        let mut word = Vec::with_capacity(self.codeword_len());
        word.extend(dense);
        word.extend(field(sketch.residue, self.modulus_len));
        word.extend(field(sketch.modulus, self.modulus_len));
        word.extend(self.blocks.checks(dense, positions));
        let hash = self.blocks.hasher.hash(&word[dense.len()..]);
        word.extend(repetition::repeat(&hash, self.k()));
        pack(&word)
    }

    /// The dense word and the modulus that `received`, which is `lost` bits short, leads to.
    fn restore(&self, received: &[bool], lost: usize) -> Result<(Vec<bool>, u64), WordError> {
        let failed = |reason| WordError::Unexplained { reason };
        // Each part's place, less its last `lost` bits, holds bits of that part alone.
        let (dense, rest) = received.split_at(self.dense_len());
        let (checks, tail) = rest.split_at(self.checks_len());
        let (dense, checks) = (&dense[..dense.len() - lost], &checks[..checks.len() - lost]);

        let hash = repetition::restore(tail, self.k());
        let checks = self.blocks.hasher.restore(checks, self.checks_len(), &hash);
        let checks = checks.ok_or(failed("the checks do not fit the repeated hash"))?;
        let (residue, rest) = checks.split_at(self.modulus_len);
        let (modulus, block_checks) = rest.split_at(self.modulus_len);
        let sketch = Sketch { residue: value(residue), modulus: value(modulus) };
        if sketch.residue >= sketch.modulus {
            return Err(failed("the residue is not below its modulus"));
        }

        let candidates = Candidates::containing(dense, lost, self.k());
        let positions = sketch.find(&self.checksums, &candidates, |_| true);
        let positions = positions.ok_or(failed("no synchronization vector has the residue"))?;
        let dense = self.blocks.restore(dense, &positions, block_checks);
        Ok((dense.ok_or(failed("the blocks do not fit their checks"))?, sketch.modulus))
    }
}

impl fmt::Debug for SimaBruck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Shape { message_len, k } = &self.shape;
        let mut fields = f.debug_struct("SimaBruck");
        fields.field("message_len", message_len).field("k", k).finish_non_exhaustive()
    }
}

impl Code for SimaBruck {
    type Message = BitSlice;
    type Word = BitSlice;

    fn message_len(&self) -> usize {
        self.shape.message_len
    }

    fn codeword_len(&self) -> usize {
        self.dense_len() + self.checks_len() + self.tail_len()
    }

    fn message_alphabet(&self) -> u64 {
        2
    }

    fn codeword_alphabet(&self) -> u64 {
        2
    }

    fn corrects(&self) -> ErrorModel {
        ErrorClass::Deletions(self.k()).into()
    }

    fn encode_into(&self, message: &BitSlice, out: &mut BitSlice) -> Result<(), Error> {
        check::encode_args(self, message, out)?;
        let dense = dense::forward(self.shape, unpack(message));
        let positions = synchronization::positions(&dense, self.k());
        let candidates = Candidates::confusable(&dense, self.k());
        // The field has the same width whatever it holds, and large moduli nearly always work.
        let moduli = (1..1 << self.modulus_len).rev();
        let sketch = Sketch::search(&self.checksums, &positions, &candidates, moduli)
            .ok_or(MessageError::NoCodeword { reason: "no modulus separates the checksums" })?;
        bits::copy(&self.assemble(&dense, &positions, sketch), out);
        Ok(())
    }

    fn decode_into(&self, received: &BitSlice, out: &mut BitSlice) -> Result<Repair, Error> {
        check::decode_args(self, received, self.k(), out)?;
        let (expected, actual) = (self.codeword_len(), received.len());
        let lost = expected.checked_sub(actual).ok_or(WordError::Length { expected, actual })?;
        let (dense, modulus) = self.restore(&unpack(received), lost)?;

        let positions = synchronization::positions(&dense, self.k());
        let sketch = Sketch::new(&self.checksums, &positions, modulus);
        let codeword = self.assemble(&dense, &positions, sketch);
        let reason = "deletions alone do not lead to it from the word that the checks restore";
        let repair = self.corrects().explanation(&*codeword, received);
        let repair = repair.ok_or(WordError::Unexplained { reason })?;
        bits::copy(&pack(&dense::inverse(self.shape, &dense)?), out);
        Ok(repair)
    }
}
