#![doc = include_str!("../README.md")]

mod budget;
mod error;
mod field;
#[doc(hidden)]
pub mod grid;
mod kernel;
mod polynomial;
mod reed_solomon;
mod repair;
mod shape;
mod sketch;
mod stored;
mod transform;
mod tree;

pub use budget::Budget;
pub use codes_core::{ParameterError, progress};
pub use error::Error;
pub use repair::{Repaired, Salvaged, Unit};
pub use sketch::Sketch;
