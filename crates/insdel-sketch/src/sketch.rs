//! Making a sketch, and the ways to use one.

use std::fmt;

use codes_core::check;
use codes_core::progress::Progress;
use xxhash_rust::xxh3::xxh3_128;

use crate::repair::{self, Received, Repaired, Salvaged};
use crate::shape::{MAX_DATA_LEN, Shape};
use crate::transform::PowerSums;
use crate::{Budget, Error, stored, tree};

/// What an edit of the copy loses, adds or changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// A whole byte.
    Byte,
    /// A single bit, most significant first.
    Bit,
}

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

    /// Reads what [`to_bytes`](Self::to_bytes) wrote. It allocates little more than `bytes` take.
    ///
    /// # Errors
    ///
    /// [`Error::Malformed`] or [`Error::LaterVersion`]. The stored form has no checksum, so most
    /// changes to its values show only as a repair that fails.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        stored::read(bytes)
    }

    /// The stored form, which every later release reads.
    pub fn to_bytes(&self) -> Vec<u8> {
        stored::write(self)
    }

    /// The bytes of the data.
    pub fn data_len(&self) -> usize {
        self.data_len
    }

    /// Whether `data` is what was sketched, by its length and its 128-bit hash.
    pub fn matches(&self, data: &[u8]) -> bool {
        data.len() == self.data_len && xxh3_128(data) == self.hash
    }

    /// The data, from a `copy` that may have other bytes before and after it. It tries
    /// [`repair_bytes`](Self::repair_bytes), and then [`repair_bits`](Self::repair_bits).
    ///
    /// # Errors
    ///
    /// [`Error::BeyondRepair`], [`Error::Unrelated`], or [`Error::Parameter`] beyond
    /// [`Self::MAX_COPY_LEN`].
    pub fn repair(&self, copy: &[u8]) -> Result<Repaired, Error> {
        self.repair_bytes(copy, 0).or_else(|first| match self.repair_bits(copy, 0) {
            Err(Error::Unrelated) => Err(first),
            second => second,
        })
    }

    /// The data, from a `copy` that was edited in whole bytes. `start` is a guess at where the data
    /// begins in it: a right one saves time, and a wrong one does no harm.
    ///
    /// # Errors
    ///
    /// As for [`repair`](Self::repair).
    pub fn repair_bytes(&self, copy: &[u8], start: usize) -> Result<Repaired, Error> {
        self.repair_with_progress(copy, Unit::Byte, start, Progress::NONE)
    }

    /// The same as [`repair_bytes`](Self::repair_bytes) for a `copy` that was edited in single
    /// bits, most significant first. It is several times slower. `start` still counts bytes.
    ///
    /// # Errors
    ///
    /// As for [`repair`](Self::repair).
    pub fn repair_bits(&self, copy: &[u8], start: usize) -> Result<Repaired, Error> {
        self.repair_with_progress(copy, Unit::Bit, start, Progress::NONE)
    }

    /// For a `copy` on which [`repair_bytes`](Self::repair_bytes) fails: its own bytes, moved to
    /// where the blocks that are recognised put them. If none are, they are taken from `start` on.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] beyond [`Self::MAX_COPY_LEN`].
    pub fn salvage_bytes(&self, copy: &[u8], start: usize) -> Result<Salvaged, Error> {
        self.salvage_with_progress(copy, Unit::Byte, start, Progress::NONE)
    }

    /// The same as [`salvage_bytes`](Self::salvage_bytes) for a `copy` that was edited in single bits.
    ///
    /// # Errors
    ///
    /// As for [`salvage_bytes`](Self::salvage_bytes).
    pub fn salvage_bits(&self, copy: &[u8], start: usize) -> Result<Salvaged, Error> {
        self.salvage_with_progress(copy, Unit::Bit, start, Progress::NONE)
    }

    /// [`repair_bytes`](Self::repair_bytes) or [`repair_bits`](Self::repair_bits), which reports
    /// to `progress`.
    ///
    /// # Errors
    ///
    /// Also [`Error::Cancelled`].
    pub fn repair_with_progress(
        &self,
        copy: &[u8],
        unit: Unit,
        start: usize,
        progress: Progress,
    ) -> Result<Repaired, Error> {
        repair::repair(self, received(copy, unit)?, start.min(copy.len()), progress)
    }

    /// [`salvage_bytes`](Self::salvage_bytes) or [`salvage_bits`](Self::salvage_bits), which
    /// reports to `progress`.
    ///
    /// # Errors
    ///
    /// Also [`Error::Cancelled`].
    pub fn salvage_with_progress(
        &self,
        copy: &[u8],
        unit: Unit,
        start: usize,
        progress: Progress,
    ) -> Result<Salvaged, Error> {
        repair::salvage(self, received(copy, unit)?, start.min(copy.len()), progress)
    }

    pub(crate) fn shape(&self) -> Shape {
        Shape { data_len: self.data_len, parity: self.parity.iter().map(Vec::len).collect() }
    }
}

fn received(copy: &[u8], unit: Unit) -> Result<Received<'_>, Error> {
    check::size("copy length", copy.len(), 0..=Sketch::MAX_COPY_LEN)?;
    Ok(Received { bytes: copy, unit_bits: if unit == Unit::Byte { 8 } else { 1 } })
}

impl fmt::Debug for Sketch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sketch").field("shape", &self.shape()).finish_non_exhaustive()
    }
}
