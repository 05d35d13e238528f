//! The practical code: one residue, and a seed that makes it unique.

mod filter;
mod keys;
mod moves;
mod parameters;
mod search;
#[cfg(test)]
mod tests;
mod word;

use codes_core::prelude::*;
use codes_core::{bits, check};

use self::moves::Edits;
use self::search::Neighbours;
use self::word::{Word, low_bits};
use crate::limits;
use crate::modular::Modulus;

/// Corrects up to k insertions and deletions in any mix, for about 2k·log2 n bits.
///
/// A codeword holds [`check_len`](Self::check_len) check bits, then a seed of
/// [`SEED_LEN`](Self::SEED_LEN) bits, then the message XOR a mask that depends on the seed. Read as
/// an integer with its first bit least significant, it is [`residue`](Self::residue) modulo the
/// prime [`modulus`](Self::modulus). The encoder takes the first seed for which no other word with
/// that residue lies within k deletions and k insertions, and the decoder looks for the word with
/// that residue near the one received. This is the searched modulus of Sima and Bruck turned round:
/// the modulus is fixed, the word varies, and so the check protects itself.
///
/// Every codeword that the encoder returns has the full guarantee. If none of the 64 seeds works,
/// it returns [`MessageError::NoCodeword`]; the [front page](crate) says how rare that is.
///
/// The decoder verifies the residue and the range of the check bits, but does not encode again.
/// Beyond k errors it may therefore accept a word whose seed the encoder would not have taken.
///
/// A seed takes about n^k steps to try, and a word about n^⌈k/2⌉ steps to repair.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SeededResidue {
    len: usize,
    k: usize,
    check_len: usize,
    modulus: Modulus,
    residue: u64,
}

impl SeededResidue {
    /// The greatest k.
    pub const MAX_K: usize = limits::MAX_K;

    /// The longest messages for k = 1, 2, 3 and 4. At these lengths a message that needs many
    /// seeds takes about a minute to encode, and the search needs up to 400 MB.
    pub const MAX_MESSAGE_LENS: [usize; Self::MAX_K] = [1 << 22, 8192, 512, 128];

    /// The number of seed bits in a codeword.
    pub const SEED_LEN: usize = 6;

    /// The code with codewords of `n` bits that corrects `k` errors.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] if `k` is not between 1 and [`MAX_K`](Self::MAX_K), or if `n` leaves
    /// no message bit, or more than [`MAX_MESSAGE_LENS`](Self::MAX_MESSAGE_LENS) allows.
    pub fn new(n: usize, k: usize) -> Result<Self, Error> {
        limits::check_k(k)?;
        let lens = Self::shortest_len(1, k)..=Self::shortest_len(Self::MAX_MESSAGE_LENS[k - 1], k);
        limits::check_len("n", n, lens, k)?;
        let check_len = parameters::check_len(n, k);
        let modulus = parameters::modulus(check_len);
        Ok(Self { len: n, k, check_len, modulus, residue: parameters::residue(modulus) })
    }

    /// The shortest code for messages of `m` bits that corrects `k` errors.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] if `k` is not between 1 and [`MAX_K`](Self::MAX_K), or if
    /// `m` is 0 or beyond [`MAX_MESSAGE_LENS`](Self::MAX_MESSAGE_LENS).
    pub fn for_message_len(m: usize, k: usize) -> Result<Self, Error> {
        limits::check_k(k)?;
        limits::check_len("m", m, 1..=Self::MAX_MESSAGE_LENS[k - 1], k)?;
        Self::new(Self::shortest_len(m, k), k)
    }

    fn shortest_len(message_len: usize, k: usize) -> usize {
        let mut len = message_len + Self::SEED_LEN;
        loop {
            let needed = message_len + Self::SEED_LEN + parameters::check_len(len, k);
            if needed <= len {
                return len;
            }
            len = needed;
        }
    }

    /// How many insertions and deletions the code corrects.
    pub fn k(&self) -> usize {
        self.k
    }

    /// The number of check bits, which depends on the codeword length and k alone.
    pub fn check_len(&self) -> usize {
        self.check_len
    }

