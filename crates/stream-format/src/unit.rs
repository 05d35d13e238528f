//! The size of an edit.

use std::fmt;

/// What a link loses, gains and changes. A frame repairs one edit of this size by itself; damage
/// of the other size is left to the parity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unit {
    /// Whole bytes.
    #[default]
    Byte,
    /// Single bits. Bytes become bits most significant first, but see
    /// [`Options::with_lsb_first`](crate::Options::with_lsb_first).
    Bit,
}

impl Unit {
    /// The bits in one.
    pub fn bits(self) -> usize {
        match self {
            Self::Byte => 8,
            Self::Bit => 1,
        }
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Byte => "byte",
            Self::Bit => "bit",
        })
    }
}
