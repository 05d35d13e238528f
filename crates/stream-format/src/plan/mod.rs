//! How data is cut into segments, and how each is sized.

mod chance;
pub mod compact;
mod design;
pub mod rates;
mod sizing;

use codes_core::{ParameterError, check};

use self::design::{Design, gap};
pub use self::design::{HEADROOM, default_gap, with_headroom};
use crate::wire::{Layout, MAX_DATA_LEN, MAX_SEGMENT_LEN, Version};
use crate::{Error, Options};

/// The size and strength of a protected stream, from [`Options::plan`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Plan {
    data_len: u64,
    protected_len: u64,
    segments: u64,
    version: Version,
    first: Layout,
    segment_len: usize,
    gap: usize,
}

impl Plan {
    /// The most that a segment risks failing under the damage that the options describe.
    pub const FAILURE_CHANCE: f64 = design::FAILURE_CHANCE;
    /// The most data in one stream, in bytes: just under 256 TiB.
    pub const MAX_DATA_LEN: u64 = MAX_DATA_LEN;

    /// The version of the format: 2 if [`Options::with_compact`] makes the stream smaller, or else 1.
    /// In version 2 the frames hold only the sketch.
    pub fn version(&self) -> u8 {
        self.version.number()
    }

    /// The bytes of data.
    pub fn data_len(&self) -> u64 {
        self.data_len
    }

    /// The bytes of the protected stream.
    pub fn protected_len(&self) -> u64 {
        self.protected_len
    }

    /// The added bytes as a fraction of the data: 0.08 for 8%. Infinite for no data.
    pub fn overhead(&self) -> f64 {
        (self.protected_len - self.data_len) as f64 / self.data_len as f64
    }

    /// The number of segments, each of which is recovered by itself.
    pub fn segments(&self) -> u64 {
        self.segments
    }

    /// The bytes of data in the first segment.
    pub fn segment_len(&self) -> usize {
        self.segment_len
    }

    /// The longest lost stretch that every segment survives on top of the error events, in bytes.
    pub fn gap(&self) -> usize {
        self.gap
    }

    /// The bytes in a frame of the first segment, checks included.
    pub fn frame_len(&self) -> usize {
        self.first.frame_len()
    }

    /// The frames of the first segment, parity included.
    pub fn frames(&self) -> usize {
        self.first.frames()
    }

    /// How many frames of the first segment may be lost.
    pub fn parity_frames(&self) -> usize {
        self.first.parity_frames
    }
}

impl Options {
    /// What a writer with these options makes of `data_len` bytes, if it is never flushed.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] if no stream can meet the options, or beyond [`Plan::MAX_DATA_LEN`].
    pub fn plan(&self, data_len: u64) -> Result<Plan, Error> {
        Planner::new(self)?.plan(data_len)
    }
}

/// Why a segment ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cut {
    Full,
    Flush,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Planner {
    options: Options,
    full: Design,
}

impl Planner {
    pub(crate) fn new(options: &Options) -> Result<Self, Error> {
        let (gap, len) = (gap(options, u64::MAX), options.segment_len().unwrap_or(MAX_SEGMENT_LEN));
        let full = sizing::at_most(options, len, gap);
        // The last segment may be empty, and must bear the same gap.
        let full = full.filter(|_| sizing::exactly(options, 0, gap).is_some());
        let full = Design::framed(full.ok_or_else(|| unmet(options))?);
        let compact = options.is_compact().then(|| compact::at_most(options, len, gap));
        Ok(Self { options: *options, full: full.or_cheaper(compact.flatten()) })
    }

    pub(crate) fn options(&self) -> &Options {
        &self.options
    }

    /// The data in a full segment.
    pub(crate) fn segment_len(&self) -> usize {
        self.full.data_len
    }

    /// Whether full segments go out at once, before it is known whether more data follows.
    pub(crate) fn is_live(&self) -> bool {
        self.options.segment_len().is_some()
    }

    /// The design for `len` bytes that start at `offset`.
    ///
    /// A stream keeps to one version, since a reader of version 1 alone would take the rest of a
    /// mixed one for lost. So only a stream of one segment is sized both ways.
    pub(crate) fn design(&self, offset: u64, len: usize, cut: Cut) -> Result<Design, Error> {
        let total = offset + len as u64;
        check::range("data length", total, 0..=MAX_DATA_LEN)?;
        let gap = match cut {
            Cut::Full => return Ok(self.full),
            Cut::Flush => gap(&self.options, len as u64),
            Cut::End => gap(&self.options, total),
        };
        let framed = || sizing::exactly(&self.options, len, gap).map(Design::framed);
        let compact = || compact::exactly(&self.options, len, gap);
        let design = if self.options.is_compact() && offset == 0 && cut == Cut::End {
            framed().map(|framed| framed.or_cheaper(compact())).or_else(compact)
        } else if self.full.version() == Version::Compact {
            compact().or_else(framed)
        } else {
            framed()
        };
        design.ok_or_else(|| unmet(&self.options))
    }

    pub(crate) fn plan(&self, data_len: u64) -> Result<Plan, Error> {
        check::range("data length", data_len, 0..=MAX_DATA_LEN)?;
        let held_back = u64::from(!self.is_live());
        let full_count = data_len.saturating_sub(held_back) / self.segment_len() as u64;
        let offset = full_count * self.segment_len() as u64;
        let last = self.design(offset, (data_len - offset) as usize, Cut::End)?;
        let full_len = full_count.saturating_mul(self.full.wire_len() as u64);
        let first = if full_count > 0 { self.full } else { last };
        Ok(Plan {
            data_len,
            protected_len: full_len.saturating_add(last.wire_len() as u64),
            segments: full_count + 1,
            version: first.version(),
            first: first.layout,
            segment_len: first.data_len,
            gap: gap(&self.options, data_len),
        })
    }
}

fn unmet(options: &Options) -> Error {
    let (unit, burst, gap) = (options.unit(), options.burst(), gap(options, u64::MAX));
    let rule = "no segment within the format's limits survives that much";
    ParameterError::invalid("error rate", format_args!("{:e} a {unit}", options.error_rate()), rule)
        .given(format_args!("burst = {burst} and gap = {gap}"))
        .with_hint("lower the error rate, the burst or the gap")
        .into()
}
