//! The codeword of Constructions 4, 6 and 7: data with short runs, a separator of b zeros and a
//! one, and the syndromes of the data. No burst can spoil both the data and the syndromes, and the
//! separator shows which of them to trust.

use alloc::vec::Vec;
use core::ops::Range;

use codes_core::bits::{self, Buffer};
use codes_core::{BitSlice, Code, Error, ErrorClass, ErrorModel, Repair, WordError, check};
use constrained::RowRunLimited;
use vt_family::Vt;

use super::checks::Check;
use super::radix::MixedRadix;
use crate::BurstUpToTwo;
use crate::level::Level;
use crate::shape::{MAX_LEN, binary_code, check_len};
use crate::word::{NOT_ONE_BURST, Word};

/// Which bits of a burst are lost or extra.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spread {
    InARow,
    InAWindow,
}

impl Spread {
    pub(super) fn class(self, b: usize) -> ErrorClass {
        match self {
            Self::InARow => ErrorClass::BurstUpTo(b),
            Self::InAWindow => ErrorClass::BurstWindow(b),
        }
    }

    /// A VT row needs three bits, and a row for (2,1)-bursts five.
    fn least_data_len(self, b: usize) -> usize {
        match self {
            Self::InARow => 2 * b + 1,
            Self::InAWindow => 5 * (b - 1),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Frame {
    spread: Spread,
    b: usize,
    limiter: RowRunLimited,
    /// Each check, with the places of its syndromes among the digits.
    checks: Vec<(Check, Range<usize>)>,
    digits: MixedRadix,
    len: usize,
}

impl Frame {
    /// The shortest frame around `data_len` bits, for a `b` of 3 or more.
    fn around(data_len: usize, b: usize, spread: Spread) -> Result<Self, Error> {
        let lowest = if spread == Spread::InARow { 3 } else { b };
        let limiter = RowRunLimited::new(data_len, lowest..=b)?;
        let check = |count| match (count, spread) {
            _ if count >= lowest => {
                Level::new(data_len, count, limiter.max_run()).map(Check::Consecutive)
            }
            (_, Spread::InARow) => BurstUpToTwo::new(data_len).map(Check::Adjacent),
            (1, Spread::InAWindow) => Vt::new(data_len).map(Check::Single),
            (_, Spread::InAWindow) => Check::scattered(data_len, count),
        };
        let (mut checks, mut radices) = (Vec::new(), Vec::new());
        for count in if spread == Spread::InARow { 2..=b } else { 1..=b } {
            let (check, first) = (check(count)?, radices.len());
            radices.extend(check.radices());
            checks.push((check, first..radices.len()));
        }
        let digits = MixedRadix::new(radices);
        let len = data_len + b + 1 + digits.bits();
        Ok(Self { spread, b, limiter, checks, digits, len })
    }

    /// The frame of `n` bits with the most data. Zeros fill what is left over.
    pub(super) fn new(n: usize, b: usize, spread: Spread) -> Result<Self, Error> {
        let mut best = Self::around(spread.least_data_len(b), b, spread)?;
        check_len(n, best.len, b)?;
        let mut too_long = n;
        while too_long - best.data_len() > 1 {
            match Self::around(too_long.midpoint(best.data_len()), b, spread)? {
                frame if frame.len <= n => best = frame,
                frame => too_long = frame.data_len(),
            }
        }
        Ok(Self { len: n, ..best })
    }

    pub(super) fn for_message_len(m: usize, b: usize, spread: Spread) -> Result<Self, Error> {
        let most = Self::new(MAX_LEN, b, spread)?.message_len();
        check::size("m", m, spread.least_data_len(b) - 1..=most)
            .map_err(|error| error.given(format_args!("b = {b}")))?;
        Self::around(m + 1, b, spread)
    }

    fn data_len(&self) -> usize {
        self.limiter.codeword_len()
    }

    fn syndromes_start(&self) -> usize {
        self.data_len() + self.b + 1
    }

    /// Writes all that follows the data in `word`.
    fn complete(&self, word: &mut Buffer) -> Result<(), Error> {
        let mut syndromes = Vec::with_capacity(self.digits.digit_count());
        for (check, _) in &self.checks {
            check.append_syndromes(Word::new(word, self.data_len()), &mut syndromes)?;
        }
        let (mut limbs, start) = (self.digits.pack(&syndromes), self.syndromes_start());
        word.write(self.data_len(), self.b, 0);
        word.set(start - 1, true);
        limbs.resize((self.len - start).div_ceil(64), 0);
        bits::store_words(&limbs, word.bits_mut(start..self.len));
        Ok(())
    }

    /// Whether the burst lies before the separator's one. If so, the syndromes are whole.
    fn data_is_hit(&self, received: Word<'_>) -> bool {
        let one = self.syndromes_start() - 1;
        match received.len.checked_sub(self.len) {
            Some(0) => false,
            // The first of these bits alone would not tell, since a window can keep the one.
            Some(extra) => received.read(one).trailing_zeros() as usize >= extra,
            None => received.read(one - (self.len - received.len)) & 1 == 1,
        }
    }

    /// A buffer for the codeword that starts with the data behind `received`.
    fn data(&self, received: Word<'_>) -> Option<Buffer> {
        let mut word = Buffer::zeros(self.len);
        if !self.data_is_hit(received) {
            word.copy_from(received.buffer, 0..self.data_len(), 0);
            return Some(word);
        }
        let count = received.len.abs_diff(self.len);
        let (check, places) = self.checks.iter().find(|(check, _)| check.repairs(count))?;
        let shifted = |position: usize| position + received.len - self.len;
        let limbs = bits::to_words(received.part(shifted(self.syndromes_start())..received.len));
        let syndromes = self.digits.unpack(limbs, places.clone());
        let data = Word { len: shifted(self.data_len()), ..received };
        check.restore(data, &syndromes, self.data_len(), &mut word).ok()?;
        Some(word)
    }
}

impl Code for Frame {
    binary_code!();

    fn message_len(&self) -> usize {
        self.limiter.message_len()
    }

    fn codeword_len(&self) -> usize {
        self.len
    }

    fn corrects(&self) -> ErrorModel {
        self.spread.class(self.b).into()
    }

    fn encode_into(&self, message: &BitSlice, out: &mut BitSlice) -> Result<(), Error> {
        check::encode_args(self, message, out)?;
        let mut word = Buffer::zeros(self.len);
        self.limiter.encode_into(message, word.bits_mut(0..self.data_len()))?;
        self.complete(&mut word)?;
        bits::copy(word.bits(0..self.len), out);
        Ok(())
    }

    fn decode_into(&self, received: &BitSlice, out: &mut BitSlice) -> Result<Repair, Error> {
        check::decode_args(self, received, self.b, out)?;
        let buffer = Buffer::copy_of(received, 0);
        let received = Word::new(&buffer, received.len());
        let mut word = self.data(received).ok_or(NOT_ONE_BURST)?;
        // The checks of the other burst lengths must hold too.
        self.complete(&mut word)?;
        let repair = Word::new(&word, self.len).explain(received, self.spread.class(self.b))?;
        let message = self.limiter.decode_into(word.bits(0..self.data_len()), out);
        message.map_err(|_| WordError::NOT_A_CODEWORD)?;
        Ok(repair)
    }
}
