//! Enumerative coding: the message, read as a number, is the rank of its codeword among all words
//! that meet the constraint, in lexicographic order.

mod balanced;
mod rank;
mod spaced;

pub use balanced::Balanced;
pub use spaced::DConstrained;

/// The time grows with the square of the length.
const MAX_LEN: usize = 1 << 16;
