//! The format, as docs/stream-format.md defines it. Nothing here may change its output.
//!
//! Every [`Version`] puts its descriptors in the same envelope.

pub mod body;
pub mod compact;
mod crc;
mod descriptor;
mod envelope;
mod frame;
mod keystream;
mod layout;
mod segment;
mod version;
mod vt;

pub use descriptor::{Descriptor, Parsed};
pub use envelope::{
    ENVELOPE_LEN as DESCRIPTOR_LEN, find_marks, may_start_envelope, may_start_in_seven_bits,
};
pub use frame::{Edit, FrameCode, sum_byte};
pub use layout::{
    Layout, MAX_COPIES, MAX_DATA_LEN, MAX_FRAMES, MAX_SEGMENT_LEN, MAX_WIRE_LEN, Places,
    TRAILER_LEN,
};
pub(crate) use segment::Encoder;
pub use version::Version;

/// What the data of a stream starts with if it is a sidecar, as docs/sketch-format.md defines it.
pub const SIDECAR_SIGNATURE: [u8; 7] = *b"INSDELS";
