//! Restoring a dense word block by block, once its synchronization vector is known (Lemma 3).

use std::ops::Range;

use super::block_hash::BlockHash;
use super::reed_solomon::ReedSolomon;
use super::shape::{Shape, marker_len};
use super::synchronization;

/// The paper's Hash_k.
#[derive(Clone)]
pub(super) struct BlockChecks {
    shape: Shape,
    pub(super) hasher: BlockHash,
    outer: ReedSolomon,
}

/// The stretches between the ones of a synchronization vector of `len` bits.
fn blocks(positions: &[usize], len: usize) -> impl Iterator<Item = Range<usize>> {
    let starts = std::iter::once(0).chain(positions.iter().map(|position| position + 1));
    starts.zip(positions.iter().copied().chain([len])).map(|(start, end)| start..end)
}

impl BlockChecks {
    pub(super) fn new(shape: Shape) -> Self {
        let hasher = BlockHash::new(shape.index_len(), shape.k);
        // No block is longer than the word, which is far below the paper's L at most lengths.
        let hash_len = hasher.hash_len(shape.max_block_len().min(shape.dense_len()));
        let spacing = (3 * shape.k).max(marker_len(shape.k) + 1);
        let max_blocks = shape.dense_len() / spacing + 1;
        // A deletion spoils the blocks on both sides of a pattern at worst.
        Self { shape, hasher, outer: ReedSolomon::new(hash_len, max_blocks, 2 * shape.k) }
    }

    pub(super) fn checks_len(&self) -> usize {
        self.outer.checks_len()
    }

    /// The checks of `word`, whose vector has its ones at `positions`.
    pub(super) fn checks(&self, word: &[bool], positions: &[usize]) -> Vec<bool> {
        let hash = |block| self.hasher.hash(&word[block]);
        self.outer.checks(&blocks(positions, word.len()).map(hash).collect::<Vec<_>>())
    }

    /// The dense word with these `positions` and `checks`, from a copy that lost up to k bits.
    pub(super) fn restore(
        &self,
        damaged: &[bool],
        positions: &[usize],
        checks: &[bool],
    ) -> Option<Vec<bool>> {
        let len = self.shape.dense_len();
        let lost = len - damaged.len();
        let seen = synchronization::positions(damaged, self.shape.k);
        let moved = |position: usize| {
            let first = seen.get(seen.partition_point(|&at| at + lost < position));
            first.copied().filter(|&at| at <= position)
        };
        let guess = |block: Range<usize>| {
            let start = if block.start == 0 { 0 } else { moved(block.start - 1)? + 1 };
            let end = if block.end == len { damaged.len() } else { moved(block.end)? };
            (start + block.len() == end).then(|| self.hasher.hash(&damaged[start..end]))
        };
        let mut hashes: Vec<_> =
            blocks(positions, len).map(|block| guess(block).unwrap_or_default()).collect();
        self.outer.correct(&mut hashes, checks)?;

        let mut word = Vec::with_capacity(len + 1);
        for (block, hash) in blocks(positions, len).zip(&hashes) {
            // Wherever the deletions fell, these bits come from this block.
            let inside = damaged.get(block.start..block.end.saturating_sub(lost));
            word.extend(self.hasher.restore(inside.unwrap_or_default(), block.len(), hash)?);
            word.push(true);
        }
        word.pop();
        Some(word)
    }
}
