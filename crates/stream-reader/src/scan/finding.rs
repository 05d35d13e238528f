//! What the scanner finds. A segment that is sent twice is received twice.

use stream_format::wire::Descriptor;

use super::faults::LineFault;
use super::frames::Frames;
use super::position::{BitPosition, Sighting};
use super::tally::Tally;
use super::traces::Trace;
use crate::diagnosis::Evidence;

/// The longest stretch of some other stream that counts as noise.
pub(crate) const MAX_STRAY_LEN: usize = 32 << 10;
/// One part in so many of a short segment is real. A short stream never reaches that length.
const REAL_PARTS: usize = 4;

/// Whether `arrived` bytes of a segment are a real part of a stream, and not a stray stretch.
pub(super) fn is_real(descriptor: &Descriptor, arrived: usize) -> bool {
    let only_marks_the_end = descriptor.data_len() == 0 && descriptor.offset > 0;
    arrived > MAX_STRAY_LEN || !only_marks_the_end && REAL_PARTS * arrived >= descriptor.wire_len()
}

pub(crate) enum Finding {
    Segment(Acquisition, Stage),
    /// Copies of descriptors that are too damaged to read.
    Traces(Vec<Trace>),
    /// A descriptor of this version, and where the last readable one before it ends.
    LaterVersion(u8, BitPosition),
}

/// The first copy of a descriptor in one reception of its segment.
#[derive(Clone, Copy)]
pub(crate) struct Acquisition {
    pub(crate) descriptor: Descriptor,
    pub(crate) first: Sighting,
    /// Where the last descriptor before it ends.
    pub(crate) boundary: BitPosition,
}

/// How far a reception has come. Only the first and the last stage are never left out.
pub(crate) enum Stage {
    Acquired,
    /// So much has come that it is no stray.
    Confirmed,
    /// The data of a live or last segment, as soon as there are enough frames.
    Decoded(Vec<u8>),
    Closed(Box<Reception>),
}

impl Stage {
    pub(crate) fn has_data(&self) -> bool {
        match self {
            Self::Acquired | Self::Confirmed => false,
            Self::Decoded(_) => true,
            Self::Closed(reception) => matches!(reception.content, Content::Whole(_)),
        }
    }

    /// Whether it shows a real part of a stream.
    pub(crate) fn is_real(&self, descriptor: &Descriptor) -> bool {
        let is_long = match self {
            Self::Acquired | Self::Decoded(_) => false,
            Self::Confirmed => true,
            Self::Closed(reception) => is_real(descriptor, reception.arrived),
        };
        is_long || self.has_data() && (descriptor.data_len() > 0 || descriptor.offset == 0)
    }
}

/// What came of a segment.
pub(crate) struct Reception {
    pub(crate) content: Content,
    pub(crate) tally: Tally,
    pub(crate) latest: Sighting,
    /// About how many of the segment's bytes came, damaged or not.
    pub(crate) arrived: usize,
    /// The frames that the sender had yet to send.
    pub(crate) frames_to_come: usize,
    pub(crate) faults: Vec<LineFault>,
    pub(crate) evidence: Option<Box<Evidence>>,
}

pub(crate) enum Content {
    /// The data, which has its hash.
    Whole(Vec<u8>),
    /// The data has been handed on.
    Released,
    Broken(Box<Frames>),
    /// Enough frames, but data without its hash.
    Spoiled,
}
