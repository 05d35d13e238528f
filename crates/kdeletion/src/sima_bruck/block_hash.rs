//! The hash H of Lemma 5, which restores a word from k deletions.

use super::fields::{field, padded_value};
use super::shape::ceil_log2;

/// Cuts a word into short pieces, and gives each a colour that no confusable piece has.
#[derive(Clone)]
pub(super) struct BlockHash {
    piece_len: usize,
    /// The bits of a piece that are sure to be found after k deletions anywhere in the word.
    remnant_len: usize,
    colour_len: usize,
    colours: Vec<u16>,
    /// For each remnant, the pieces that have it as a subsequence.
    owners: Vec<Vec<u16>>,
}

/// The distinct subsequences of `remnant_len` bits.
fn remnants(piece: usize, piece_len: usize, remnant_len: usize) -> Vec<usize> {
    (remnant_len..piece_len).rfold(vec![piece], |longer, len| {
        let cut = |word: usize, at: usize| word >> (at + 1) << at | word & ((1 << at) - 1);
        let mut shorter: Vec<usize> =
            longer.iter().flat_map(|&word| (0..=len).map(move |at| cut(word, at))).collect();
        shorter.sort_unstable();
        shorter.dedup();
        shorter
    })
}

impl BlockHash {
    /// Gives each piece of at most 16 bits, in rising order, the first colour that is free.
    pub(super) fn new(piece_len: usize, k: usize) -> Self {
        let remnant_len = piece_len.saturating_sub(k);
        let mut owners = vec![Vec::new(); 1 << remnant_len];
        let mut colours: Vec<u16> = Vec::with_capacity(1 << piece_len);
        // For each colour, the last piece that could not have it.
        let mut barred = Vec::new();
        for piece in 0..1 << piece_len {
            for remnant in remnants(piece, piece_len, remnant_len) {
                for &rival in &owners[remnant] {
                    barred[usize::from(colours[usize::from(rival)])] = piece;
                }
                owners[remnant].push(piece as u16);
            }
            let colour = barred.iter().position(|&last| last != piece).unwrap_or_else(|| {
                barred.push(piece);
                barred.len() - 1
            });
            colours.push(colour as u16);
        }
        Self { piece_len, remnant_len, colour_len: ceil_log2(barred.len()), colours, owners }
    }

    /// The length of the hash of `word_len` bits.
    pub(super) fn hash_len(&self, word_len: usize) -> usize {
        word_len.div_ceil(self.piece_len) * self.colour_len
    }

    /// Zeros fill the last piece.
    pub(super) fn hash(&self, word: &[bool]) -> Vec<bool> {
        let colour = |piece| self.colours[padded_value(piece, self.piece_len) as usize];
        let pieces = word.chunks(self.piece_len);
        pieces.flat_map(|piece| field(colour(piece).into(), self.colour_len)).collect()
    }

    /// The word of `len` bits that has `hash`, and gives `damaged` after up to k deletions. Bits
    /// missing at the end of `hash` count as zeros.
    pub(super) fn restore(&self, damaged: &[bool], len: usize, hash: &[bool]) -> Option<Vec<bool>> {
        let read = |bits: &[bool], start: usize, width| {
            padded_value(bits.get(start..).unwrap_or_default(), width)
        };
        let mut word = Vec::with_capacity(len + self.piece_len);
        for index in 0..len.div_ceil(self.piece_len) {
            let remnant = read(damaged, index * self.piece_len, self.remnant_len);
            let colour = read(hash, index * self.colour_len, self.colour_len);
            let has_colour = |&&piece: &&u16| u64::from(self.colours[usize::from(piece)]) == colour;
            let &piece = self.owners[remnant as usize].iter().find(has_colour)?;
            word.extend(field(piece.into(), self.piece_len));
        }
        word.truncate(len);
        Some(word)
    }
}

#[cfg(test)]
mod tests {
    use codes_channel::{BitSlice, ErrorClass, all_words, apply, for_each_pattern};

    use super::*;
    use crate::sima_bruck::fields::unpack;

    #[test]
    fn the_colours_are_as_many_as_first_fit_is_known_to_need() {
        let counts = [
            [12, 15, 17, 20, 24, 27, 32, 34],
            [34, 51, 74, 110, 149, 197, 259, 340],
            [53, 95, 162, 261, 421, 643, 995, 1457],
        ];
        for (k, counts) in (1..).zip(counts) {
            for (piece_len, count) in (6..).zip(counts) {
                let highest = BlockHash::new(piece_len, k).colours.into_iter().max();
                assert_eq!(highest, Some(count - 1), "k = {k}, {piece_len} bits");
            }
        }
    }

    #[test]
    fn every_word_is_restored_from_every_pattern() {
        for (piece_len, k) in [(1, 1), (4, 1), (2, 2), (5, 2), (3, 4), (7, 3)] {
            let hasher = BlockHash::new(piece_len, k);
            for word in all_words::<BitSlice>(9, 2) {
                let hash = hasher.hash(&unpack(&word));
                assert_eq!(hash.len(), hasher.hash_len(9));
                for_each_pattern(&ErrorClass::Deletions(k).into(), &*word, 2, |pattern| {
                    let damaged = unpack(&apply(&*word, pattern));
                    assert_eq!(hasher.restore(&damaged, 9, &hash), Some(unpack(&word)));
                });
            }
        }
    }
}
