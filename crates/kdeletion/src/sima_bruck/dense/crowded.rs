//! The second pass of T (Lemma 4): removes stretches where markers are too close to form a pattern.
//!
//! The stretch is cut into parts of a pattern's length. All but the first and the last lose a bit
//! each to T2, which pays for a record of the same length: a zero, the parts, their position, a
//! marker, and a zero.

use std::iter::repeat_n;

use super::marker_free;
use super::stretch::{self, Fault};
use crate::sima_bruck::shape::{Shape, marker_len, pattern_len};

fn record_len(shape: Shape) -> usize {
    shape.crowded_len() - 2 * pattern_len(shape.k)
}

/// Adds 3k zeros and a marker to the output of T1.
pub(super) fn remove(shape: Shape, mut word: Vec<bool>) -> Vec<bool> {
    let (k, len) = (shape.k, shape.crowded_len());
    let (mut data_len, mut from) = (word.len(), 0);
    word.extend(repeat_n(false, 3 * k).chain(repeat_n(true, marker_len(k))));
    // No crowded stretch gets past the zeros after the data.
    while let Some(start) = stretch::find(&word[..data_len + 3 * k], from, len, Fault::Crowded, k) {
        let inner = start + pattern_len(k);
        let parts: Vec<bool> = word.drain(inner..inner + record_len(shape)).collect();
        word.push(false);
        word.extend(parts.chunks(pattern_len(k)).flat_map(|part| marker_free::encode(part, k)));
        word.extend(stretch::index(inner, shape.index_len()));
        word.extend(repeat_n(true, marker_len(k)).chain([false]));
        // The bits before `inner` are as they were, so no earlier stretch has become crowded.
        (data_len, from) = (data_len - parts.len(), inner.saturating_sub(len));
    }
    word
}

/// Undoes [`remove`]. On other input it gives any word of the right length, or none.
pub(super) fn put_back(shape: Shape, mut word: Vec<bool>) -> Option<Vec<bool>> {
    let (k, len) = (shape.k, record_len(shape));
    for _ in 0..=word.len() / len {
        if word.last() == Some(&true) {
            word.truncate(word.len() - 3 * k - marker_len(k));
            return Some(word);
        }
        let record = stretch::take_record(&mut word, len)?;
        let (encoded, rest) = record[1..].split_at(len / pattern_len(k) * (pattern_len(k) - 1));
        let parts = encoded.chunks(pattern_len(k) - 1).map(|part| marker_free::decode(part, k));
        let parts = parts.collect::<Option<Vec<_>>>()?.concat();
        stretch::insert(&mut word, &rest[..shape.index_len()], &parts)?;
    }
    None
}
