//! Codes for a burst of exactly b bits. Their check bits lie within the rows.

mod interleaved;
mod layout;
mod located;

use codes_core::bits::{self, Buffer};
use codes_core::{BitSlice, Error, Repair, WordError};
pub use interleaved::InterleavedVt;
pub use located::BurstExactly;

use crate::rows::{Restored, Rows};
use crate::word::{NOT_ONE_BURST, Word};

const MAX_BURST: usize = 256;

fn store(rows: &Rows, out: &mut BitSlice) {
    let mut word = Buffer::zeros(out.len());
    rows.merge_into(&mut word);
    bits::copy(word.bits(0..out.len()), out);
}

/// The rows that `restore` makes of `received`, if their repairs add up to one burst.
fn repaired(
    received: &BitSlice,
    len: usize,
    b: usize,
    restore: impl FnOnce(Word<'_>) -> Result<Restored, Error>,
) -> Result<(Rows, Repair), Error> {
    if ![0, b].contains(&received.len().abs_diff(len)) {
        return Err(WordError::Length { expected: len, actual: received.len() }.into());
    }
    let buffer = Buffer::copy_of(received, 0);
    let received = Word::new(&buffer, received.len());
    // The values and positions of a row would mean nothing to the caller.
    let Restored { rows, starts } = restore(received).map_err(|_| NOT_ONE_BURST)?;
    let start = starts.latest().ok_or(NOT_ONE_BURST)?;
    let repair = Repair::new(len.saturating_sub(received.len), received.len.saturating_sub(len), 0);
    Ok((rows, if repair.is_clean() { repair } else { repair.at(start) }))
}
