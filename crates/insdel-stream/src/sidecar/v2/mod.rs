//! Version 2: parity down the columns of the data's blocks, as docs/sketch-format.md defines it.
//!
//! ```text
//! | a protected stream: the layout, the table and the marks | the parity rows | the stream's hash |
//! ```

mod advice;
mod blocks;
mod decode;
mod index;
mod layout;
mod locate;
mod repair;
mod source;
mod sums;
mod survey;
mod table;
mod writer;

pub(super) use self::index::Index;
pub(super) use self::layout::{DEFAULT_OVERHEAD, MILLION, OVERHEADS};
pub(super) use self::repair::repair;
pub(super) use self::writer::{gap_of_file, write};
