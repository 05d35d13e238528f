//! Finding the stretches that the transforms cut out, and putting them back.

use crate::sima_bruck::fields::{field, value};
use crate::sima_bruck::shape::{marker_len, pattern_len};

/// What is wrong with a stretch.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fault {
    /// It holds no marker.
    Bare,
    /// Each part of it that is as long as a pattern holds a marker.
    Crowded,
}

/// The first start, from `from` on, of `len` bits with this fault.
pub(super) fn find(
    word: &[bool],
    from: usize,
    len: usize,
    fault: Fault,
    k: usize,
) -> Option<usize> {
    let marker_len = marker_len(k);
    let window_len = if fault == Fault::Bare { marker_len } else { pattern_len(k) };
    // The start of the stretch so far, the ones at its end, and the start of the last marker.
    let (mut start, mut run, mut marker) = (from, 0, None);
    for (end, &bit) in (from + 1..).zip(&word[from..]) {
        run = if bit { run + 1 } else { 0 };
        if run >= marker_len {
            marker = Some(end - marker_len);
        }
        let marked = marker.is_some_and(|at| at + window_len >= end);
        if end >= start + window_len && marked != (fault == Fault::Crowded) {
            start = end - window_len + 1;
        } else if end == start + len {
            return Some(start);
        }
    }
    None
}

/// A position as records hold it: counted from 1.
pub(super) fn index(position: usize, width: usize) -> impl Iterator<Item = bool> {
    field(position as u64 + 1, width)
}

/// Inserts `bits` at the position that `index` names, if the word has it.
pub(super) fn insert(word: &mut Vec<bool>, index: &[bool], bits: &[bool]) -> Option<()> {
    let position = (value(index) as usize).checked_sub(1).filter(|&at| at <= word.len())?;
    word.splice(position..position, bits.iter().copied());
    Some(())
}

/// Takes the last `len` bits off `word`, if it has that many.
pub(super) fn take_record(word: &mut Vec<bool>, len: usize) -> Option<Vec<bool>> {
    Some(word.split_off(word.len().checked_sub(len)?))
}
