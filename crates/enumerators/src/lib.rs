#![doc = include_str!("../README.md")]

mod brute;
mod code;
mod congruence;
mod counter;
mod counts;
mod distance;
mod enumerator;
mod extended;
mod fourier;
mod kernel;
mod listing;
mod modular;
mod vt;
mod work;

pub use code::CongruenceCode;
pub use codes_core::prelude::*;
pub use codes_core::progress;
pub use congruence::Congruence;
pub use counter::{DistanceCounter, Method, ResidueClass};
pub use distance::Distance;
pub use enumerator::DistanceEnumerator;
pub use extended::ExtendedTerm;
pub use num_bigint::BigUint;
