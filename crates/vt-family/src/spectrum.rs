//! How the moments of a code are distributed.

use alloc::collections::BTreeMap;
use core::fmt;

use codes_core::{BitSlice, Code, Error, MessageError, Symbols, bits, check};

use crate::Moment;

/// How many words have each moment (Definition 2 of the paper). It prints as a polynomial.
///
/// ```
/// use vt_family::{MomentSpectrum, Vt};
///
/// let spectrum = MomentSpectrum::of_code(&Vt::new(5)?)?;
/// assert_eq!(spectrum.to_string(), "1 + 2y^6 + y^12");
/// # Ok::<(), vt_family::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct MomentSpectrum(BTreeMap<u64, u64>);

impl MomentSpectrum {
    /// The longest messages that [`of_code`](Self::of_code) goes through.
    pub const MAX_MESSAGE_LEN: usize = 26;

    /// The spectrum of `words`.
    ///
    /// # Errors
    ///
    /// As for [`Moment::of`].
    pub fn of_words(words: impl IntoIterator<Item = impl AsRef<BitSlice>>) -> Result<Self, Error> {
        let mut spectrum = Self::default();
        words.into_iter().try_for_each(|word| spectrum.add(word.as_ref()))?;
        Ok(spectrum)
    }

    /// The spectrum of all codewords of `code`. Messages that break its constraint are left out.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] beyond [`Self::MAX_MESSAGE_LEN`], and any other error of the encoder.
    pub fn of_code<C>(code: &C) -> Result<Self, Error>
    where
        C: Code<Message = BitSlice, Word = BitSlice> + ?Sized,
    {
        check::size("m", code.message_len(), 0..=Self::MAX_MESSAGE_LEN)?;
        let mut spectrum = Self::default();
        let mut message = BitSlice::zeros(code.message_len());
        let mut word = BitSlice::zeros(code.codeword_len());
        for value in 0..1 << message.len() {
            bits::store(value, &mut message);
            match code.encode_into(&message, &mut word) {
                Ok(()) => spectrum.add(&word)?,
                Err(Error::Message(MessageError::Constraint { .. })) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(spectrum)
    }

    fn add(&mut self, word: &BitSlice) -> Result<(), Error> {
        *self.0.entry(Moment::of(word)?.value()).or_default() += 1;
        Ok(())
    }

    /// How many words have this moment.
    pub fn count(&self, moment: u64) -> u64 {
        self.0.get(&moment).copied().unwrap_or(0)
    }

    /// Each moment that occurs with its count, in order.
    pub fn iter(&self) -> impl Iterator<Item = (u64, u64)> {
        self.0.iter().map(|(&moment, &count)| (moment, count))
    }
}

impl fmt::Display for MomentSpectrum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() {
            return f.write_str("0");
        }
        for (index, (moment, count)) in self.iter().enumerate() {
            let plus = if index == 0 { "" } else { " + " };
            match (moment, count) {
                (0, _) => write!(f, "{plus}{count}")?,
                (_, 1) => write!(f, "{plus}y^{moment}")?,
                _ => write!(f, "{plus}{count}y^{moment}")?,
            }
        }
        Ok(())
    }
}
