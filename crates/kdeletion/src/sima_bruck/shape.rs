//! The lengths that the paper derives from the message length and k.

/// The paper's n and k.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shape {
    pub(super) message_len: usize,
    pub(super) k: usize,
}

/// ⌈log2 `value`⌉.
pub(super) fn ceil_log2(value: usize) -> usize {
    value.next_power_of_two().ilog2() as usize
}

/// ⌈log k⌉ + 5. That many ones in a row are a *marker*.
pub(super) fn marker_len(k: usize) -> usize {
    ceil_log2(k) + 5
}

/// 3k + ⌈log k⌉ + 4, the length of a synchronization pattern.
pub(super) fn pattern_len(k: usize) -> usize {
    3 * k - 1 + marker_len(k)
}

impl Shape {
    /// ⌈log n⌉, and at least 1: the width of a stored position, and of a piece of the block hash.
    pub(super) fn index_len(self) -> usize {
        ceil_log2(self.message_len).max(1)
    }

    /// B: a dense word has a marker in every stretch of this length.
    pub(super) fn bare_len(self) -> usize {
        (marker_len(self.k) * self.index_len()) << (marker_len(self.k) + 4)
    }

    /// R: every stretch of this length in a dense word has a pattern's length without a marker.
    pub(super) fn crowded_len(self) -> usize {
        pattern_len(self.k) * (self.index_len() + marker_len(self.k) + 4)
    }

    /// L = B + R, the longest block of a dense word.
    pub(super) fn max_block_len(self) -> usize {
        self.bare_len() + self.crowded_len()
    }

    /// n + 3k + 3⌈log k⌉ + 15, the length of a dense word.
    pub(super) fn dense_len(self) -> usize {
        self.message_len + 3 * self.k + 3 * marker_len(self.k)
    }
}
