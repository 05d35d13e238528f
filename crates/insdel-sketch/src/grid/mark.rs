//! What the index holds of a block: a hash that shows it intact, an anchor that shows where it is,
//! and its head, which gives the first column without any parity.

use memchr::memmem;

use super::bits::word;
use crate::field::{self, add, mul};
use crate::tree;

/// The places that are tried for an anchor, and the bytes from one to the next.
const TRIES: usize = 64;
const STEP: usize = 4;
const HEAD_LEN: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mark {
    pub(super) hash: u32,
    pub(super) anchor: u64,
    offset: u16,
    head: u32,
}

impl Mark {
    /// The bytes of its stored form.
    pub const LEN: usize = 18;
    pub const ANCHOR_LEN: usize = 8;

    /// The mark of a row of a grid.
    pub fn of(block: &[u8]) -> Self {
        let offset = choose_anchor(block);
        let (anchor, head) = (word(&block[offset..]), first_four(block));
        Self { hash: hash(block), anchor, offset: offset as u16, head }
    }

    pub fn to_bytes(self) -> [u8; Self::LEN] {
        let mut bytes = [0; Self::LEN];
        bytes[..4].copy_from_slice(&self.hash.to_be_bytes());
        bytes[4..8].copy_from_slice(&self.head.to_be_bytes());
        bytes[8..16].copy_from_slice(&self.anchor.to_be_bytes());
        bytes[16..].copy_from_slice(&self.offset.to_be_bytes());
        bytes
    }

    /// None if the anchor does not lie within a block of `block_len` bytes.
    pub fn from_bytes(bytes: &[u8; Self::LEN], block_len: usize) -> Option<Self> {
        let (hash, head) = (first_four(bytes), first_four(&bytes[4..]));
        let mark =
            Self { hash, head, anchor: word(&bytes[8..]), offset: word(&bytes[10..]) as u16 };
        (mark.offset() + Self::ANCHOR_LEN <= block_len).then_some(mark)
    }

    /// Where the anchor stands in the block.
    pub fn offset(&self) -> usize {
        self.offset.into()
    }

    /// Whether `block` has this anchor and this hash.
    pub fn fits(&self, block: &[u8]) -> bool {
        word(&block[self.offset()..]) == self.anchor && hash(block) == self.hash
    }

    /// Whether `bytes` start as the block does.
    pub fn has_head(&self, bytes: &[u8]) -> bool {
        bytes.starts_with(&self.head.to_be_bytes())
    }

    /// The first bits of the block, from the highest down, and their number.
    pub(super) fn known_start(&self) -> (u128, usize) {
        let head = u128::from(self.head) << 96;
        match self.offset() {
            offset @ ..=HEAD_LEN => {
                (head | u128::from(self.anchor) << (64 - 8 * offset), 64 + 8 * offset)
            }
            _ => (head, 8 * HEAD_LEN),
        }
    }

    /// The byte that the anchor repeats, if it has only one.
    pub fn repeated_byte(&self) -> Option<u8> {
        is_constant(self.anchor).then_some(self.anchor as u8)
    }

    /// How many bits after the middle of `window` the nearest anchor stands. Whole bytes go first.
    pub fn find_anchor(&self, window: &[u8]) -> Option<isize> {
        let reach = (window.len() - Self::ANCHOR_LEN) as isize / 2;
        let outwards = (0..=reach).flat_map(|distance| [distance, -distance]);
        let from = |shift: isize| &window[(reach + shift) as usize..];
        if let Some(shift) = outwards.clone().find(|&shift| word(from(shift)) == self.anchor) {
            return Some(8 * shift);
        }
        // An anchor that starts within a byte fills the next one, which rules most places out.
        let mut may_follow = [false; 256];
        (1..8).for_each(|bit| may_follow[usize::from((self.anchor >> (48 + bit)) as u8)] = true);
        let likely = |&shift: &isize| shift < reach && may_follow[usize::from(from(shift)[1])];
        outwards.filter(likely).find_map(|shift| {
            let (head, tail) = (word(from(shift)), u64::from(from(shift)[8]));
            let bit = (1..8).find(|bit| head << bit | tail >> (8 - bit) == self.anchor)?;
            Some(8 * shift + bit)
        })
    }
}

fn first_four(bytes: &[u8]) -> u32 {
    (word(bytes) >> 32) as u32
}

fn is_constant(anchor: u64) -> bool {
    anchor == anchor.rotate_left(8)
}

/// The block as a big-endian integer, modulo p.
fn hash(block: &[u8]) -> u32 {
    let mut parts = block.chunks(tree::block_len(tree::MAX_LEVEL));
    let first = parts.next().map_or(0, tree::hash);
    parts.fold(first, |hash, part| add(mul(hash, field::pow(256, part.len())), tree::hash(part)))
}

/// The first place whose bytes do not recur in the block, or else the one whose recurrence is farthest.
fn choose_anchor(block: &[u8]) -> usize {
    let places = (HEAD_LEN..=block.len() - Mark::ANCHOR_LEN).step_by(STEP);
    let (mut best, mut farthest) = (HEAD_LEN, 0);
    for place in places.filter(|&place| !is_constant(word(&block[place..]))).take(TRIES) {
        let end = place + Mark::ANCHOR_LEN;
        let before = memmem::rfind(&block[..end - 1], &block[place..end]).map(|at| place - at);
        let after = memmem::find(&block[place + 1..], &block[place..end]).map(|at| at + 1);
        let Some(distance) = before.into_iter().chain(after).min() else { return place };
        if distance > farthest {
            (best, farthest) = (place, distance);
        }
    }
    best
}
