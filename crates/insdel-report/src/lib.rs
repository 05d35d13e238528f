#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod escape;
mod plot;
mod table;

pub use escape::{printable, spreadsheet_cell};
pub use plot::{Plot, PlotError, Point, Scale};
pub use table::Table;
