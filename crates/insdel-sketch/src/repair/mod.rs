//! Repair, from the top level down: find what blocks the copy has, and solve the parity for the
//! halves of the rest. Those are the missing blocks of the next level.
//!
//! False matches are routine, since a hash has 31 bits. The parity shows them as errors, at their
//! own level or some levels further down.

mod alignment;
mod fit;
mod methods;
pub(crate) mod received;
mod salvage;
mod search;
pub(crate) mod wanted;

use std::fmt;

use codes_core::progress::Progress;

pub use self::methods::Unit;
use self::received::Received;
pub use self::salvage::Salvaged;
use self::search::{Block, Counts, Search};
use crate::field::{self, P};
use crate::transform::{PowerSums, chunk_len};
use crate::tree::{self, block_count, block_hash, block_len};
use crate::{Error, Sketch, reed_solomon};

/// The data that a sketch was made of, checked against its 128-bit hash, and what the copy had of it.
///
/// The three kinds of edit count those that stood alone in some block. They are estimates: edits a
/// few bytes apart are left out, and a false match adds one.
#[derive(Clone, PartialEq)]
pub struct Repaired {
    data: Vec<u8>,
    is_intact: bool,
    end: usize,
    shared_len: usize,
    parity_used: f64,
    counts: Counts,
}

impl Repaired {
    /// The data.
    pub fn data(&self) -> &[u8] {
        &self.data
    }

    /// The data.
    pub fn into_data(self) -> Vec<u8> {
        self.data
    }

    /// Whether the data stood unchanged at the start that was guessed.
    pub fn is_intact(&self) -> bool {
        self.is_intact
    }

    /// About where the data ends in the copy, in bytes: the guess for data that follows it.
    pub fn end(&self) -> usize {
        self.end
    }

    /// The bytes that came from the copy, apart from stretches that the data repeats.
    pub fn shared_len(&self) -> usize {
        self.shared_len
    }

    /// The share of the parity that was still unused at the worst level, from 0 to 1.
    pub fn margin(&self) -> f64 {
        (1.0 - self.parity_used).max(0.0)
    }

    /// The lost bytes or bits that were put back.
    pub fn deletions(&self) -> usize {
        self.counts.deletions
    }

    /// The extra bytes or bits that were taken out.
    pub fn insertions(&self) -> usize {
        self.counts.insertions
    }

    /// The changed bytes or bits that were set right.
    pub fn substitutions(&self) -> usize {
        self.counts.substitutions
    }
}

impl fmt::Debug for Repaired {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Repaired");
        fields.field("len", &self.data.len()).field("counts", &self.counts).finish_non_exhaustive()
    }
}

fn repair(
    sketch: &Sketch,
    received: Received,
    start: usize,
    progress: Progress,
) -> Result<Repaired, Error> {
    let (len, top) = (sketch.data_len, sketch.parity.len());
    if let Some(data) = received.bytes.get(start..start + len).filter(|data| sketch.matches(data)) {
        let (data, end, counts) = (data.to_vec(), start + len, Counts::default());
        return Ok(Repaired {
            data,
            is_intact: true,
            end,
            shared_len: len,
            parity_used: 0.0,
            counts,
        });
    }
    let mut search = Search::new(received, start, len, top);
    let parity_used = descend(sketch, &mut search, progress)?;
    Ok(finish(search, start, parity_used))
}

fn salvage(
    sketch: &Sketch,
    received: Received,
    start: usize,
    progress: Progress,
) -> Result<Salvaged, Error> {
    let top = sketch.parity.len();
    let mut search = Search::new(received, start, sketch.data_len, top);
    // However far it gets, the search keeps where it found each block.
    match descend(sketch, &mut search, progress) {
        Err(cancelled @ Error::Cancelled(_)) => Err(cancelled),
        _ => Ok(salvage::salvage(search, start, block_len(top))),
    }
}

