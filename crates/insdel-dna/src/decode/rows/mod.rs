//! All the rows that have been decoded, sorted into blocks. Those of two decodings can be merged.

mod block;
mod columns;
mod files;
mod layout;

use std::collections::{BTreeMap, BTreeSet};

use codes_core::progress::{Cancelled, Progress};
use rayon::prelude::*;

pub use self::block::{Block, Evidence};
pub use self::columns::Columns;
pub use self::files::File;
use super::tuning::{errors, layout::LEAST_TRIES, rows::*};
use crate::Position;
use crate::format::{self, Rates, Shape};

/// The edits between some strands and their reads.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Edits {
    /// Deletions, insertions and substitutions.
    counts: [u64; 3],
    pub bases: u64,
}

impl Edits {
    pub fn new(counts: [u64; 3], bases: u64) -> Self {
        Self { counts, bases }
    }

    pub fn between(word: &[u8], read: &[u8]) -> Self {
        let edits = tree_code::edits_between(word, read);
        let counts = [edits.deletions(), edits.insertions(), edits.substitutions()];
        Self { counts: counts.map(|count| count as u64), bases: word.len() as u64 }
    }

    pub fn count(&self) -> u64 {
        self.counts.iter().sum()
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            counts: [0, 1, 2].map(|kind| self.counts[kind] + other.counts[kind]),
            bases: self.bases + other.bases,
        }
    }

    pub fn rates(&self) -> Rates {
        self.counts.map(|count| count as f64 / self.bases.max(1) as f64)
    }

    pub fn are_enough(&self) -> bool {
        self.bases >= errors::SAMPLE
    }
}

/// The rows of one strand code.
///
/// Under the tag of version 2, a message may be of either version. It is a stray until other strands
/// show the same id, and the strays make the block of version 1.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct CodeRows {
    shape: Shape,
    /// The block of version 1.
    tagged: Block,
    blocks: BTreeMap<u32, Block>,
    strays: BTreeMap<u32, Vec<(Vec<u8>, Evidence)>>,
    /// Some strays have left since `tagged` was made of them.
    is_stale: bool,
    /// The blocks that are no mere errors, as of the last [`settle`](Self::settle).
    real: BTreeSet<u32>,
    pub edits: Edits,
    pub positions: Vec<Position>,
    /// The bases that the reads of a strand cover together, if that is too few for any to decode.
    pub covered: Option<usize>,
}

impl CodeRows {
    fn new(shape: Shape) -> Self {
        let (blocks, strays, real, edits) = Default::default();
        Self {
            shape,
            tagged: Block::new(shape.fields(1)),
            blocks,
            strays,
            is_stale: false,
            real,
            edits,
            positions: Vec::new(),
            covered: None,
        }
    }

    /// Takes a message. Returns what would be its id, and whether its index is new.
    pub fn add(&mut self, message: &[u8], evidence: Evidence) -> (u32, bool) {
        if !self.shape.may_have_ids() {
            return (0, self.tagged.add(message, evidence));
        }
        let (id, rest) = format::remove_id(message);
        if let Some(block) = self.blocks.get_mut(&id) {
            return (id, block.add(&rest, evidence));
        }
        let strays = self.strays.entry(id).or_default();
        match strays.iter_mut().find(|(known, _)| known == message) {
            Some((_, known)) => {
                *known = Evidence {
                    odds: known.odds.max(evidence.odds),
                    reads: known.reads.saturating_add(evidence.reads),
                }
            }
            None => strays.push((message.into(), evidence)),
        }
        if shows_id(strays, self.shape) {
            self.blocks.insert(id, Block::new(self.shape.fields(2)));
            self.adopt(id);
            return (id, true);
        }
        (id, self.tagged.add(message, evidence))
    }

    /// Moves the strays of `id` into its block.
    fn adopt(&mut self, id: u32) {
        for (message, evidence) in self.strays.remove(&id).into_iter().flatten() {
            self.add(&message, evidence);
            self.is_stale = true;
        }
    }

    /// Draws the conclusions from what was added.
    pub fn settle(&mut self) {
        if std::mem::take(&mut self.is_stale) && self.tagged.restored.is_none() {
            self.tagged = Block::new(self.shape.fields(1));
            for (message, evidence) in self.strays.values().flatten() {
                self.tagged.add(message, *evidence);
            }
        }
        let start = |id: &u32| id << 8;
        let mut blocks = Vec::from_iter(&self.blocks);
        blocks.sort_by_key(|(id, block)| (start(id), std::cmp::Reverse(block.len())));
        let mut real = BTreeSet::new();
        for twins in blocks.chunk_by(|a, b| start(a.0) == start(b.0)) {
            let largest = twins[0].1;
            let is_real = |block: &Block| {
                let has_own_header = || {
                    block.sure_header().is_some() && block.sure_header() != largest.sure_header()
                };
                TWIN_FACTOR * block.len() >= largest.len()
                    || block.restored.is_some()
                    || has_own_header()
            };
            real.extend(twins.iter().filter(|(_, block)| is_real(block)).map(|(id, _)| **id));
        }
        self.real = real;
    }

