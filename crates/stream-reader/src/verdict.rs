//! What a reader concludes.

use std::ops::Range;

use super::report::Report;
use crate::Error;

/// The result for one stream. Unlike an [`Error`], it can be given more than once.
#[derive(Clone)]
pub(super) enum Verdict {
    /// Whether it is whole, the report says.
    Read(Box<Report>),
    SecondStream(u64),
    Unreadable(Range<u64>),
    NotAStream(u64),
    SevenBits,
    LaterVersion(u8),
}

impl Verdict {
    /// For a stream of which only damaged descriptors came.
    pub(super) fn nothing_recovered() -> Self {
        let mut report = Report::default();
        report.set_cut_short();
        Self::Read(Box::new(report))
    }

    pub(super) fn into_result(self) -> Result<Report, Error> {
        Err(match self {
            Self::Read(report) if report.is_whole() => return Ok(*report),
            Self::Read(report) => Error::Lost(report),
            Self::SecondStream(position) => Error::SecondStream { position },
            Self::Unreadable(bytes) => Error::Unreadable { bytes },
            Self::NotAStream(len) => Error::NotAStream { len },
            Self::SevenBits => Error::SevenBits,
            Self::LaterVersion(version) => Error::LaterVersion { version },
        })
    }
}