/// Completes the data in `search`, and returns the share of the parity that the worst level took.
fn descend(sketch: &Sketch, search: &mut Search, progress: Progress) -> Result<f64, Error> {
    let top = sketch.parity.len();
    let meter = progress.meter("repairing", top as u64);
    let mut missing: Vec<_> =
        sketch.top_row.iter().enumerate().map(|(index, &hash)| Block::new(index, hash)).collect();
    let mut parity_used: f64 = 0.0;
    for (level, parity) in (1..=top).rev().zip(sketch.parity.iter().rev()) {
        let mut blocks = search.nearby(level, missing, &meter)?;
        if blocks.blocks.is_empty() && sketch.matches(&search.data) {
            return Ok(parity_used);
        }
        // With too little to spare, false matches could pass unnoticed.
        let has_room = blocks.blocks.len() + spare_parity(blocks.blocks.len()) <= parity.len();
        let mut halves = None;
        if has_room || blocks.is_exhausted {
            halves = solve(search, level, &blocks.blocks, parity);
        }
        if halves.is_none() && !blocks.is_exhausted {
            search.everywhere(&mut blocks, &meter)?;
            halves = solve(search, level, &blocks.blocks, parity);
        }
        meter.advance(1)?;
        missing = match halves {
            Some(halves) => halves,
            None if level == top && is_chance(search, level) => return Err(Error::Unrelated),
            None => return Err(Error::BeyondRepair),
        };
        parity_used = parity_used.max(missing.len() as f64 / 2.0 / parity.len().max(1) as f64);
    }
    for leaf in missing {
        tree::set_leaf(&mut search.data, leaf.index, leaf.hash);
    }
    if !sketch.matches(&search.data) {
        return Err(Error::BeyondRepair);
    }
    Ok(parity_used)
}

/// The parity beyond the erasures that is enough for the usual number of false matches.
fn spare_parity(erasures: usize) -> usize {
    erasures / 64 + 8
}

/// The halves of the `missing` blocks of `level`, and of those that were found falsely.
fn solve(
    search: &mut Search,
    level: usize,
    missing: &[Block],
    parity: &[u32],
) -> Option<Vec<Block>> {
    if missing.len() > parity.len() {
        return None;
    }
    let data = &search.data;
    let erasures: Vec<usize> = missing.iter().map(|block| block.index).collect();
    let decode = |count: usize| {
        let mut sums = PowerSums::new(count);
        tree::walk(data, level, |at, left_halves, _| {
            if at == level {
                sums.extend(left_halves);
            }
        });
        let syndromes: Vec<u32> = parity
            .iter()
            .zip(sums.finish())
            .map(|(&sent, found)| field::sub(sent, found))
            .collect();
        let row_len = block_count(data.len(), level);
        reed_solomon::decode(&syndromes, &erasures, row_len, count < parity.len())
    };
    // Light damage needs only the first of the parity, and so shorter transforms.
    let likely = chunk_len(missing.len() + spare_parity(missing.len())).min(parity.len());
    let errors = match decode(likely) {
        None if likely < parity.len() => decode(parity.len()),
        errors => errors,
    }?;

    let (weight, units) = (tree::left_weight(level), search.received.units(block_len(level)));
    let (mut halves, mut false_matches) = (Vec::with_capacity(2 * errors.len()), Vec::new());
    let mut missing = missing.iter().peekable();
    for (index, error) in errors {
        let hash = match missing.next_if(|block| block.index == index) {
            Some(block) => block.hash,
            None => {
                false_matches.push(index * units..(index + 1) * units);
                block_hash(data, level, index)
            }
        };
        let left = field::add(block_hash(data, level - 1, 2 * index), error);
        halves.push(Block::new(2 * index, left));
        if 2 * index + 1 < block_count(data.len(), level - 1) {
            halves.push(Block::new(2 * index + 1, field::sub(hash, field::mul(left, weight))));
        }
    }
    search.alignment.remove(&false_matches);
    Some(halves)
}

fn shared_len(search: &Search) -> usize {
    let units: usize = search.alignment.unique_pieces().map(|piece| piece.end - piece.start).sum();
    units * search.received.unit_bits / 8
}

/// Whether so few blocks of the top `level` were found that false matches explain them.
fn is_chance(search: &Search, level: usize) -> bool {
    let blocks = block_count(search.data.len(), level) as f64;
    let expected = search.received.len() as f64 * blocks / f64::from(P);
    (shared_len(search) / block_len(level)) as f64 <= 2.0 + 2.0 * expected + 4.0 * expected.sqrt()
}

fn finish(search: Search, start: usize, parity_used: f64) -> Repaired {
    let last = search.alignment.unique_pieces().max_by_key(|piece| piece.end);
    let shift =
        last.map_or(start as isize, |last| last.shift * search.received.unit_bits as isize / 8);
    Repaired {
        is_intact: false,
        end: search.data.len().saturating_add_signed(shift),
        shared_len: shared_len(&search),
        parity_used,
        counts: search.counts,
        data: search.data,
    }
}
