//! The damage that a sidecar is sized for.

use insdel_sketch::Budget;
use stream_format::plan::default_gap;

use super::Error;
use crate::Options;

/// By default a segment bears one edit for so many bytes, and no fewer than `LEAST_EDITS`.
const BYTES_PER_EDIT: usize = 4096;
const LEAST_EDITS: usize = 16;
/// The rates between which the sidecar's own frames follow the data's rate.
const OWN_RATES: (f64, f64) = (1e-3, 3e-2);

/// The damage that a sidecar must repair in each segment. One lost stretch always comes on top, of
/// 16 KiB or of 1/32 of the segment if that is less.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Settings(Sizing);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Sizing {
    #[default]
    ByLength,
    Edits(usize),
    Rate(f64, Budget),
}

impl Settings {
    /// Any edits, up to one for each 4 KiB of a segment and at least 16.
    pub const fn new() -> Self {
        Self(Sizing::ByLength)
    }

    /// Any `count` edits in each segment, however they cluster. An insertion of any length counts as
    /// one, a move within a segment as three, and a further lost stretch as one for each 7 bytes.
    pub const fn for_edits(count: usize) -> Self {
        Self(Sizing::Edits(count))
    }

    /// Independent edits with this chance for each byte. It costs several times less for each edit
    /// than [`for_edits`](Self::for_edits), but edits that cluster may be too much for it.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `rate` is at least 0 and below 1.
    pub fn for_error_rate(rate: f64) -> Result<Self, Error> {
        Options::check_error_rate(rate)?;
        let budget = Budget::byte_rate(stream_format::plan::with_headroom(rate));
        Ok(Self(Sizing::Rate(rate, budget.expect("the rate was checked"))))
    }

    /// The edits that a segment of `len` bytes bears, unless the settings are for a rate.
    pub fn edits(&self, len: usize) -> Option<usize> {
        match self.0 {
            Sizing::ByLength => Some((len / BYTES_PER_EDIT).max(LEAST_EDITS)),
            Sizing::Edits(count) => Some(count),
            Sizing::Rate(..) => None,
        }
    }

    /// The lost stretch that a segment of `len` bytes bears on top of the edits.
    pub fn gap(&self, len: usize) -> usize {
        default_gap(len as u64)
    }

    pub(super) fn budget(&self, len: usize) -> Budget {
        let budget = match self.0 {
            Sizing::Rate(_, budget) => budget,
            _ => Budget::edits(self.edits(len).unwrap_or_default()),
        };
        budget.with_gap(self.gap(len))
    }

    /// The sidecar may take the same road as the data.
    pub(super) fn protection(&self) -> Options {
        let Sizing::Rate(rate, _) = self.0 else { return Options::new() };
        Options::new().with_error_rate(rate.clamp(OWN_RATES.0, OWN_RATES.1)).unwrap_or_default()
    }
}
