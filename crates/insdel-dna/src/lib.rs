#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod align;
mod bases;
mod decode;
mod encode;
mod error;
mod format;
mod reads;
mod report;
mod sequencer;
mod store;
mod strands;

pub use codes_core::progress;
pub use decode::{Decoder, decode};
pub use encode::{Options, Plan, Pool, encode, encode_with_progress};
pub use error::Error;
pub use reads::Read;
pub use report::{Loss, PoolSummary, Report};
pub use sequencer::Sequencer;
pub use strands::Strands;
