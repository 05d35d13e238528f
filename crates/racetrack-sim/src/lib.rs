#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod column;
mod delimiter;
mod memory;
mod options;
mod rates;
mod row;
mod scheme;
mod track;

pub use codes_core::{Error, MessageError, ParameterError, WordError, progress};
pub use delimiter::{Clash, Delimiter, DelimiterModel, DelimiterSet};
pub use memory::Memory;
pub use options::{Decoder, Reread, SchemeKind};
pub use rates::{Basis, Estimate, Noise, ObservedStudy, Rate, Scenario, ShiftsIn, Study};
pub use scheme::Scheme;
pub use track::{Faults, Track};
