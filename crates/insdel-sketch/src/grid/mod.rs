//! The code of sidecars of version 2, as docs/sketch-format.md defines it. It is for
//! `insdel-stream`, and may change in any release.
//!
//! Blocks of data are the rows of a grid, and each column has Reed-Solomon parity. A column bears
//! 2·errors + erasures ≤ r, so a lost byte costs about one byte of parity, and an edit about 14.

mod bits;
mod mark;
mod rejoin;
mod search;
mod shape;
mod sweep;
mod syndromes;
mod windows;

pub use bits::copy_bits;
pub use mark::Mark;
pub use rejoin::Leads;
pub use search::Search;
pub use shape::{Row, Shape};
pub use sweep::Sweep;
pub use syndromes::{Band, Erasures, Syndromes};
