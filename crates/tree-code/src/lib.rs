#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod align;
mod capacity;
mod code;
mod constraints;
mod decoder;
mod likely;
mod search;
mod tree;
mod walker;

pub use align::edits_between;
pub use code::TreeCode;
pub use codes_core::likely::{Estimate, LikelyCode, Rates, Read};
pub use codes_core::prelude::*;
pub use constraints::Constraints;
pub use decoder::{Decoded, Decoder, Prior};
pub use search::Search;
pub use walker::{Prefix, Walker};
