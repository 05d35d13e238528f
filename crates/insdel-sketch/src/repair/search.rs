//! Looking for the missing blocks of one level in the copy.
//!
//! *Growing* tries a block right beside a neighbour that was found, with up to one edit, and goes
//! on while blocks fit. *Scanning* looks up the hash of every window of a stretch, and grows from
//! each hit.

use std::ops::Range;

use codes_core::progress::{Cancelled, Meter};

use super::alignment::{Alignment, Piece};
use super::fit::{Anchor, Edit, Fitter, Length};
use super::received::{Prefixes, Received, to_windows};
use super::wanted::Wanted;
use crate::field;
use crate::tree::{self, block_len};

/// From this many bytes on, a block is spared the tries that are unlikely to find it.
const LONG_BLOCK: usize = 100;

/// A block whose hash is known, but not yet its content.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub(super) index: usize,
    pub(super) hash: u32,
    is_found: bool,
    /// Whether it has more than one edit, by a neighbour whose place is sure.
    is_spoiled: bool,
}

impl Block {
    pub(super) fn new(index: usize, hash: u32) -> Self {
        Self { index, hash, is_found: false, is_spoiled: false }
    }
}

/// The edits that were mended within blocks.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Counts {
    pub(super) deletions: usize,
    pub(super) insertions: usize,
    pub(super) substitutions: usize,
}

/// What lasts through all levels.
pub(super) struct Search<'a> {
    pub(super) received: Received<'a>,
    /// Holds the blocks that were found, and anything in place of the others.
    pub(super) data: Vec<u8>,
    pub(super) alignment: Alignment,
    pub(super) counts: Counts,
    /// The shifts to try at the start and at the end of the data.
    outer_shifts: [isize; 2],
    fitter: Fitter,
    windows: Option<Prefixes>,
}

/// The missing blocks of one level, in order.
pub(super) struct Level {
    pub(super) blocks: Vec<Block>,
    bytes: usize,
    length: Length,
    /// Whether every window of the copy has been looked up.
    pub(super) is_exhausted: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum AfterHit {
    SkipWhatItCovers,
    TakeTheNextWindow,
}

impl<'a> Search<'a> {
    pub(super) fn new(received: Received<'a>, start: usize, data_len: usize, top: usize) -> Self {
        let end_shift = received.len() as isize - received.units(data_len) as isize;
        Self {
            received,
            data: vec![0; data_len],
            alignment: Alignment::default(),
            counts: Counts::default(),
            outer_shifts: [received.units(start) as isize, end_shift],
            fitter: Fitter::new(received, block_len(top)),
            windows: None,
        }
    }

    /// Looks for `blocks` beside their neighbours, and then in the unused parts of the copy.
    pub(super) fn nearby(
        &mut self,
        level: usize,
        blocks: Vec<Block>,
        meter: &Meter,
    ) -> Result<Level, Cancelled> {
        let bytes = block_len(level);
        let length = Length::new(self.received, bytes);
        let mut level = Level { blocks, bytes, length, is_exhausted: false };
        self.grow_into_runs(&mut level);
        level.blocks.retain(|block| !block.is_found);

        // Of a long stretch, such as junk, only the ends are likely to hold what is missing.
        let reach = match self.alignment.is_empty() {
            true => self.received.len(),
            false => (level.blocks.len() + 2) * length.units,
        };
        // Growth has tried the blocks at both ends of a stretch, so it takes room for a third. But
        // a burst can shorten short blocks by much of their length.
        let least = if bytes < LONG_BLOCK || self.alignment.is_empty() {
            length.units
        } else {
            2 * length.units + length.units / 4
        };
        let mut stretches = Vec::new();
        for Range { start, end } in self.alignment.unused(self.received.len()) {
            if end - start > 2 * reach {
                stretches.extend([start..start + reach, end - reach..end]);
            } else if end - start >= least {
                stretches.push(start..end);
            }
        }
        self.scan(&mut level, &stretches, AfterHit::SkipWhatItCovers, meter)?;
        level.is_exhausted = self.alignment.is_empty();
        Ok(level)
    }

    /// Finds every missing block that is intact anywhere, even where another was taken from.
    pub(super) fn everywhere(&mut self, level: &mut Level, meter: &Meter) -> Result<(), Cancelled> {
        let whole = 0..self.received.len();
        self.scan(level, std::slice::from_ref(&whole), AfterHit::TakeTheNextWindow, meter)?;
        level.is_exhausted = true;
        Ok(())
    }

    fn grow_into_runs(&mut self, level: &mut Level) {
        self.alignment.sort();
        let mut first = 0;
        while let Some(block) = level.blocks.get(first) {
            let run = level.blocks[first..].iter().zip(block.index..);
            let last = first + run.take_while(|&(block, index)| block.index == index).count() - 1;
            let neighbours = self.alignment.neighbours(block.index * level.length.units);
            for (side, (slot, anchor)) in
                [(first, Anchor::Start), (last, Anchor::End)].into_iter().enumerate()
            {
                let (shift, is_unique) = neighbours[side]
                    .map_or((self.outer_shifts[side], true), |piece| {
                        (piece.shift, piece.is_unique)
                    });
                self.grow(level, slot, anchor, shift, is_unique);
            }
            first = last + 1;
        }
    }

    /// Takes blocks from `slot` on, away from the `anchor`, while they fit. Returns their units.
    fn grow(
        &mut self,
        level: &mut Level,
        mut slot: usize,
        anchor: Anchor,
        mut shift: isize,
        is_unique: bool,
    ) -> usize {
        let mut units = 0;
        while !level.blocks[slot].is_found
            && let Some(next_shift) = self.take_near(level, slot, anchor, shift, is_unique)
        {
            level.blocks[slot].is_found = true;
            (shift, units) = (next_shift, units + level.length.units);
            let Some(next) = level.next_slot(slot, anchor) else { break };
            slot = next;
        }
        units
    }

