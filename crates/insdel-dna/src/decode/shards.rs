//! One decoding on many machines. The caller moves the parts, and no machine needs all reads.
//!
//! 1. Each machine makes a [`Shard`] of its own reads.
//! 2. In each pass, the shards send [`Keys`] to their owners. Those propose [`Joins`] to the one
//!    machine that keeps the [`Labels`].
//! 3. The reads go to the owners of their labels, which decode them to [`Rows`].
//! 4. The rows go to the owners of their blocks, which restore those.
//! 5. One machine merges the blocks, and [`Decoder::conclude`] gives the files.

use codes_core::check;
use codes_math::SplitMix64;
use rayon::prelude::*;

use super::fast::{Forest, Keying, NO_KEY, Side, usual_len};
use super::policy::Input;
use super::rows::{self, Attempt};
use super::tuning::{keys, layout};
use super::work::State;
use super::{Decoder, Decoding};
use crate::progress::Progress;
use crate::reads::{Batch, Counts, Raw};
use crate::{Error, Read};

/// The passes that join nearly all reads with up to about 5% errors.
pub const PASSES: usize = keys::UNCHECKED_PASSES;
/// The most reads in all.
pub const MAX_READS: usize = (1 << 31) - 1;

/// Some of the reads, joined and trimmed.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Shard(Batch);

/// What the others need to know of a [`Shard`].
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Size {
    reads: usize,
    usual_len: usize,
}

/// For each read of all shards, a read of the same strand.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Labels {
    sizes: Vec<Size>,
    forest: Forest,
}

/// The labels of one shard.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ShardLabels {
    /// That of all shards together.
    size: Size,
    labels: Vec<Side>,
}

/// Keys of one pass, each with its read's label.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Keys(Vec<(u64, Side)>);

/// Pairs of labels that have a key in common.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Joins(Vec<[Side; 2]>);

/// Decoded strands and restored blocks.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Rows {
    rows: rows::Rows,
    counts: Counts,
}

fn owner(hash: u64, owners: usize) -> usize {
    (((hash >> 32) * owners as u64) >> 32) as usize
}

impl Shard {
    /// What [`Labels::new`] takes.
    pub fn size(&self) -> Size {
        Size { reads: self.0.reads.len(), usual_len: usual_len(&self.0.reads) }
    }

    /// Its keys in pass `number`, from 0, for each of so many `owners`.
    pub fn keys(
        &self,
        ShardLabels { size, labels }: &ShardLabels,
        number: usize,
        owners: usize,
    ) -> Vec<Keys> {
        // Strands of one index start alike, so the pass that takes their first bases is left out.
        let keying = Keying::new(number + 1, size.reads, size.usual_len, keys::EXTRA_LEN_UNCHECKED);
        let (mut keys, mut parts) = (Vec::new(), vec![Keys::default(); owners]);
        keying.keys(&self.0.reads, 0..self.0.reads.len(), &mut keys);
        let sides = labels.iter().flat_map(|&label| [label, label ^ 1]);
        for (key, label) in keys.into_iter().zip(sides).filter(|&(key, _)| key != NO_KEY) {
            parts[owner(key, owners)].0.push((key, label));
        }
        parts
    }

    /// Its reads, for each of so many `owners` of labels.
    pub fn deal(&self, ShardLabels { labels, .. }: &ShardLabels, owners: usize) -> Vec<Self> {
        let mut ids = vec![Vec::new(); owners];
        for (label, id) in labels.iter().zip(0..self.0.reads.len() as u32) {
            ids[owner(SplitMix64::mix((label / 2).into()), owners)].push(id);
        }
        let counts = [self.0.counts].into_iter().chain(std::iter::repeat(Counts::default()));
        ids.iter()
            .zip(counts)
            .map(|(ids, counts)| Self(Batch { reads: self.0.reads.subset(ids), counts }))
            .collect()
    }
}

impl Keys {
    /// The joins among all `parts` of one owner.
    pub fn joins(parts: impl IntoIterator<Item = Self>) -> Joins {
        let mut keys = Vec::from_iter(parts.into_iter().flat_map(|part| part.0));
        keys.par_sort_unstable();
        let pairs = keys.array_windows().filter(|[a, b]| a.0 == b.0 && a.1 / 2 != b.1 / 2);
        Joins(pairs.map(|[a, b]| [a.1, b.1]).collect())
    }
}

