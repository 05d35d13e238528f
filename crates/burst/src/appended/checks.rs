//! The checks on the data, one for each number of bits that a burst can take or add.

use alloc::vec::Vec;

use codes_core::bits::Buffer;
use codes_core::{Error, SyndromeCode};
use vt_family::{Vt, VtTenengolts};

use crate::BurstUpToTwo;
use crate::level::Level;
use crate::rows::{Restored, Rows, row_len};
use crate::word::Word;

#[derive(Clone, Debug)]
pub(super) enum Check {
    /// One bit.
    Single(Vt),
    /// One bit, or two in a row.
    Adjacent(BurstUpToTwo),
    /// As many bits in a row as the level has rows.
    Consecutive(Level),
    /// As many bits within a window as there are rows. Each row sees a (2,1)-burst.
    Scattered(Vec<VtTenengolts>),
}

impl Check {
    pub(super) fn scattered(len: usize, count: usize) -> Result<Self, Error> {
        let rows = (0..count).map(|row| VtTenengolts::new(row_len(len, count, row)));
        rows.collect::<Result<_, _>>().map(Self::Scattered)
    }

    /// Whether it repairs a burst of `count` bits.
    pub(super) fn repairs(&self, count: usize) -> bool {
        match self {
            Self::Single(_) => count == 1,
            Self::Adjacent(_) => count <= 2,
            Self::Consecutive(level) => count == level.b(),
            Self::Scattered(rows) => count == rows.len(),
        }
    }

    /// How many values each of its syndromes can take.
    pub(super) fn radices(&self) -> Vec<u64> {
        match self {
            Self::Single(code) => [code.modulus()].into(),
            Self::Adjacent(code) => [code.syndrome_count()].into(),
            Self::Consecutive(level) => level.radices().collect(),
            Self::Scattered(rows) => rows.iter().map(|code| 2 * code.modulus()).collect(),
        }
    }

    pub(super) fn append_syndromes(&self, data: Word<'_>, out: &mut Vec<u64>) -> Result<(), Error> {
        match self {
            Self::Single(code) => out.push(code.syndrome(data.bits())?),
            Self::Adjacent(code) => out.push(code.syndrome_of(data)?),
            Self::Consecutive(level) => level.append_syndromes(data, out)?,
            Self::Scattered(codes) => {
                let rows = Rows::of(data, codes.len());
                for (row, code) in codes.iter().enumerate() {
                    out.push(code.syndrome(rows.row(row).bits())?);
                }
            }
        }
        Ok(())
    }

    /// Writes the `len` bits that have these syndromes to the start of `out`, which is all zero.
    pub(super) fn restore(
        &self,
        received: Word<'_>,
        syndromes: &[u64],
        len: usize,
        out: &mut Buffer,
    ) -> Result<(), Error> {
        match self {
            Self::Single(code) => {
                code.restore_into(received.bits(), &syndromes[0], out.bits_mut(0..len))?;
            }
            Self::Adjacent(code) => {
                received.splice_into(code.locate(received, syndromes[0])?, out, 0);
            }
            Self::Consecutive(level) => {
                level.restore(received, |row| syndromes[row])?.rows.merge_into(out);
            }
            Self::Scattered(codes) => {
                Restored::by(codes, received, len, |row| syndromes[row])?.rows.merge_into(out);
            }
        }
        Ok(())
    }
}
