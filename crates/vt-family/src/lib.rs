#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

mod binary;
mod bounds;
mod extended;
mod integer;
mod kernel;
mod length;
mod locate;
mod moment;
mod qary;
mod spectrum;
mod splice;
mod template;

pub use binary::{Vt, VtEdit, VtTenengolts};
pub use bounds::{edit_redundancy_lower_bound, indel_redundancy_lower_bound};
pub use codes_core::prelude::*;
pub use extended::Extended;
pub use integer::Vt64;
pub use moment::Moment;
pub use qary::{VtQary, VtQaryEdit};
pub use spectrum::MomentSpectrum;
pub use template::Template;
