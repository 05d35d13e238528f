#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

mod bit_code;
mod bounds;
mod class;
mod digit_code;
mod factorial_base;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod kernel;
mod permutation;
mod representation;
mod unused;

pub use bit_code::PermCode;
pub use bounds::perm_redundancy_lower_bound;
pub use codes_core::prelude::*;
pub use digit_code::PermDigitCode;
pub use permutation::Permutation;