    pub fn ids(&self) -> &BTreeSet<u32> {
        &self.real
    }

    /// The block of version 1, unless its rows are only the errors of version 2.
    pub fn tagged(&self) -> Option<&Block> {
        let Self { tagged, real, .. } = self;
        (real.is_empty() || tagged.restored.is_some() || tagged.sure_header().is_some())
            .then_some(tagged)
    }

    /// The real blocks, each with its id if it has one.
    pub fn blocks(&self) -> impl Iterator<Item = (Option<u32>, &Block)> {
        let with_id = self.real.iter().map(|id| (Some(*id), &self.blocks[id]));
        with_id.chain(self.tagged().map(|block| (None, block)))
    }

    pub fn block_mut(&mut self, id: Option<u32>) -> Option<&mut Block> {
        id.map_or(Some(&mut self.tagged), |id| self.blocks.get_mut(&id))
    }

    /// The block of a message with this `id`, if it has a real one.
    pub fn owner(&self, id: u32) -> Option<&Block> {
        if self.real.contains(&id) { self.blocks.get(&id) } else { self.tagged() }
    }

    fn merge(&mut self, other: Self) {
        self.edits = self.edits.plus(other.edits);
        for (id, block) in other.blocks {
            self.blocks.entry(id).or_insert_with(|| Block::new(block.fields)).merge(block);
            self.adopt(id);
        }
        for (message, evidence) in other.strays.into_values().flatten() {
            self.add(&message, evidence);
        }
        if !self.shape.may_have_ids() {
            self.tagged.merge(other.tagged);
        } else if other.tagged.restored.is_some() {
            self.tagged = other.tagged;
        }
        self.settle();
    }
}

/// Whether `strays` of one id are strands of version 2. The headers of version 1 are alike, and so
/// count as one strand.
fn shows_id(strays: &[(Vec<u8>, Evidence)], shape: Shape) -> bool {
    let (fields, mut indices, mut headers) = (shape.fields(1), BTreeSet::new(), BTreeSet::new());
    for (index, row) in strays.iter().map(|(message, _)| fields.split(message)) {
        indices.insert(index.min(fields.first_header()));
        headers.extend((index >= fields.first_header() && row[0] >> 4 == 2).then_some(index));
    }
    indices.len() >= STRANDS_OF_AN_ID || headers.len() >= 2
}

/// How hard the outer code is tried.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Attempt {
    /// On the blocks that have changed enough, while rows keep coming.
    Interim,
    /// On all that have changed.
    Last,
    /// Also with a search for missing layouts, which shares so many tries.
    Search(usize),
}

/// The rows of each strand code.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Rows {
    codes: BTreeMap<Shape, CodeRows>,
    /// Whether the outer code is held back, so that the stages go on as if rows were lacking.
    pub is_held: bool,
}

impl Rows {
    /// Those of `shape`, which from now on counts as seen.
    pub fn of(&mut self, shape: Shape) -> &mut CodeRows {
        self.codes.entry(shape).or_insert_with(|| CodeRows::new(shape))
    }

    pub fn get(&self, shape: &Shape) -> Option<&CodeRows> {
        self.codes.get(shape)
    }

    pub fn restore(&mut self, attempt: Attempt, progress: Progress) -> Result<(), Cancelled> {
        let blocks = self
            .codes
            .values_mut()
            .flat_map(|rows| rows.blocks.values_mut().chain([&mut rows.tagged]));
        let mut blocks =
            Vec::from_iter(blocks.filter(|block| block.restored.is_none() && !self.is_held));
        let meter = progress.meter("restoring", blocks.len() as u64);
        blocks.par_iter_mut().try_for_each(|block| {
            block.try_restore(attempt != Attempt::Interim);
            if attempt == Attempt::Interim { Ok(()) } else { meter.advance(1) }
        })?;
        if let Attempt::Search(tries) = attempt {
            blocks.retain(|block| block.lacks_layout());
            let tries = LEAST_TRIES.max(tries / blocks.len().max(1));
            blocks.retain(|block| block.searched < tries);
            blocks.par_iter_mut().try_for_each(|block| block.search_layout(tries, progress))?;
        }
        self.codes.values_mut().for_each(CodeRows::settle);
        Ok(())
    }

    pub fn merge(&mut self, other: Self) {
        other.codes.into_iter().for_each(|(shape, rows)| self.of(shape).merge(rows));
    }

    /// Parts of which each has whole blocks. The first has all that lacks an id.
    pub fn split(self, count: usize) -> Vec<Self> {
        let mut parts = vec![Self::default(); count];
        for (shape, mut rows) in self.codes {
            for (id, block) in std::mem::take(&mut rows.blocks) {
                parts[id as usize % count].of(shape).blocks.insert(id, block);
            }
            rows.real.clear();
            parts[0].of(shape).merge(rows);
        }
        parts
    }
}
