//! A list that holds each of 0, 1, ..., n - 1 once.

use alloc::{vec, vec::Vec};
use core::ops::Deref;

use codes_core::{Error, MessageError, check};

use crate::class::{self, repeats};
use crate::representation::{digits_to_symbols, symbols_to_digits};

/// A permutation of 0, 1, ..., n - 1, as the list of its values. It dereferences to `[u32]`.
///
/// ```
/// use permcodes::Permutation;
///
/// let permutation = Permutation::new(vec![3, 4, 0, 1, 2])?;
/// assert_eq!(permutation.representation(), [1, 2, 3, 4, 3]);
/// assert_eq!(Permutation::from_representation(&[1, 2, 3, 4, 3])?, permutation);
/// assert_eq!(*permutation.inverse(), [2, 3, 4, 0, 1]);
/// # Ok::<(), permcodes::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Permutation(Vec<u32>);

impl Permutation {
    /// The most symbols in a permutation.
    pub const MAX_LEN: usize = 1 << 26;

    /// The permutation with these values.
    ///
    /// # Errors
    ///
    /// [`Error::Message`] if a symbol is repeated or not below the length, [`Error::Parameter`] if
    /// the length is 0 or above [`MAX_LEN`](Self::MAX_LEN).
    pub fn new(symbols: Vec<u32>) -> Result<Self, Error> {
        check_len(symbols.len())?;
        check_symbols(&symbols, symbols.len())?;
        Ok(Self(symbols))
    }

    /// The permutation 0, 1, ..., n - 1.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] if `n` is 0 or above [`MAX_LEN`](Self::MAX_LEN).
    pub fn identity(n: usize) -> Result<Self, Error> {
        check_len(n)?;
        Ok(Self((0..n as u32).collect()))
    }

    /// The permutation whose [`representation`](Self::representation) is `digits`, in O(n log n).
    ///
    /// # Errors
    ///
    /// [`Error::Message`] unless each `digits[j]` lies between 1 and j + 1, [`Error::Parameter`] if
    /// the length is 0 or above [`MAX_LEN`](Self::MAX_LEN).
    pub fn from_representation(digits: &[u32]) -> Result<Self, Error> {
        check_len(digits.len())?;
        check_digits(digits, 1, "the digit at position j lies between 1 and j + 1")?;
        let mut inverse: Vec<u32> = digits.iter().rev().copied().collect();
        digits_to_symbols(&mut inverse);
        Ok(Self(inverse).inverse())
    }

    /// The representation R = [a₀, ..., aₙ₋₁] of Gao and Shum (Definition 1), in O(n log n).
    ///
    /// Start from the identity and, for j = 1, 2, ..., rotate the last j + 1 symbols left by aⱼ
    /// places, where 1 ≤ aⱼ ≤ j + 1: each permutation arises from exactly one such list.
    pub fn representation(&self) -> Vec<u32> {
        let mut digits = self.inverse().0;
        symbols_to_digits(&mut digits);
        digits.reverse();
        digits
    }

    /// The permutation that lists the position of each symbol.
    #[must_use]
    pub fn inverse(&self) -> Self {
        let mut positions = vec![0; self.len()];
        for (position, &symbol) in (0..).zip(&self.0) {
            positions[symbol as usize] = position;
        }
        Self(positions)
    }

    /// The residue t of the one code that holds this permutation, in O(n). It is the sum of the
    /// inverse's representation, modulo n.
    pub fn class(&self) -> u64 {
        class::index(self)
    }
}

impl Deref for Permutation {
    type Target = [u32];

    fn deref(&self) -> &[u32] {
        &self.0
    }
}

impl AsRef<[u32]> for Permutation {
    fn as_ref(&self) -> &[u32] {
        self
    }
}

impl TryFrom<Vec<u32>> for Permutation {
    type Error = Error;

    fn try_from(symbols: Vec<u32>) -> Result<Self, Error> {
        Self::new(symbols)
    }
}

impl From<Permutation> for Vec<u32> {
    fn from(permutation: Permutation) -> Self {
        permutation.0
    }
}

pub(crate) fn check_len(n: usize) -> Result<(), Error> {
    Ok(check::size("n", n, 1..=Permutation::MAX_LEN)?)
}

/// Checks that `word` is a permutation of length `n`.
pub(crate) fn check_symbols(word: &[u32], n: usize) -> Result<(), Error> {
    check::message(word, n, n as u64)?;
    repeats(word, n).next().map_or(Ok(()), |position| {
        Err(MessageError::Constraint { position, rule: "a permutation repeats no symbol" }.into())
    })
}

/// Checks that the digits start at 1, and that each stays within a limit that grows by one.
pub(crate) fn check_digits(
    digits: &[u32],
    first_limit: u32,
    rule: &'static str,
) -> Result<(), Error> {
    let mut pairs = digits.iter().zip(first_limit..first_limit + digits.len() as u32);
    pairs
        .position(|(digit, limit)| digit.wrapping_sub(1) >= limit)
        .map_or(Ok(()), |position| Err(MessageError::Constraint { position, rule }.into()))
}
