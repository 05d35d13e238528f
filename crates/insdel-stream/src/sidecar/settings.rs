//! What a sidecar is sized by.

use codes_core::ParameterError;
use insdel_sketch::Budget;
use stream_format::plan::default_gap;

use super::{Error, SEGMENT_LEN, v2};
use crate::Options;

/// The rates between which the frames of version 1 follow the data's rate.
const OWN_RATES: (f64, f64) = (1e-3, 3e-2);

/// The size of a sidecar, or the edits that it must repair.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings(pub(super) Sizing);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Sizing {
    /// Version 2, in millionths of the data.
    Overhead(u64),
    /// Version 1.
    Edits(Edits),
}

/// What each segment must bear. One lost stretch comes on top, of 16 KiB or of 1/32 of the segment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Edits {
    Count(usize),
    Rate(f64, Budget),
}

impl Default for Settings {
    fn default() -> Self {
        Self::new()
    }
}

impl Settings {
    /// Version 2, at 5% of the data's size. Holes, bad sectors and edits share that budget.
    pub const fn new() -> Self {
        Self(Sizing::Overhead(v2::DEFAULT_OVERHEAD))
    }

    /// Version 2, at this `share` of the data's size. A folder's table comes on top, and the sidecar of
    /// short data has a least size.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `share` is from 0.002 to 2.
    pub fn for_overhead(share: f64) -> Result<Self, Error> {
        let millionths = (share * v2::MILLION as f64).round() as u64;
        if !v2::OVERHEADS.contains(&millionths) {
            let percent = format_args!("{}%", (1e6 * share).round() / 1e4);
            return Err(
                ParameterError::invalid("overhead", percent, "it is from 0.2% to 200%").into()
            );
        }
        Ok(Self(Sizing::Overhead(millionths)))
    }

    /// Version 1, which is smaller for edits alone: any `count` edits in each segment, however they
    /// cluster. An insertion of any length counts as one, a move within a segment as three, and a
    /// further lost stretch as one for each 7 bytes.
    pub const fn for_edits(count: usize) -> Self {
        Self(Sizing::Edits(Edits::Count(count)))
    }

    /// Version 1, for independent edits with this chance for each byte. It costs several times less for
    /// each edit than [`for_edits`](Self::for_edits), but edits that cluster may be too much for it.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `rate` is at least 0 and below 1.
    pub fn for_error_rate(rate: f64) -> Result<Self, Error> {
        Options::check_error_rate(rate)?;
        let budget = Budget::byte_rate(stream_format::plan::with_headroom(rate));
        Ok(Self(Sizing::Edits(Edits::Rate(rate, budget.expect("the rate was checked")))))
    }

    /// The version of the format that is written.
    pub fn version(&self) -> u8 {
        if matches!(self.0, Sizing::Overhead(_)) { 2 } else { 1 }
    }

    /// The longest lost stretch that the sidecar of one file of `len` bytes is sure to bear. In version 1
    /// each segment bears one, on top of its edits.
    pub fn gap(&self, len: u64) -> u64 {
        match self.0 {
            Sizing::Overhead(overhead) => v2::gap_of_file(len, overhead),
            Sizing::Edits(_) => default_gap(len.min(SEGMENT_LEN as u64)) as u64,
        }
    }
}

impl Edits {
    pub(super) fn budget(self, len: usize) -> Budget {
        let budget = match self {
            Self::Rate(_, budget) => budget,
            Self::Count(count) => Budget::edits(count),
        };
        budget.with_gap(default_gap(len as u64))
    }

    /// The sidecar may take the same road as the data.
    pub(super) fn protection(self) -> Options {
        let Self::Rate(rate, _) = self else { return Options::new() };
        Options::new().with_error_rate(rate.clamp(OWN_RATES.0, OWN_RATES.1)).unwrap_or_default()
    }
}
