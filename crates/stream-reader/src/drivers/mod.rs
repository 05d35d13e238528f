//! The [`Decoder`](crate::Decoder) over a source that blocks.

mod link;
pub(crate) mod reader;
pub(crate) mod receiver;
pub(crate) mod streams;
