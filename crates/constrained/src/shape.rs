//! What the codes of this crate have in common.

use codes_core::{ParameterError, check};

/// The longest word that a `BitSlice` holds with room to spare on 32-bit targets.
pub(crate) const MAX_LEN: usize = 1 << 28;

pub(crate) fn check_alphabet(q: u64) -> Result<(), ParameterError> {
    check::range("q", q, 2..=256)
}

/// The codeword length for messages of `m` symbols and one redundant symbol.
pub(crate) fn one_longer(m: usize) -> Result<usize, ParameterError> {
    check::size("m", m, 1..=MAX_LEN - 1).map(|()| m + 1)
}

/// The fewest digits in base `q` that tell `count` values apart.
pub(crate) fn digits_for(count: usize, q: u64) -> usize {
    (count as u64).saturating_sub(1).checked_ilog(q).map_or(0, |log| log as usize + 1)
}

/// Implements `Code` for a type that corrects nothing, from its `inner` field, which has the
/// methods `lengths`, `alphabet`, `encode` and `decode`.
macro_rules! constrained_code {
    ($name:ty, $symbols:ty) => {
        impl codes_core::Code for $name {
            type Message = $symbols;
            type Word = $symbols;

            fn message_len(&self) -> usize {
                self.inner.lengths().message
            }
            fn codeword_len(&self) -> usize {
                self.inner.lengths().codeword
            }
            fn message_alphabet(&self) -> u64 {
                self.inner.alphabet()
            }
            fn codeword_alphabet(&self) -> u64 {
                self.inner.alphabet()
            }
            fn corrects(&self) -> codes_core::ErrorModel {
                codes_core::ErrorModel::NONE
            }
            fn encode_into(
                &self,
                message: &$symbols,
                out: &mut $symbols,
            ) -> Result<(), codes_core::Error> {
                codes_core::check::encode_args(self, message, out)?;
                self.inner.encode(message, out);
                Ok(())
            }
            fn decode_into(
                &self,
                received: &$symbols,
                out: &mut $symbols,
            ) -> Result<codes_core::Repair, codes_core::Error> {
                codes_core::check::decode_args(self, received, 0, out)?;
                self.inner.decode(received, out)?;
                Ok(codes_core::Repair::CLEAN)
            }
        }
    };
}
pub(crate) use constrained_code;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Lengths {
    pub(crate) message: usize,
    pub(crate) codeword: usize,
}