impl Labels {
    /// Each read on its own, for shards of these `sizes`.
    ///
    /// # Errors
    ///
    /// Beyond [`MAX_READS`].
    pub fn new(sizes: Vec<Size>) -> Result<Self, Error> {
        let reads = sizes.iter().map(|size| size.reads).sum();
        check::size("reads", reads, 0..=MAX_READS)?;
        Ok(Self { sizes, forest: Forest::new(reads) })
    }

    /// Makes the joins of one pass.
    pub fn join(&mut self, joins: impl IntoIterator<Item = Joins>) {
        let mut sizes = vec![0u32; self.forest.labels().len()];
        self.forest.labels().iter().for_each(|label| sizes[*label as usize / 2] += 1);
        for sides in joins.into_iter().flat_map(|joins| joins.0) {
            let [a, b] = sides.map(|side| self.forest.root(side) as usize / 2);
            let size = sizes[a].saturating_add(sizes[b]);
            if size <= keys::MAX_UNCHECKED_CLUSTER && self.forest.join(sides) {
                sizes[a.min(b)] = size;
            }
        }
        self.forest.flatten();
    }

    /// Those of each shard.
    pub fn split(&self) -> Vec<ShardLabels> {
        let (mut rest, largest) =
            (self.forest.labels(), self.sizes.iter().max_by_key(|size| size.reads));
        let size = Size { reads: rest.len(), usual_len: largest.map_or(0, |size| size.usual_len) };
        let own = |own: &Size| ShardLabels {
            size,
            labels: rest.split_off(..own.reads).unwrap_or_default().into(),
        };
        self.sizes.iter().map(own).collect()
    }
}

impl Rows {
    /// All of `parts` together, with each block restored that can be.
    ///
    /// # Errors
    ///
    /// [`Error::Cancelled`].
    pub fn merge(parts: impl IntoIterator<Item = Self>, progress: Progress) -> Result<Self, Error> {
        let mut all = Self::default();
        for Self { rows, counts } in parts {
            all.rows.merge(rows);
            all.counts.add(counts);
        }
        all.rows.restore(Attempt::Search(layout::TRIES), progress)?;
        Ok(all)
    }

    /// Its blocks, for each of so many `owners`.
    pub fn deal(self, owners: usize) -> Vec<Self> {
        let counts = [self.counts].into_iter().chain(std::iter::repeat(Counts::default()));
        self.rows
            .split(owners)
            .into_iter()
            .zip(counts)
            .map(|(rows, counts)| Self { rows, counts })
            .collect()
    }
}

impl<'a> Decoder<'a> {
    /// The shard of `reads`. Mates must be in the same one.
    ///
    /// # Errors
    ///
    /// [`Error::Cancelled`].
    pub fn shard(&self, reads: impl IntoIterator<Item = Read>) -> Result<Shard, Error> {
        let (mut reads, mut shard) = (reads.into_iter().peekable(), Shard::default());
        while reads.peek().is_some() {
            self.progress.report("reading", 0, 1)?;
            let mut raw = Raw::default();
            while raw.weight() < self.batches[1]
                && let Some(read) = reads.next()
            {
                raw.push(&read);
            }
            let batch = raw.into_batch(self.primers.as_ref());
            shard.0.reads.append(&batch.reads);
            shard.0.counts.add(batch.counts);
        }
        Ok(shard)
    }

    /// The strands in all `parts` that were dealt to one owner.
    ///
    /// # Errors
    ///
    /// [`Error::Cancelled`].
    pub fn rows(&self, parts: impl IntoIterator<Item = Shard>) -> Result<Rows, Error> {
        let (mut state, wanted) = (State::default(), self.clone().with_all(true).wanted);
        parts.into_iter().for_each(|part| state.take_in(part.0));
        state.advance(&wanted, Input::Shard, self.progress)?;
        Ok(Rows { rows: state.rows, counts: state.counts })
    }

    /// A decoding that has ended with these `rows`.
    pub fn conclude(&self, Rows { rows, counts }: Rows) -> Decoding<'a> {
        Decoding::new(self.clone(), State { rows, counts, ..State::default() }).ended()
    }
}
