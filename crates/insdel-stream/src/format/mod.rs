//! The format, as docs/stream-format.md defines it. Nothing here may change its output.
//!
//! Every [`Version`] puts its descriptors in the same [`envelope`].

pub(crate) mod compact;
mod crc;
mod descriptor;
mod envelope;
mod frame;
mod keystream;
mod layout;
mod segment;
mod version;
mod vt;

pub(crate) use descriptor::{Descriptor, Parsed};
pub(crate) use envelope::{
    ENVELOPE_LEN as DESCRIPTOR_LEN, find_marks, may_start_envelope, may_start_in_seven_bits,
};
pub(crate) use frame::{Edit, FrameCode, TRAILER_LEN, sum_byte};
pub(crate) use layout::{
    Layout, MAX_COPIES, MAX_DATA_LEN, MAX_FRAMES, MAX_SEGMENT_LEN, MAX_WIRE_LEN, Places,
};
pub(crate) use segment::Encoder;
pub(crate) use version::Version;
