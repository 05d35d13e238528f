//! How many values a sketch has at each level, and the bytes that they take.

use crate::tree::block_count;

pub(crate) const MAX_DATA_LEN: usize = 5 << 20;
/// The most parity values of one level.
pub(crate) const MAX_PARITY: usize = 1 << 18;
/// The signature, the version and the number of levels.
const PREFIX_LEN: usize = 4;
pub(crate) const COUNT_LEN: usize = 3;
pub(crate) const HASH_LEN: usize = 16;
pub(crate) const VALUE_BITS: usize = 31;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub(crate) data_len: usize,
    /// r(k) for the levels k from 1 to the top.
    pub(crate) parity: Vec<usize>,
}

impl Shape {
    pub(crate) fn top(&self) -> usize {
        self.parity.len()
    }

    pub(crate) fn top_blocks(&self) -> usize {
        block_count(self.data_len, self.top())
    }

    pub(crate) fn values_len(&self) -> usize {
        ((self.top_blocks() + self.parity.iter().sum::<usize>()) * VALUE_BITS).div_ceil(8)
    }

    pub(crate) fn stored_len(&self) -> usize {
        PREFIX_LEN + COUNT_LEN * (1 + self.top()) + HASH_LEN + self.values_len()
    }
}