    /// Takes a block that has `shift` at its `anchor`, and returns the shift at its other end.
    fn take_near(
        &mut self,
        level: &mut Level,
        slot: usize,
        anchor: Anchor,
        shift: isize,
        is_unique: bool,
    ) -> Option<isize> {
        let (received, Block { index, mut hash, .. }) = (self.received, level.blocks[slot]);
        let (start, mut length) = (index * level.length.units, level.length);
        let end = self.data.len().min((index + 1) * level.bytes);
        let block = &mut self.data[index * level.bytes..end];
        if block.len() < level.bytes {
            // The zeros after the data are not in the copy.
            hash = field::mul(hash, field::inverse(field::pow(256, level.bytes - block.len())));
            length = Length::new(received, block.len());
        }
        let piece = Piece { start, end: start + length.units, shift, is_unique };
        let in_copy = start as isize + shift;
        if received.holds(in_copy, length.units) {
            received.read(in_copy, block);
            if tree::hash(block) == hash {
                self.alignment.add(piece);
                return Some(shift);
            }
        }
        // An edit at the very end of a neighbour can pass for another kind, and so give a wrong
        // anchor. Among short blocks that is common enough to try the other side too.
        let is_sure = is_unique && level.bytes >= LONG_BLOCK;
        if std::mem::replace(&mut level.blocks[slot].is_spoiled, is_sure) {
            return None;
        }
        let edit = self.fitter.fit(received, (hash, length), in_copy, anchor)?;
        edit.undo(received, block);
        self.counts.add(&edit);
        let (place, before) = (start + edit.offset, edit.start - start as isize);
        let after = before + edit.growth();
        self.alignment.add(Piece { end: place, shift: before, ..piece });
        self.alignment.add(Piece { start: place, shift: after, ..piece });
        Some(if anchor == Anchor::Start { after } else { before })
    }

    fn scan(
        &mut self,
        level: &mut Level,
        stretches: &[Range<usize>],
        after_hit: AfterHit,
        meter: &Meter,
    ) -> Result<(), Cancelled> {
        let (received, Length { units, power, .. }) = (self.received, level.length);
        let whole_blocks = self.data.len() / level.bytes;
        let blocks = level.blocks.iter().zip(0..).filter(|(block, _)| block.index < whole_blocks);
        let mut wanted = Wanted::new(blocks.map(|(block, slot)| (block.hash, slot)).collect());
        let mut windows = self.windows.take().unwrap_or_else(|| Prefixes::new(received));
        for stretch in stretches {
            let (mut next, end) = (stretch.start, (stretch.end + 1).saturating_sub(units));
            // A hit is likely soon, and what follows it need not be hashed; so batches start short.
            let mut batch = 0;
            while next < end && !wanted.is_empty() {
                meter.advance(0)?;
                batch = (2 * batch).clamp((2 * units).max(256), (4 * units).max(8192));
                let (first, count) = (next, batch.min(end - next));
                let hashes = windows.compute(received, first, count - 1 + units);
                to_windows(hashes, count, units, power);
                while let Some(rest) = hashes[..count].get(next - first..)
                    && let Some((offset, slots)) = wanted.take_first(rest)
                {
                    let covered = self.take_hit(level, slots, next + offset);
                    next += offset + 1;
                    if after_hit == AfterHit::SkipWhatItCovers && covered > 0 {
                        (next, batch) = (next + covered - 1, 0);
                    }
                }
                next = next.max(first + count);
            }
        }
        self.windows = Some(windows);
        level.blocks.retain(|block| !block.is_found);
        Ok(())
    }

    /// Takes the window at `place` for each missing block in `slots`, and grows from them. Returns
    /// about how many units from `place` on are then used.
    fn take_hit(&mut self, level: &mut Level, slots: &[u32], place: usize) -> usize {
        let (units, is_unique) = (level.length.units, slots.len() == 1);
        let mut taken = Vec::new();
        for slot in slots.iter().map(|&slot| slot as usize) {
            let block = &mut level.blocks[slot];
            if !std::mem::replace(&mut block.is_found, true) {
                let start = block.index * units;
                let shift = place as isize - start as isize;
                let bytes = &mut self.data[block.index * level.bytes..][..level.bytes];
                self.received.read(place as isize, bytes);
                self.alignment.add(Piece { start, end: start + units, shift, is_unique });
                taken.push((slot, shift));
            }
        }
        let mut covered = 0;
        for (slot, shift) in taken {
            let [_, forward] = [Anchor::End, Anchor::Start].map(|anchor| {
                let next = level.next_slot(slot, anchor);
                next.map_or(0, |next| self.grow(level, next, anchor, shift, is_unique))
            });
            covered = covered.max(units + forward);
        }
        covered
    }
}

impl Level {
    /// The slot of the block that has the one in `slot` at its `anchor`, if that is in the list.
    fn next_slot(&self, slot: usize, anchor: Anchor) -> Option<usize> {
        let next = if anchor == Anchor::Start { slot + 1 } else { slot.checked_sub(1)? };
        (self.blocks.get(next)?.index.abs_diff(self.blocks[slot].index) == 1).then_some(next)
    }
}

impl Counts {
    fn add(&mut self, edit: &Edit) {
        match edit.growth() {
            -1 => self.deletions += 1,
            1 => self.insertions += 1,
            _ => self.substitutions += 1,
        }
    }
}
