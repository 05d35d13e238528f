//! Codes over up to 256 symbols, one symbol to a byte.

mod differential;
mod planes;
mod views;

pub use differential::VtQary;
pub use planes::VtQaryEdit;
