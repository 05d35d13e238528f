//! The single edits of a word, and what each adds to its residue.
//!
//! Bit i of a word weighs 2^i. An edit doubles or halves the weight of all that follows, so in a
//! script of edits taken from left to right, each adds a term that depends only on its own position
//! and on its *level*: the insertions before it plus the deletions after it. With P(i) the value
//! of the first i bits, inserting b before bit i adds 2^level · (b·2^i − P(i)), and deleting c bits
//! from bit i on adds 2^level · (2^c·P(i) − P(i+c)). A script of D deletions and I insertions turns
//! y into the z with 2^D·z = 2^I·y + the sum of its terms.
//!
//! Only edits at which the two words really part are listed. Matching equal bits for as long as
//! possible never lengthens a script, so every word is still reached by a shortest one, and no
//! script leads back to the word itself.

use crate::modular::Modulus;

/// Numbers of deleted and inserted bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Edits {
    pub(super) deletions: usize,
    pub(super) insertions: usize,
}

impl Edits {
    pub(super) fn total(self) -> usize {
        self.deletions + self.insertions
    }

    #[inline(always)]
    pub(super) fn plus(self, other: Self) -> Self {
        Self {
            deletions: self.deletions + other.deletions,
            insertions: self.insertions + other.insertions,
        }
    }
}

/// A word as 64-bit integers, first bit least significant.
#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub(super) words: &'a [u64],
    pub(super) len: usize,
}

impl Word<'_> {
    #[inline(always)]
    pub(super) fn bit(self, position: usize) -> u64 {
        self.words[position / 64] >> (position % 64) & 1
    }
}

/// All moves of one kind, in order of position.
///
/// An insertion puts the opposite bit before a bit, or either bit at the end. A deletion takes the
/// last bits of a run and keeps the next bit, or takes the last bits of the word.
pub(super) struct Moves {
    /// What one move spends.
    pub(super) edits: Edits,
    word_len: usize,
    count: usize,
    /// For deletions only: each move's position, and for each position the moves before it.
    starts: Vec<u32>,
    ranks: Vec<u32>,
    /// The terms of all moves at level 0, then at level 1, and so on.
    terms: Vec<u64>,
}

impl Moves {
    /// Every kind that a script within `most` can use.
    pub(super) fn all(word: Word<'_>, most: Edits, modulus: Modulus) -> Vec<Self> {
        let levels = most.total();
        let mut prefixes = vec![0; word.len + 1];
        let mut terms = Vec::with_capacity((word.len + 2) * levels);
        terms.resize(word.len + 2, 0);
        let (mut prefix, mut power) = (0, 1);
        for (position, (slot, term)) in prefixes[1..].iter_mut().zip(&mut terms).enumerate() {
            let weight = power & word.bit(position).wrapping_neg();
            *term = modulus.sub(power ^ weight, prefix);
            (prefix, power) = (modulus.add(prefix, weight), modulus.add(power, power));
            *slot = prefix;
        }
        terms[word.len..].copy_from_slice(&[modulus.sub(0, prefix), modulus.sub(power, prefix)]);

        let mut kinds = Vec::with_capacity(most.deletions + 1);
        if most.insertions > 0 {
            let edits = Edits { deletions: 0, insertions: 1 };
            let (count, starts, ranks) = (terms.len(), Vec::new(), Vec::new());
            kinds.push(Self { edits, word_len: word.len, count, starts, ranks, terms });
        }
        let cuts = 1..=most.deletions.min(word.len);
        kinds.extend(cuts.map(|cut| Self::deletions(word, cut, &prefixes, modulus)));
        for kind in &mut kinds {
            kind.add_levels(levels - kind.edits.total(), modulus);
        }
        kinds
    }

    fn deletions(word: Word<'_>, cut: usize, prefixes: &[u64], modulus: Modulus) -> Self {
        let last = word.len - cut;
        let (mut starts, mut ranks) = (vec![0; last + 1], vec![0; word.len + 2]);
        // The bits from `start` on, one more than are cut.
        let mut window = (0..cut).fold(0, |window, position| window << 1 | word.bit(position));
        let (all, mut count) = ((2 << cut) - 1, 0);
        for (start, rank) in ranks[1..=last].iter_mut().enumerate() {
            window = (window << 1 | word.bit(start + cut)) & all;
            starts[count] = start as u32;
            count += usize::from((window == 1) | (window == all - 1));
            *rank = count as u32;
        }
        starts[count] = last as u32;
        count += 1;
        starts.truncate(count);
        ranks[last + 1..].fill(count as u32);
        let term = |&start: &u32| {
            let start = start as usize;
            modulus.sub(modulus.shift(prefixes[start], cut), prefixes[start + cut])
        };
        let terms = starts.iter().map(term).collect();
        let edits = Edits { deletions: cut, insertions: 0 };
        Self { edits, word_len: word.len, count, starts, ranks, terms }
    }

    fn add_levels(&mut self, more: usize, modulus: Modulus) {
        for level in 0..more {
            self.terms.extend_from_within(level * self.count..);
            for term in &mut self.terms[(level + 1) * self.count..] {
                *term = modulus.add(*term, *term);
            }
        }
    }

    #[inline(always)]
    pub(super) fn terms(&self, level: usize) -> &[u64] {
        &self.terms[level * self.count..][..self.count]
    }

    /// The position of a move.
    #[inline(always)]
    pub(super) fn start(&self, index: usize) -> usize {
        match self.edits.deletions {
            0 => index.min(self.word_len),
            _ => self.starts[index] as usize,
        }
    }

    /// How far after a move's position the next move may start.
    #[inline(always)]
    pub(super) fn span(&self) -> usize {
        self.edits.deletions + usize::from(self.edits.deletions > 0)
    }

    /// How many moves start before `position`.
    #[inline(always)]
    pub(super) fn rank(&self, position: usize) -> usize {
        match self.edits.deletions {
            _ if position > self.word_len => self.count,
            0 => position,
            _ => self.ranks[position] as usize,
        }
    }

    /// The bit that a move inserts into `word`, if it is an insertion.
    pub(super) fn inserted(&self, index: usize, word: Word<'_>) -> Option<bool> {
        let bit = || if index < word.len { word.bit(index) == 0 } else { index > word.len };
        (self.edits.insertions > 0).then(bit)
    }
}
