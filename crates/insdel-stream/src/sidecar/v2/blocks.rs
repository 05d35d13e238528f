//! The blocks of the data or of the parity, and where each can be had.

use std::collections::HashMap;
use std::io::{Read, Seek, SeekFrom, Write};
use std::ops::Range;

use insdel_sketch::grid::{Leads, Mark};
use tempfile::SpooledTempFile;

use super::source::Source;
use crate::sidecar::{Error, scratch};

/// A block that is not found is expected beside one that is, if that is among so many.
const NEIGHBOURS: usize = 256;
/// So many blocks in a row that start within bytes are no chance.
const SLIPPED_IN_A_ROW: usize = 4;

/// Where a block is. The number is its shift: the bits by which it starts after its own offset.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Place {
    Unknown,
    /// Its anchor is there, but that may be chance.
    Guessed(i64),
    /// Its anchor is there, and so are those of its neighbours. It is damaged.
    Anchored(i64),
    /// Its hash fits there.
    Sure(i64),
    /// Its mark shows that it repeats this byte, so it needs no place.
    Constant(u8),
}

impl Place {
    /// Its shift, unless that is in doubt.
    pub(super) fn shift(self) -> Option<i64> {
        if let Self::Anchored(shift) | Self::Sure(shift) = self { Some(shift) } else { None }
    }
}

pub(super) struct Blocks<'a> {
    pub(super) source: Source<'a>,
    pub(super) marks: &'a [Mark],
    pub(super) block_len: usize,
    /// Their bytes, without the zeros that fill the last.
    pub(super) len: u64,
    /// The shift of an undamaged source.
    pub(super) home: i64,
    pub(super) places: Vec<Place>,
    /// The offsets in `scratch` of the blocks that parity has restored.
    restored: HashMap<usize, u64>,
    scratch: SpooledTempFile,
}

impl<'a> Blocks<'a> {
    pub(super) fn new(source: Source<'a>, marks: &'a [Mark], block_len: usize, len: u64) -> Self {
        let (places, restored) = (vec![Place::Unknown; marks.len()], HashMap::new());
        Self { source, marks, block_len, len, home: 0, places, restored, scratch: scratch() }
    }

    pub(super) fn offset(&self, block: usize) -> u64 {
        block as u64 * self.block_len as u64
    }

    pub(super) fn range(&self, block: usize) -> Range<u64> {
        self.offset(block)..self.len.min(self.offset(block + 1))
    }

    /// The bit of the source at which a `block` with this `shift` starts.
    pub(super) fn start(&self, block: usize, shift: i64) -> i64 {
        8 * self.offset(block) as i64 + shift
    }

    /// Whether its bytes are known.
    pub(super) fn is_settled(&self, block: usize) -> bool {
        matches!(self.places[block], Place::Sure(_) | Place::Constant(_))
            || self.restored.contains_key(&block)
    }

    pub(super) fn unsettled(&self) -> impl Iterator<Item = usize> {
        (0..self.places.len()).filter(|&block| !self.is_settled(block))
    }

    /// Whether the `block` is intact at this `shift`.
    pub(super) fn fits(
        &mut self,
        block: usize,
        shift: i64,
        bytes: &mut Vec<u8>,
    ) -> Result<bool, Error> {
        let Range { start, end } = self.range(block);
        bytes.resize((end - start) as usize, 0);
        self.source.read_bits(self.start(block, shift), bytes)?;
        bytes.resize(self.block_len, 0);
        Ok(self.marks[block].fits(bytes))
    }

    /// Keeps the `bytes` as those of a `block`, if they have its mark.
    pub(super) fn restore(&mut self, block: usize, bytes: &[u8]) -> Result<(), Error> {
        if self.marks[block].fits(bytes) {
            let offset = self.scratch.seek(SeekFrom::End(0)).map_err(Error::Scratch)?;
            self.scratch.write_all(bytes).map_err(Error::Scratch)?;
            self.restored.insert(block, offset);
        }
        Ok(())
    }

