//! Version 2, in which frames hold only a sketch, and the data travels bare:
//!
//! ```text
//! | leading copies of the descriptor | body | frames and copies, as in version 1 |
//! ```
//!
//! The body is the scrambled data, with a copy of the descriptor between each two blocks. Those and
//! the leading copies tell the segment from noise. The sketch covers the whole body, so they cost it
//! no edits. The body comes before the frames so that it is there once they are enough. Scrambling
//! keeps a stream within the data from passing for this one.

use super::{DESCRIPTOR_LEN, Layout};

/// The bytes of data between two copies in the body.
pub(super) const BLOCK_LEN: usize = 32 << 10;
pub(super) const STRIDE: usize = BLOCK_LEN + DESCRIPTOR_LEN;

/// The copies of the descriptor before the body, in a segment whose frames have `layout`.
pub(crate) fn leading_copies(layout: &Layout) -> usize {
    layout.copies.div_ceil(2)
}

/// The copies of the descriptor within the body.
pub(crate) fn inner_copies(data_len: usize) -> usize {
    data_len.saturating_sub(1) / BLOCK_LEN
}

/// Where inner copy `index` starts in the body.
pub(super) fn inner_offset(index: usize) -> usize {
    index * STRIDE + BLOCK_LEN
}

pub fn body_len(data_len: usize) -> usize {
    data_len + inner_copies(data_len) * DESCRIPTOR_LEN
}

/// The bytes before the frames and the copies among them.
pub(crate) fn bare_part_len(layout: &Layout, data_len: usize) -> usize {
    leading_copies(layout) * DESCRIPTOR_LEN + body_len(data_len)
}
