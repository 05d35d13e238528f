#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod any_code;
#[doc(hidden)]
pub mod checks;
mod entries;
mod entry;
mod error;
mod key;
mod spec;
mod values;
mod widened;

pub use any_code::{AnyCode, Visitor};
pub use codes_core::likely;
pub use codes_core::prelude::*;
pub use entries::entries;
pub use entry::Entry;
pub use error::SpecError;
pub use key::{Key, KeyKind};
