//! The versions of the format that this release reads.

use xxhash_rust::xxh3::xxh3_128;

/// The bits of a version 2 descriptor that hold the data's hash. The sketch has a hash of 128.
pub(super) const HASH_BITS: usize = 104;

/// What follows a descriptor on the wire. Each segment names its own version, in the
/// envelope that all versions share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Version {
    /// The frames hold the data.
    Framed = 1,
    /// The data travels bare, and the frames hold its sketch.
    Compact = 2,
}

impl Version {
    pub const LATEST: Self = Self::Compact;

    pub(super) fn from_number(number: u8) -> Option<Self> {
        [Self::Framed, Self::Compact].into_iter().find(|version| version.number() == number)
    }

    pub const fn number(self) -> u8 {
        self as u8
    }

    /// What a descriptor keeps of the hash of a segment's `data`.
    pub fn hash(self, data: &[u8]) -> u128 {
        match self {
            Self::Framed => xxh3_128(data),
            Self::Compact => xxh3_128(data) & ((1 << HASH_BITS) - 1),
        }
    }
}
