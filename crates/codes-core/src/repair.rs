//! What a decoder undid.

use core::fmt;

/// The damage that a decoder undid, counted in symbols.
///
/// It is one explanation of the received word, and others may be as good: a bit lost from a run
/// could have been any bit of that run. No count is larger than it has to be: edits of these kinds
/// and numbers, the first of them at [`position`](Self::position), turn the codeword into the
/// received word, and with any of the counts lowered no edits do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Repair {
    deletions: usize,
    insertions: usize,
    substitutions: usize,
    position: Option<usize>,
}

impl Repair {
    /// The word arrived whole.
    pub const CLEAN: Self = Self::new(0, 0, 0);

    /// The channel deleted, inserted and substituted this many symbols.
    pub const fn new(deletions: usize, insertions: usize, substitutions: usize) -> Self {
        Self { deletions, insertions, substitutions, position: None }
    }

    /// The channel deleted `count` symbols.
    pub const fn deleted(count: usize) -> Self {
        Self::new(count, 0, 0)
    }

    /// The channel inserted `count` symbols.
    pub const fn inserted(count: usize) -> Self {
        Self::new(0, count, 0)
    }

    /// The channel substituted `count` symbols.
    pub const fn substituted(count: usize) -> Self {
        Self::new(0, 0, count)
    }

    /// The same damage, starting at `position`.
    #[must_use]
    pub const fn at(self, position: usize) -> Self {
        Self { position: Some(position), ..self }
    }

    /// How many lost symbols were put back.
    pub const fn deletions(&self) -> usize {
        self.deletions
    }

    /// How many extra symbols were taken out.
    pub const fn insertions(&self) -> usize {
        self.insertions
    }

    /// How many changed symbols were set right.
    pub const fn substitutions(&self) -> usize {
        self.substitutions
    }

    /// Where the damage starts, if the decoder found that out.
    pub const fn position(&self) -> Option<usize> {
        self.position
    }

    /// The deletions, insertions and substitutions together.
    pub const fn edits(&self) -> usize {
        self.deletions() + self.insertions() + self.substitutions()
    }

    /// Whether nothing had to be undone.
    pub const fn is_clean(&self) -> bool {
        self.deletions == 0 && self.insertions == 0 && self.substitutions == 0
    }
}

/// The repairs of several words, which have no one position.
impl core::iter::Sum for Repair {
    fn sum<I: Iterator<Item = Self>>(repairs: I) -> Self {
        repairs.fold(Self::CLEAN, |a, b| {
            Self::new(
                a.deletions + b.deletions,
                a.insertions + b.insertions,
                a.substitutions + b.substitutions,
            )
        })
    }
}

impl fmt::Display for Repair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_clean() {
            return f.write_str("no damage");
        }
        let counts = [
            (self.deletions, "deletion"),
            (self.insertions, "insertion"),
            (self.substitutions, "substitution"),
        ];
        let mut separator = "";
        for (count, noun) in counts.into_iter().filter(|&(count, _)| count > 0) {
            write!(f, "{separator}{count} {noun}{}", if count == 1 { "" } else { "s" })?;
            separator = ", ";
        }
        self.position.map_or(Ok(()), |position| write!(f, " at position {position}"))
    }
}
