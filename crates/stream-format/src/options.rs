//! The damage that a stream is sized for.

use codes_core::{ParameterError, check};

use crate::wire::MAX_SEGMENT_LEN;
use crate::{Error, Unit};

/// The damage that a stream must survive: independent error events at a given rate and, in each
/// segment, one lost stretch on top.
///
/// ```
/// use stream_format::Options;
///
/// let options = Options::new().with_error_rate(1e-4)?.with_gap(4096)?;
/// assert!(options.plan(10_000_000)?.overhead() < 0.03);
/// # Ok::<(), stream_format::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Options {
    error_rate: Option<f64>,
    unit: Unit,
    burst: usize,
    gap: Option<usize>,
    segment_len: Option<usize>,
    lsb_first: bool,
    compact: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// The longest error event, in units.
    pub const MAX_BURST: usize = 1 << 16;
    /// The longest lost stretch, in bytes.
    pub const MAX_GAP: usize = 8 << 20;
    /// The most data in one segment, in bytes.
    pub const MAX_SEGMENT_LEN: usize = MAX_SEGMENT_LEN;

    /// One edit in 1,000 bytes, and a lost stretch of 16 KiB, or of 1/32 of the data if that is less.
    pub const fn new() -> Self {
        Self {
            error_rate: None,
            unit: Unit::Byte,
            burst: 1,
            gap: None,
            segment_len: None,
            lsb_first: false,
            compact: false,
        }
    }

    /// The same options for this chance that a unit starts an error event.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `rate` is at least 0 and below 1. Rates above about 0.09 a byte
    /// are refused later, by [`plan`](Self::plan) and by the writer.
    pub fn with_error_rate(self, rate: f64) -> Result<Self, Error> {
        Self::check_error_rate(rate)?;
        Ok(Self { error_rate: Some(rate.abs()), ..self })
    }

    #[doc(hidden)]
    pub fn check_error_rate(rate: f64) -> Result<(), ParameterError> {
        if !(0.0..1.0).contains(&rate) {
            let rule = "it is a chance from 0 to below 1, such as 1e-3 for one error in 1,000";
            return Err(ParameterError::invalid("error rate", rate, rule));
        }
        Ok(())
    }

    /// The same options with the error rate and the burst counted in `unit`. The default rate stays
    /// one edit in 1,000 bytes, which is 1.25e-4 a bit.
    #[must_use]
    pub const fn with_unit(self, unit: Unit) -> Self {
        Self { unit, ..self }
    }

    /// The same options for error events of up to `len` units each.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `len` is from 1 to [`Self::MAX_BURST`].
    pub fn with_burst(self, len: usize) -> Result<Self, Error> {
        check::size("burst", len, 1..=Self::MAX_BURST)?;
        Ok(Self { burst: len, ..self })
    }

    /// The same options for a lost stretch of `len` bytes, however short the data is.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] beyond [`Self::MAX_GAP`].
    pub fn with_gap(self, len: usize) -> Result<Self, Error> {
        check::size("gap", len, 0..=Self::MAX_GAP)?;
        Ok(Self { gap: Some(len), ..self })
    }

    /// The same options for a live link: the writer sends a segment as soon as it has `len` bytes,
    /// and the reader hands it on as soon as it can. Short segments cost more overhead. The default
    /// gap shrinks to 1/32 of a segment.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `len` is from 1 to [`Self::MAX_SEGMENT_LEN`].
    pub fn with_segment_len(self, len: usize) -> Result<Self, Error> {
        check::size("segment", len, 1..=MAX_SEGMENT_LEN)?;
        Ok(Self { segment_len: Some(len), ..self })
    }

    /// The same options for a link that sends each byte's least significant bit first, as a UART
    /// does. It matters only if the link loses or gains single bits. The writer reverses the bits
    /// of every byte, and the reader finds that out by itself.
    #[must_use]
    pub const fn with_lsb_first(self, lsb_first: bool) -> Self {
        Self { lsb_first, ..self }
    }

    /// The same options for format version 2, wherever that is the smaller: from some KiB of data
    /// on, and at the default rate by a factor of up to four.
    ///
    /// Version 1 is faster, keeps most of a segment that is beyond repair, and is known to every
    /// release. Version 2 loses such a segment whole.
    ///
    /// ```
    /// let plan = stream_format::Options::new().with_compact(true).plan(16 << 20)?;
    /// assert!(plan.version() == 2 && plan.overhead() < 0.023);
    /// # Ok::<(), stream_format::Error>(())
    /// ```
    #[must_use]
    pub const fn with_compact(self, compact: bool) -> Self {
        Self { compact, ..self }
    }

    /// Whether format version 2 is written where it is the smaller.
    pub fn is_compact(&self) -> bool {
        self.compact
    }

    /// Whether the link sends each byte's least significant bit first.
    pub fn is_lsb_first(&self) -> bool {
        self.lsb_first
    }

    /// The chance that a unit starts an error event.
    pub fn error_rate(&self) -> f64 {
        self.error_rate.unwrap_or(1e-3 / 8.0 * self.unit.bits() as f64)
    }

    /// What the error rate and the burst count.
    pub fn unit(&self) -> Unit {
        self.unit
    }

    /// The longest error event, in units.
    pub fn burst(&self) -> usize {
        self.burst
    }

    /// The lost stretch, if one was given. [`Plan::gap`](crate::Plan::gap) has the one in force.
    pub fn gap(&self) -> Option<usize> {
        self.gap
    }

    /// The bound on a segment's data, if one was given.
    pub fn segment_len(&self) -> Option<usize> {
        self.segment_len
    }
}
