//! The four distances.

use std::fmt;

/// How far apart two words are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Distance {
    /// The number of positions that differ.
    Hamming,
    /// The sum over all positions of the shorter way around the cycle of symbols.
    Lee,
    /// The fewest insertions and deletions.
    Insdel,
    /// The fewest insertions, deletions and substitutions.
    Levenshtein,
}

impl Distance {
    /// The largest distance between words of `n` symbols below `q`.
    pub(crate) fn largest(self, n: usize, q: u64) -> usize {
        match self {
            Self::Hamming | Self::Levenshtein => n,
            Self::Lee => n.saturating_mul(usize::try_from(q / 2).unwrap_or(usize::MAX)),
            Self::Insdel => 2 * n,
        }
    }

    /// The cheapest distance that equals this one over `q` symbols.
    pub(crate) fn simplified(self, q: u64) -> Self {
        if self == Self::Lee && q <= 3 { Self::Hamming } else { self }
    }

    /// Whether the distance is a sum over positions.
    pub(crate) fn is_additive(self) -> bool {
        matches!(self, Self::Hamming | Self::Lee)
    }

    /// The distance by `codes_channel`, between words that are known to suit it.
    pub(crate) fn between(self, a: &[u64], b: &[u64], q: u64) -> usize {
        use codes_channel::distance::{hamming, insdel, lee, levenshtein};
        match self {
            Self::Hamming => hamming(a, b).expect("the lengths were checked"),
            Self::Lee => lee(a, b, q).expect("the lengths and symbols were checked") as usize,
            Self::Insdel => insdel(a, b),
            Self::Levenshtein => levenshtein(a, b),
        }
    }
}

impl fmt::Display for Distance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Hamming => "Hamming",
            Self::Lee => "Lee",
            Self::Insdel => "insdel",
            Self::Levenshtein => "Levenshtein",
        })
    }
}
