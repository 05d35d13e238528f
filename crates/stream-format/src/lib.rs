#![doc = include_str!("../README.md")]

mod arguments;
mod bit_order;
mod error;
mod options;
mod unit;
mod writer;

// These are for `stream-reader` and `insdel-stream`, and may change in any release.
#[doc(hidden)]
pub mod jobs;
#[doc(hidden)]
pub mod plan;
#[doc(hidden)]
pub mod wire;

pub use error::Error;
pub use options::Options;
pub use plan::Plan;
pub use unit::Unit;
pub use writer::{Writer, protect};
