//! Format version 1, as docs/stream-format.md defines it. Nothing here may change its output.

mod crc;
mod descriptor;
mod erasure;
mod frame;
mod keystream;
mod layout;
mod segment;
mod vt;

pub(crate) use descriptor::{DESCRIPTOR_LEN, Descriptor, Parsed, find_marks};
pub(crate) use erasure::restore;
pub(crate) use frame::{Edit, FrameCode, TRAILER_LEN, sum_byte};
pub(crate) use layout::{
    Layout, MAX_COPIES, MAX_DATA_LEN, MAX_FRAMES, MAX_SEGMENT_LEN, MAX_WIRE_LEN, Places,
};
pub(crate) use segment::{Encoder, data_hash};