    /// The bytes from `offset` on, each from the place of its block, or else zeros.
    pub(super) fn read(&mut self, mut offset: u64, out: &mut [u8]) -> Result<(), Error> {
        let (mut out, padding) =
            out.split_at_mut((self.len - offset).min(out.len() as u64) as usize);
        padding.fill(0);
        let end = offset + out.len() as u64;
        while offset < end {
            let block = (offset / self.block_len as u64) as usize;
            let shift = |block: usize| {
                self.places[block].shift().filter(|_| !self.restored.contains_key(&block))
            };
            // Blocks of one shift are read in one call.
            let follows = |&next: &usize| {
                self.offset(next) < end && shift(next).is_some() && shift(next) == shift(block)
            };
            let stop = end.min(self.offset(block + 1 + (block + 1..).take_while(follows).count()));
            let part = out.split_off_mut(..(stop - offset) as usize).expect("it is no longer");
            match (self.restored.get(&block), self.places[block]) {
                (Some(stored), _) => {
                    let start = SeekFrom::Start(stored + offset - self.offset(block));
                    let scratch = &mut self.scratch;
                    scratch
                        .seek(start)
                        .and_then(|_| scratch.read_exact(part))
                        .map_err(Error::Scratch)?;
                }
                (_, Place::Sure(shift) | Place::Anchored(shift)) => {
                    self.source.read_bits(8 * offset as i64 + shift, part)?;
                }
                (_, Place::Constant(byte)) => part.fill(byte),
                (_, Place::Unknown | Place::Guessed(_)) => part.fill(0),
            }
            offset = stop;
        }
        Ok(())
    }

    /// The whole blocks from `first` on, with zeros for those that are not settled. One that has ceased
    /// to fit, as on a failing disk, is no longer settled.
    pub(super) fn read_settled(&mut self, first: usize, out: &mut [u8]) -> Result<(), Error> {
        self.read(self.offset(first), out)?;
        for (bytes, block) in out.chunks_exact_mut(self.block_len).zip(first..) {
            if let Place::Sure(shift) = self.places[block]
                && !self.marks[block].fits(bytes)
            {
                self.places[block] = Place::Anchored(shift);
            }
            if !self.is_settled(block) {
                bytes.fill(0);
            }
        }
        Ok(())
    }

    /// The bits at which a damaged `block` may start or go on.
    pub(super) fn leads(&self, block: usize, may_be_home: bool) -> Leads<i64> {
        let (before, after) = (&self.places[..block], &self.places[block + 1..]);
        let left = before.iter().rev().take(NEIGHBOURS).find_map(|place| place.shift());
        let right = after.iter().take(NEIGHBOURS).find_map(|place| place.shift());
        let own = self.places[block].shift();
        let is_unmoved = left.is_some() && left == right && own.or(left) == left;
        let [guess_left, guess, guess_right] =
            [before.last(), self.places.get(block), after.first()].map(|place| match place {
                Some(&Place::Guessed(shift)) => Some(shift),
                _ => None,
            });
        let home = Some(self.home).filter(|_| may_be_home || block == 0 || own.is_none());
        let first = own.or(left.filter(|_| is_unmoved));
        let mut starts = Vec::new();
        for shift in
            [first, guess_left.or(left), guess, guess_right.or(right), home].into_iter().flatten()
        {
            starts.extend(Some(self.start(block, shift)).filter(|start| !starts.contains(start)));
        }
        Leads { starts, is_found: own.is_some(), is_unmoved }
    }

    /// Whether blocks start within bytes. One alone may have an anchor that recurs there by chance.
    pub(super) fn has_slipped(&self) -> bool {
        let shifts: Vec<i64> = self.places.iter().filter_map(|place| place.shift()).collect();
        let have_slipped = |shifts: &[i64]| shifts.iter().all(|shift| shift % 8 != 0);
        shifts.windows(SLIPPED_IN_A_ROW).any(have_slipped)
            || shifts.last().is_some_and(|&last| have_slipped(&[last]))
    }

    /// Gives each lost block the place at which the source most likely has what is left of it.
    pub(super) fn salvage(&mut self) {
        let (mut first, mut shift) = (0, self.home);
        while first < self.places.len() {
            let sure = |(block, place): (usize, &Place)| match *place {
                Place::Sure(shift) => Some((block, shift)),
                _ => None,
            };
            let next = self.places.iter().enumerate().skip(first).find_map(sure);
            let (end, next_shift) = next.unwrap_or((self.places.len(), shift));
            // Bytes that were overwritten have not moved, whatever anchors they seem to have.
            let has_moved = next.map_or(self.source.len() != self.len, |_| next_shift != shift);
            let limit = next.map_or(i64::MAX, |_| self.start(end, next_shift));
            let is_cut = self.start(first, shift) <= limit;
            for block in first..end {
                match self.places[block] {
                    Place::Constant(_) => {}
                    Place::Anchored(own) if has_moved => shift = own,
                    _ if !is_cut || self.start(block + 1, shift) <= limit => {
                        self.places[block] = Place::Anchored(shift);
                    }
                    // These bytes of the source belong to later blocks.
                    _ if block + 1 < end => self.places[block] = Place::Unknown,
                    _ => self.places[block] = Place::Anchored(next_shift),
                }
            }
            (first, shift) = (end + 1, next_shift);
        }
    }
}