    /// The greatest prime p up to 0.9069 · 2^[`check_len`](Self::check_len) for which (p−1)/2 is
    /// prime too.
    pub fn modulus(&self) -> u64 {
        self.modulus.0
    }

    /// The residue of every codeword: 0.382 times the modulus, rounded down.
    pub fn residue(&self) -> u64 {
        self.residue
    }

    fn message_start(&self) -> usize {
        self.check_len + Self::SEED_LEN
    }

    /// The word for `seed`, which has the residue but may not be the only one near that has.
    fn candidate(&self, message: &BitSlice, seed: u64) -> Word {
        let mut word = Word::new(message);
        word.flip(parameters::mask(self.len, self.k, seed));
        word.insert(0, seed << self.check_len, self.message_start());
        word.limbs[0] |= self.modulus.sub(self.residue, self.modulus.reduce(&word.limbs));
        word
    }

    /// Whether no other word with the residue shares a subsequence of n−k bits with `candidate`.
    fn stands_alone(&self, candidate: &Word) -> bool {
        let both = |count| Edits { deletions: count, insertions: count };
        let neighbours = Neighbours::new(candidate, both(self.k), self.modulus);
        (1..=self.k).all(|count| neighbours.find(both(count), self.residue).is_none())
    }

    fn read_message(&self, mut word: Word, out: &mut BitSlice) -> Result<(), Error> {
        let header = low_bits(word.limbs[0], self.message_start());
        if low_bits(header, self.check_len) >= self.modulus.0 {
            return Err(WordError::NOT_A_CODEWORD.into());
        }
        word.remove(0, self.message_start());
        word.flip(parameters::mask(self.len, self.k, header >> self.check_len));
        bits::store_words(&word.limbs, out);
        Ok(())
    }
}

impl Code for SeededResidue {
    type Message = BitSlice;
    type Word = BitSlice;

    fn message_len(&self) -> usize {
        self.len - self.message_start()
    }

    fn codeword_len(&self) -> usize {
        self.len
    }

    fn message_alphabet(&self) -> u64 {
        2
    }

    fn codeword_alphabet(&self) -> u64 {
        2
    }

    fn corrects(&self) -> ErrorModel {
        ErrorClass::Indels(self.k).into()
    }

    fn encode_into(&self, message: &BitSlice, out: &mut BitSlice) -> Result<(), Error> {
        check::encode_args(self, message, out)?;
        for seed in 0..1 << Self::SEED_LEN {
            let candidate = self.candidate(message, seed);
            if self.stands_alone(&candidate) {
                bits::store_words(&candidate.limbs, out);
                return Ok(());
            }
        }
        let reason = "each of the 64 seeds gives a word that could be taken for another; change \
                      any bit of the message, or use another length";
        Err(MessageError::NoCodeword { reason }.into())
    }

    fn decode_into(&self, received: &BitSlice, out: &mut BitSlice) -> Result<Repair, Error> {
        check::decode_args(self, received, self.k, out)?;
        let word = Word::new(received);
        if word.len == self.len && self.modulus.reduce(&word.limbs) == self.residue {
            return self.read_message(word, out).map(|()| Repair::CLEAN);
        }
        // The repair deletes what the channel inserted, and the reverse.
        let (extra, lost) = (word.len.saturating_sub(self.len), self.len.saturating_sub(word.len));
        for pairs in usize::from(word.len == self.len)..=(self.k - extra - lost) / 2 {
            let edits = Edits { deletions: extra + pairs, insertions: lost + pairs };
            let neighbours = Neighbours::new(&word, edits, self.modulus);
            if let Some(script) = neighbours.find(edits, self.residue) {
                self.read_message(neighbours.apply(&script), out)?;
                let repair = Repair::new(edits.insertions, edits.deletions, 0);
                return Ok(repair.at(neighbours.start(script.steps()[0])));
            }
        }
        let actual = self.modulus.reduce(&word.limbs);
        Err(WordError::Check { check: "residue", expected: self.residue, actual }.into())
    }
}
