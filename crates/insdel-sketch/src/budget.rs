//! The damage that a sketch is sized for.
//!
//! Sizes use only + − × ÷ and √, which every machine rounds alike.

use codes_core::{ParameterError, check};

use crate::Error;
use crate::shape::{MAX_DATA_LEN, MAX_PARITY, Shape};
use crate::tree::{MAX_LEVEL, block_count, block_len};

/// The damage that a sketch must repair. There is no upper limit: a sketch for more than it could
/// ever need holds the data itself, in 31/28 of its length.
///
/// ```
/// use insdel_sketch::Budget;
///
/// let budget = Budget::byte_rate(1e-3)?.with_gap(16 << 10);
/// assert!(budget.sketch_len(4 << 20)? < (4 << 20) / 75);
/// # Ok::<(), insdel_sketch::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Budget {
    model: Model,
    burst: usize,
    gap: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Model {
    Edits(usize),
    Rate { rate: f64, unit_bits: usize },
}

impl Budget {
    /// Any `count` edits of a byte or a bit, wherever they fall. An insertion of any length counts
    /// as one edit, and a moved stretch as three.
    pub const fn edits(count: usize) -> Self {
        Self { model: Model::Edits(count), burst: 1, gap: 0 }
    }

    /// Independent deletions, insertions and substitutions, with this chance for each byte. Edits
    /// that cluster may be too much for it, though their average is lower.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `rate` is at least 0 and below 1.
    pub fn byte_rate(rate: f64) -> Result<Self, Error> {
        Self::rate(rate, 8)
    }

    /// The same as [`byte_rate`](Self::byte_rate) for edits of single bits.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `rate` is at least 0 and below 1.
    pub fn bit_rate(rate: f64) -> Result<Self, Error> {
        Self::rate(rate, 1)
    }

    fn rate(rate: f64, unit_bits: usize) -> Result<Self, Error> {
        if !(0.0..1.0).contains(&rate) {
            let rule = "it is a chance from 0 to below 1, such as 1e-3 for one edit in 1,000";
            return Err(ParameterError::invalid("error rate", rate, rule).into());
        }
        Ok(Self { model: Model::Rate { rate, unit_bits }, burst: 1, gap: 0 })
    }

    /// The same budget for edits that each cover up to `len` bytes, or bits for a bit rate.
    #[must_use]
    pub fn with_burst(self, len: usize) -> Self {
        Self { burst: len.clamp(1, 8 * MAX_DATA_LEN), ..self }
    }

    /// The same budget with one lost or overwritten stretch of `len` bytes on top.
    #[must_use]
    pub fn with_gap(self, len: usize) -> Self {
        Self { gap: len.min(MAX_DATA_LEN), ..self }
    }

    /// The length of the stored sketch of any `data_len` bytes.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] beyond [`Sketch::MAX_DATA_LEN`](crate::Sketch::MAX_DATA_LEN).
    pub fn sketch_len(&self, data_len: usize) -> Result<usize, Error> {
        Ok(self.shape(data_len)?.stored_len())
    }

    /// Whether the sketch of `data_len` bytes would repair damage that is known. For a length of
    /// block in bytes, `missing` says how many such blocks have more than one edit, or have one and
    /// stand between two of those with no intact block beside them.
    ///
    /// # Errors
    ///
    /// As for [`sketch_len`](Self::sketch_len).
    // It describes how this release searches, so only `insdel-stream` may rely on it.
    #[doc(hidden)]
    pub fn bears(
        &self,
        data_len: usize,
        mut missing: impl FnMut(usize) -> usize,
    ) -> Result<bool, Error> {
        Ok((1..).zip(self.shape(data_len)?.parity).all(|(level, parity)| {
            let missing = missing(block_len(level));
            missing.saturating_add(missing / 32) <= parity
        }))
    }

    /// The shape with the fewest bytes.
    pub(crate) fn shape(&self, data_len: usize) -> Result<Shape, Error> {
        check::size("data length", data_len, 0..=MAX_DATA_LEN)?;
        let mut shape = Shape { data_len, parity: Vec::new() };
        let mut best = shape.clone();
        for level in 1..=MAX_LEVEL {
            let Some(parity) = self.parity(block_count(data_len, level), block_len(level)) else {
                break;
            };
            shape.parity.push(parity);
            if shape.stored_len() < best.stored_len() {
                best = shape.clone();
            }
        }
        Ok(best)
    }

    /// The parity for a level of `blocks` of `len` bytes, if such a level is of use.
    fn parity(&self, blocks: usize, len: usize) -> Option<usize> {
        let in_gap = if self.gap == 0 { 0 } else { self.gap.div_ceil(len) + 1 };
        let parity = match self.model {
            // An edit spoils one block of each level. The rest is for false matches.
            Model::Edits(count) => {
                let per_edit = 1 + (self.burst - 1).div_ceil(len);
                let spoiled = count.saturating_mul(per_edit).min(blocks) + in_gap;
                spoiled + spoiled / 32 + 16
            }
            Model::Rate { rate, unit_bits } => {
                let units = 8 * len / unit_bits;
                // Beyond this, too few blocks are intact for the others to be found from them.
                if rate * units as f64 > 1.5 {
                    return None;
                }
                // With μ blocks missing on average, and c the blocks that a burst spoils together:
                // r = μ + 7·√(c·μ) + 10·c.
                let false_matches = if unit_bits == 1 { 1.08 } else { 1.03 };
                let mean = false_matches * blocks as f64 * self.missing_chance(rate, units);
                let together = 1.0 + 2.0 * (self.burst - 1) as f64 / units as f64;
                let margin = 7.0 * (together * mean).sqrt() + 10.0 * together;
                (mean + margin + false_matches * in_gap as f64).ceil() as usize
            }
        };
        (parity < blocks && parity <= MAX_PARITY).then_some(parity)
    }

    /// The chance that repair does not find a block of `units`. With q₀, q₁ and q₂ the chances of
    /// no, one and more edits, it is q₂ + q₁·(q₂/(q₀ + q₂))²: a block with one edit is mended
    /// unless the nearest block without exactly one is spoiled on both sides.
    fn missing_chance(&self, rate: f64, units: usize) -> f64 {
        let exposed = (units + self.burst - 1) as u64;
        let none = codes_math::power(1.0 - rate, exposed, 1.0, |a, b| a * b);
        if self.burst > 1 {
            return 1.0 - none;
        }
        let one = exposed as f64 * rate / (1.0 - rate) * none;
        let more = (1.0 - none - one).max(0.0);
        let cut_off = more / (none + more);
        more + one * cut_off * cut_off
    }
}
