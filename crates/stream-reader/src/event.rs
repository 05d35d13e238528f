//! What the decoder hands out.

use std::ops::Range;

use crate::error::Error;
use crate::report::Report;

/// What [`Decoder::poll`](crate::Decoder::poll) returns.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event {
    /// Bytes of the stream under way, and their offset in its output.
    Data(u64, Vec<u8>),
    /// So many zeros follow the output so far, in place of lost bytes. Only partial data in order
    /// has them.
    Zeros(u64),
    /// Something that the user may want to hear at once.
    Notice(Notice),
    /// No more data of this stream follows, though the input that its result rests on may.
    DataEnded,
    /// The stream is over. It is whole only if this is `Ok`.
    Ended(Result<Box<Report>, Error>),
    /// Among many streams: the one under way was a broken repeat, so its data is of no use.
    Discarded,
    /// Among many streams: the input held a lost one beside any that is under way. With partial
    /// data, what survived of it comes too, as for [`Data`](Self::Data).
    Remnant(Error, Vec<(u64, Vec<u8>)>),
}

/// What a [`Receiver`](crate::Receiver) says as soon as it knows it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notice {
    /// The segments for these offsets did not arrive whole. Only
    /// [`combine_into`](crate::Receiver::combine_into) can still take them from a repeat.
    Missing(Range<u64>),
    /// The output starts at this offset of the data, as [`with_partial`](crate::Receiver::with_partial) describes.
    StartsAt(u64),
    /// The line has gone quiet before the stream is whole. This is said by a receiver that takes
    /// [one transmission](crate::Receiver::one_transmission) or [many](crate::Receiver::streams).
    Quiet,
    /// So many bytes have come, none with a trace of a stream, and the line has gone quiet. This is
    /// said once, by the same receivers.
    Noise(u64),
    /// The data is that of a sidecar, and not the file that it repairs. Only a receiver that writes one
    /// stream says this, and the next.
    Sidecar,
    /// All data has been written and flushed, and is right. The rest of the input is yet to be read.
    Complete,
}
