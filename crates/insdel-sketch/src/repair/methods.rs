//! The ways to use a sketch.

use codes_core::check;
use codes_core::progress::Progress;

use super::{Received, Repaired, Salvaged, repair, salvage};
use crate::{Error, Sketch};

/// What an edit of the copy loses, adds or changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// A whole byte.
    Byte,
    /// A single bit, most significant first.
    Bit,
}

impl Sketch {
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
        repair(self, received(copy, unit)?, start.min(copy.len()), progress)
    }

    /// [`salvage_bytes`](Self::salvage_bytes) for edits of either unit, which reports to `progress`.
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
        salvage(self, received(copy, unit)?, start.min(copy.len()), progress)
    }
}

fn received(copy: &[u8], unit: Unit) -> Result<Received<'_>, Error> {
    check::size("copy length", copy.len(), 0..=Sketch::MAX_COPY_LEN)?;
    Ok(Received { bytes: copy, unit_bits: if unit == Unit::Byte { 8 } else { 1 } })
}
