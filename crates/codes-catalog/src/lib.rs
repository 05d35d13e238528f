#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod any_code;
mod entries;
mod entry;
mod spec;

pub use any_code::{AnyCode, Visitor};
pub use codes_core::prelude::*;
pub use entries::entries;
pub use entry::{Entry, Key};
pub use spec::SpecError;
