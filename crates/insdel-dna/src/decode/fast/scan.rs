//! Finding codes by walking the consensus of clusters through every tree of its length.

use std::collections::{BTreeMap, BTreeSet};

use codes_core::progress::{Cancelled, Progress};
use rayon::prelude::*;
use tree_code::{Prefix, Walker};

use crate::bases::reverse_complement;
use crate::decode::codes::is_beyond_chance;
use crate::decode::tuning::{scan::*, vote::STEPS};
use crate::format::{ID_TAG, Inner, Rules, STRAND_LENS, Shape, TAGS};

/// A consensus, and its reverse complement.
pub struct Word([Vec<u8>; 2]);

impl Word {
    pub fn new(bases: Vec<u8>) -> Self {
        let reversed = reverse_complement(&bases);
        Self([bases, reversed])
    }
}

/// The codes that differ only in their tag.
pub struct Family {
    pub inner: Inner,
    pub walker: Walker,
}

impl Family {
    /// The first 24 bits of the message that `bases` spell from `prefix` on, if they spell one.
    fn start_of(&self, mut prefix: Prefix, bases: &[u8]) -> Option<usize> {
        let mut start = 0;
        for &base in bases {
            let used = prefix.bits();
            start |= usize::from(self.walker.step(&mut prefix, base)?) << used.min(24);
        }
        self.walker.is_whole(&prefix).then_some(start)
    }

    /// The index of `word` as a strand with this `tag`, from one of so many `roots`.
    fn index(&self, word: &Word, tag: u8, roots: usize) -> Option<usize> {
        let from = |root| {
            word.0
                .iter()
                .find_map(|bases| self.start_of(self.walker.root_with_tag(root, tag), bases))
        };
        Some((0..roots).find_map(from)? % (1 << (8 * self.inner.shape.fields(1).index_len)))
    }

    /// Whether `words` bear out the code with this `tag`.
    fn confirms(&self, words: &[Word], tag: u8) -> bool {
        let (shape, chance) =
            (self.inner.shape, 2.0 * STEPS.len() as f64 * self.inner.false_walk_chance());
        let most = if chance > DENSE_CHANCE { DENSE_CLUSTERS } else { usize::MAX };
        let words = words.iter().filter(|word| word.0[0].len() == shape.strand_len).take(most);
        let mut indices = BTreeSet::new();
        words.zip(1..).any(|(word, tried)| {
            self.index(word, tag, STEPS.len()).is_some_and(|index| {
                indices.insert(index) && is_beyond_chance(&indices, &shape, tried, chance.min(1.0))
            })
        })
    }
}

/// It keeps the trees of each length that it has met.
#[derive(Default)]
pub struct Scanner(BTreeMap<usize, Vec<Family>>);

pub fn families(strand_len: usize) -> Vec<Family> {
    let lens =
        || [2, 3].into_iter().flat_map(move |index_len| Shape::message_lens(strand_len, index_len));
    let of_rules = |rules| {
        let first = lens().min().and_then(|message_len| {
            Inner::new(Shape { strand_len, message_len, rules, tag: 0 }).ok()
        });
        lens().filter_map(move |len| first.as_ref()?.variant(len, 0))
    };
    Rules::all().flat_map(of_rules).map(|inner| Family { walker: inner.walker(), inner }).collect()
}

impl Scanner {
    /// A code beyond the `known` ones that some of `words` are in, if there is one. All words are tried
    /// on version 2 under the known rules, and up to `patience` on everything.
    pub fn find(
        &mut self,
        words: &[Word],
        known: &[Shape],
        patience: usize,
        progress: Progress,
    ) -> Result<Option<Inner>, Cancelled> {
        let mut refused = BTreeSet::from_iter(known.iter().copied());
        // Reads of one pool that are sorted must not use up all patience.
        let is_spread = |place: usize| {
            place < patience / 2 || place.is_multiple_of(2 * words.len() / patience + 1)
        };
        for (place, word) in
            words.iter().enumerate().filter(|(_, word)| STRAND_LENS.contains(&word.0[0].len()))
        {
            let (len, is_full) = (word.0[0].len(), is_spread(place));
            let is_known = |shape: &Shape| {
                known.iter().any(|it| (it.strand_len, it.rules) == (len, shape.rules))
            };
            if is_full {
                progress.report("searching", place, words.len())?;
            } else if known.iter().all(|shape| shape.strand_len != len) {
                continue;
            }
            let families = self.0.entry(len).or_insert_with(|| families(len));
            let hits = |family: &'_ Family| {
                let shape = Shape { tag: ID_TAG, ..family.inner.shape };
                let tags = if is_full {
                    0..TAGS
                } else {
                    ID_TAG..ID_TAG + u8::from(shape.may_have_ids() && is_known(&shape))
                };
                Vec::from_iter(tags.filter(|&tag| family.index(word, tag, 1).is_some()))
            };
            let tags: Vec<Vec<u8>> = match is_full {
                true => families.par_iter().map(hits).collect(),
                false => families.iter().map(hits).collect(),
            };
            for (family, tag) in families
                .iter()
                .zip(tags)
                .flat_map(|(family, tags)| tags.into_iter().map(move |tag| (family, tag)))
            {
                let shape = Shape { tag, ..family.inner.shape };
                if refused.insert(shape) && family.confirms(&words[place..], tag) {
                    return Ok(family.inner.variant(shape.message_len, tag));
                }
            }
        }
        Ok(None)
    }
}
