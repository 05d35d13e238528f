//! Looking for many blocks at once, anywhere in a copy.

use std::fmt;

use super::Mark;
use super::bits::word;
use crate::field;
use crate::repair::received::{Prefixes, Received, to_windows};
use crate::repair::wanted::Wanted;

/// An anchor that has misled so often, or that so many blocks share, is too common to be of use.
const MAX_FALSE_LEADS: u8 = 128;
const MAX_SHARING: usize = 32;
/// The places whose hashes are computed at a time, which keeps them in the cache.
const BATCH: usize = 32 << 10;

pub struct Search {
    wanted: Wanted,
    blocks: Vec<(usize, Mark)>,
    /// Set if whole blocks are looked for.
    block_len: Option<usize>,
    /// For each group of `wanted`.
    false_leads: Vec<u8>,
}

impl fmt::Debug for Search {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a search for {} blocks", self.blocks.len())
    }
}

/// A hash of the first seven bytes of `word`. An anchor fills so many, at whichever bit it starts.
#[inline(always)]
fn key(word: u64) -> u32 {
    ((word >> 8).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32
}

impl Search {
    /// For the anchors of these numbered `blocks`, at any bit.
    pub fn by_anchor(blocks: Vec<(usize, Mark)>) -> Self {
        let keys = (0..8 * blocks.len())
            .map(|slot| (key(blocks[slot / 8].1.anchor << (slot % 8)), slot as u32));
        let (wanted, false_leads) = (Wanted::new(keys.collect()), vec![0; 8 * blocks.len()]);
        Self { wanted, blocks, block_len: None, false_leads }
    }

    /// For intact blocks, at any byte. It finds those too whose anchors are common.
    pub fn by_hash(blocks: Vec<(usize, Mark)>, block_len: usize) -> Self {
        let wanted = Wanted::new(blocks.iter().map(|block| block.1.hash).zip(0..).collect());
        Self { wanted, blocks, block_len: Some(block_len), false_leads: Vec::new() }
    }

    /// The bytes that a match takes.
    pub fn span(&self) -> usize {
        self.block_len.unwrap_or(Mark::ANCHOR_LEN)
    }

    pub fn is_done(&self) -> bool {
        self.wanted.is_empty()
    }

    /// Calls `visit` with each block that may be in `bytes`, and the bit at which it would start.
    /// That says whether the block is now settled.
    ///
    /// # Errors
    ///
    /// The first of `visit`.
    pub fn scan<E>(
        &mut self,
        bytes: &[u8],
        mut visit: impl FnMut(usize, isize) -> Result<bool, E>,
    ) -> Result<(), E> {
        let places = (bytes.len() + 1).saturating_sub(self.span());
        if let Some(len) = self.block_len {
            let received = Received { bytes, unit_bits: 8 };
            let mut prefixes = Prefixes::new(received);
            let hashes = prefixes.compute(received, 0, bytes.len());
            to_windows(hashes, places, len, field::pow(256, len));
            return self.match_blocks(bytes, &hashes[..places], visit);
        }
        let mut keys = vec![0; BATCH.min(places)];
        for start in (0..places).step_by(BATCH) {
            let keys = &mut keys[..BATCH.min(places - start)];
            codes_cpu::dispatch!(|_| {
                for (out, &window) in keys.iter_mut().zip(bytes[start..].array_windows()) {
                    *out = key(u64::from_be_bytes(window));
                }
            });
            self.match_anchors(bytes, start, keys, &mut visit)?;
        }
        Ok(())
    }

    fn match_blocks<E>(
        &mut self,
        bytes: &[u8],
        hashes: &[u32],
        mut visit: impl FnMut(usize, isize) -> Result<bool, E>,
    ) -> Result<(), E> {
        let mut next = 0;
        while let Some((skipped, group)) = self.wanted.find_first(&hashes[next..]) {
            let (place, mut is_settled) = (next + skipped, false);
            for &slot in self.wanted.slots(group) {
                let (block, mark) = self.blocks[slot as usize];
                // Among so many places, 31 bits match by chance. That must not use the block up.
                if word(&bytes[place + mark.offset()..]) == mark.anchor {
                    is_settled |= visit(block, 8 * place as isize)?;
                }
            }
            if is_settled {
                self.wanted.remove(group);
            }
            next = place + 1;
        }
        Ok(())
    }

    fn match_anchors<E>(
        &mut self,
        bytes: &[u8],
        start: usize,
        keys: &[u32],
        mut visit: impl FnMut(usize, isize) -> Result<bool, E>,
    ) -> Result<(), E> {
        let mut next = 0;
        while let Some((skipped, group)) = self.wanted.find_first(&keys[next..]) {
            let (place, slots) = (start + next + skipped, self.wanted.slots(group));
            let mut is_settled = true;
            for &slot in if slots.len() <= MAX_SHARING { slots } else { &[] } {
                let ((block, mark), bit) = (self.blocks[slot as usize / 8], slot as isize % 8);
                is_settled &= (word(&bytes[place..]) ^ mark.anchor << bit) >> 8 == 0
                    && visit(block, 8 * (place as isize - mark.offset() as isize) - bit)?;
            }
            self.false_leads[group] += 1;
            if is_settled || self.false_leads[group] > MAX_FALSE_LEADS {
                self.wanted.remove(group);
            }
            next += skipped + 1;
        }
        Ok(())
    }
}
