#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod column;
mod delimiter;
mod memory;
mod rates;
mod row;
mod scheme;
mod track;

pub use codes_core::{Error, MessageError, ParameterError, WordError};
pub use delimiter::{Clash, Delimiter, DelimiterModel, DelimiterSet};
pub use memory::Memory;
pub use rates::{Basis, Estimate, Noise, Rate, Scenario, ShiftsIn, Study};
pub use scheme::{Decoder, Reread, Scheme, SchemeKind};
pub use track::{Faults, Track};
