//! Delimiters: fixed bits after a codeword, which show by how much the port has slipped.

mod clique;
mod model;
mod search;

use std::fmt;
use std::str::FromStr;

use codes_core::{Error, ParameterError};

pub(crate) use model::Sighting;
pub use model::{Clash, DelimiterModel};
pub use search::DelimiterSet;

/// From 1 to 32 bits. As text, such as `00011010`, the bit that is read first stands on the left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Delimiter {
    bits: u32,
    len: usize,
}

impl Delimiter {
    /// The longest delimiter.
    pub const MAX_LEN: usize = 32;

    /// From a literal that is written as the text is.
    pub(crate) const fn written(literal: u32, len: usize) -> Self {
        Self { bits: literal.reverse_bits() >> (32 - len), len }
    }

    /// The bits, with the first in the least significant place.
    pub fn bits(&self) -> u32 {
        self.bits
    }

    /// The number of bits.
    pub fn bit_len(&self) -> usize {
        self.len
    }
}

impl FromStr for Delimiter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let digits = text.bytes().all(|digit| matches!(digit, b'0' | b'1'));
        match u32::from_str_radix(text, 2) {
            Ok(literal) if digits && text.len() <= Self::MAX_LEN => {
                Ok(Self::written(literal, text.len()))
            }
            _ => {
                let rule = "write 1 to 32 zeros and ones, such as 00011010";
                Err(ParameterError::invalid("delimiter", format_args!("{text:.40}"), rule).into())
            }
        }
    }
}

impl fmt::Display for Delimiter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:01$b}", self.bits.reverse_bits() >> (32 - self.len), self.len)
    }
}
