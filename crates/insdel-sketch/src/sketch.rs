//! Making a sketch.

use std::fmt;

use codes_core::progress::Progress;
use xxhash_rust::xxh3::xxh3_128;

use crate::shape::{MAX_DATA_LEN, Shape};
use crate::transform::PowerSums;
use crate::{Budget, Error, tree};

/// What repairs an edited copy of some data. One sketch serves for edits of bytes and of bits.
#[derive(Clone, PartialEq, Eq)]
pub struct Sketch {
    pub(crate) data_len: usize,
    /// XXH3-128 of the data.
    pub(crate) hash: u128,
    /// The hashes of the top level's blocks.
    pub(crate) top_row: Vec<u32>,
    /// For each level k from 1 up, S(k, j) = Σ h(k−1, 2i)·X(i)^j over its blocks i.
    pub(crate) parity: Vec<Vec<u32>>,
}

impl Sketch {
    /// The most data in one sketch, in bytes.
    pub const MAX_DATA_LEN: usize = MAX_DATA_LEN;
    /// The longest copy, in bytes. Each 4 MiB of it that are not the data bring about one false
    /// match for 500 missing blocks, and a budget has room for one in 32.
    pub const MAX_COPY_LEN: usize = 128 << 20;

    /// The sketch of `data`. It is the same on every machine.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] beyond [`Self::MAX_DATA_LEN`].
    pub fn new(data: &[u8], budget: &Budget) -> Result<Self, Error> {
        Self::new_with_progress(data, budget, Progress::NONE)
    }

    /// The same, and reports to `progress`: only twice, since it takes a fraction of a second.
    ///
    /// # Errors
    ///
    /// Also [`Error::Cancelled`].
    pub fn new_with_progress(
        data: &[u8],
        budget: &Budget,
        progress: Progress,
    ) -> Result<Self, Error> {
        let shape = budget.shape(data.len())?;
        progress.report("sketching", 0, 1)?;
        let mut sums: Vec<_> = shape.parity.iter().map(|&count| PowerSums::new(count)).collect();
        let mut top_row = Vec::with_capacity(shape.top_blocks());
        if shape.top() == 0 {
            top_row.extend((0..shape.top_blocks()).map(|leaf| tree::block_hash(data, 0, leaf)));
        }
        tree::walk(data, shape.top(), |level, left_halves, hashes| {
            sums[level - 1].extend(left_halves);
            if level == shape.top() {
                top_row.extend(hashes);
            }
        });
        top_row.truncate(shape.top_blocks());
        let parity = sums.into_iter().map(PowerSums::finish).collect();
        progress.report("sketching", 1, 1)?;
        Ok(Self { data_len: data.len(), hash: xxh3_128(data), top_row, parity })
    }

    /// The bytes of the data.
    pub fn data_len(&self) -> usize {
        self.data_len
    }

    /// Whether `data` is what was sketched, by its length and its 128-bit hash.
    pub fn matches(&self, data: &[u8]) -> bool {
        data.len() == self.data_len && xxh3_128(data) == self.hash
    }

    pub(crate) fn shape(&self) -> Shape {
        Shape { data_len: self.data_len, parity: self.parity.iter().map(Vec::len).collect() }
    }
}

impl fmt::Debug for Sketch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sketch").field("shape", &self.shape()).finish_non_exhaustive()
    }
}
