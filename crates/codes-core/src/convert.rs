//! Bit strings to and from bytes and text.

use alloc::{string::String, vec::Vec};

use crate::{BitSlice, BitVec, Error, ParameterError, Symbols, bits};

/// The bits of `bytes`, most significant first.
pub fn bits_from_bytes(bytes: &[u8]) -> BitVec {
    let elements = bytes.chunks(size_of::<usize>()).map(|chunk| {
        let mut padded = [0; size_of::<usize>()];
        padded[..chunk.len()].copy_from_slice(chunk);
        usize::from_be_bytes(padded).reverse_bits()
    });
    let mut word = BitVec::from_vec(elements.collect());
    word.truncate(bytes.len() * 8);
    word
}

/// The bytes that `word` spells, most significant bit first. Zeros fill the last byte.
pub fn bytes_from_bits(word: &BitSlice) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(word.len().div_ceil(64) * 8);
    for chunk in bits::to_words(word) {
        bytes.extend_from_slice(&chunk.reverse_bits().to_be_bytes());
    }
    bytes.truncate(word.len().div_ceil(8));
    bytes
}

/// The bits that a string of `0` and `1` spells.
///
/// # Errors
///
/// [`Error::Parameter`] for any other character.
pub fn parse_bits(text: &str) -> Result<BitVec, Error> {
    let mut word = BitSlice::zeros(text.len());
    for (position, character) in text.chars().enumerate() {
        if !matches!(character, '0' | '1') {
            let value = format_args!("{character:?} at position {position}");
            return Err(ParameterError::invalid("bit", value, "a bit is 0 or 1").into());
        }
        word.set(position, character == '1');
    }
    Ok(word)
}

/// `word` as a string of `0` and `1`.
pub fn format_bits(word: &BitSlice) -> String {
    word.iter().by_vals().map(|bit| if bit { '1' } else { '0' }).collect()
}
