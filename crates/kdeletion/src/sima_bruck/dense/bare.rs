//! T1 (Proposition 4): removes long stretches without a marker.
//!
//! Such a stretch is a number in base 2^marker − 1, which saves enough bits for a record of the
//! same length: the position, the number, a zero, a run of ones, and a zero.

use std::iter::repeat_n;

use num_bigint::BigUint;

use super::stretch::{self, Fault};
use crate::sima_bruck::fields::{field, padded_value};
use crate::sima_bruck::shape::{Shape, marker_len};

fn radix(shape: Shape) -> u32 {
    (1 << marker_len(shape.k)) - 1
}

fn number_len(shape: Shape) -> usize {
    shape.bare_len() - shape.index_len() - 2 * marker_len(shape.k) - 2
}

/// φ, of a stretch that zeros fill up to its full length.
fn compress(shape: Shape, stretch: &[bool]) -> impl Iterator<Item = bool> + use<> {
    let width = marker_len(shape.k);
    let mut digits: Vec<u8> =
        stretch.chunks(width).map(|digit| padded_value(digit, width) as u8).collect();
    digits.resize(shape.bare_len() / width, 0);
    let number = BigUint::from_radix_be(&digits, radix(shape)).expect("no digit is a marker");
    (0..number_len(shape) as u64).rev().map(move |digit| number.bit(digit))
}

fn expand(shape: Shape, number: &[bool]) -> Option<Vec<bool>> {
    let width = marker_len(shape.k);
    let bits: Vec<u8> = number.iter().map(|&bit| bit.into()).collect();
    let digits = BigUint::from_radix_be(&bits, 2)?.to_radix_be(radix(shape));
    let zeros = repeat_n(0, (shape.bare_len() / width).checked_sub(digits.len())?);
    Some(zeros.chain(digits).flat_map(|digit| field(digit.into(), width)).collect())
}

/// Adds two markers' length to the message.
pub(super) fn remove(shape: Shape, mut word: Vec<bool>) -> Vec<bool> {
    let (len, ones) = (shape.bare_len(), 2 * marker_len(shape.k));
    let (mut data_len, mut from) = (word.len(), 0);
    word.extend(repeat_n(true, ones));
    while let Some(start) = stretch::find(&word, from, len, Fault::Bare, shape.k) {
        // The stretch may reach into the appended ones. Those stay, and the record has fewer.
        let end = (start + len).min(data_len);
        let number = compress(shape, &word[start..end]);
        word.drain(start..end);
        word.extend(stretch::index(start, shape.index_len()).chain(number).chain([false]));
        word.extend(repeat_n(true, ones - (start + len - end)).chain([false]));
        (data_len, from) = (data_len - (end - start), start.saturating_sub(len));
    }
    word
}

/// Undoes [`remove`]. On other input it gives any message, or none.
pub(super) fn put_back(shape: Shape, mut word: Vec<bool>) -> Option<Vec<bool>> {
    let ones = 2 * marker_len(shape.k);
    let mut removed = 0;
    while word.last() == Some(&false) {
        let run = word.iter().rev().skip(1).take_while(|&&bit| bit).count();
        let len = shape.bare_len() - ones.checked_sub(run)?;
        removed += len;
        if removed > shape.message_len {
            return None;
        }
        let record = stretch::take_record(&mut word, len)?;
        let (index, rest) = record.split_at(shape.index_len());
        stretch::insert(&mut word, index, &expand(shape, &rest[..number_len(shape)])?[..len])?;
    }
    word.truncate(shape.message_len);
    Some(word)
}
