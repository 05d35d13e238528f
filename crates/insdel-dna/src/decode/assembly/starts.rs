//! Finding a code by the starts of its strands, where no contig spans one. A dense code has few check bits
//! there, but its indices are low and its ids are alike.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use crate::bases::reverse_complement;
use crate::decode::codes::is_beyond_chance;
use crate::decode::fast::{Family, families};
use crate::decode::tuning::{assembly::probes::PATIENCE, vote::STEPS};
use crate::format::{ID_TAG, Inner, Shape, TAGS, id_places, id_with_mask, little_endian};

/// Words of which some are the starts of strands.
pub struct Starts {
    /// Each in both orientations.
    words: Vec<[Vec<u8>; 2]>,
    /// No index is as high.
    limit: usize,
}

impl Starts {
    pub fn new<'a>(words: impl Iterator<Item = &'a Vec<u8>>, limit: usize) -> Self {
        Self { words: words.map(|word| [word.clone(), reverse_complement(word)]).collect(), limit }
    }

    /// Their code, if its strands have `strand_len` bases.
    pub fn code(&self, strand_len: usize) -> Option<Inner> {
        families(strand_len).par_iter().find_map_first(|family| {
            let tag = (0..TAGS).find(|&tag| self.confirm(family, tag))?;
            family.inner.variant(family.inner.shape.message_len, tag)
        })
    }

    /// The index of `bases` as a start from `root`, and the second byte of its id, which the blocks of a
    /// file mostly share.
    fn read(
        &self,
        family: &Family,
        (tag, root): (u8, usize),
        bases: &[u8],
    ) -> Option<(usize, Option<u8>)> {
        let (shape, walker) = (family.inner.shape, &family.walker);
        let (index_len, mut prefix) = (shape.fields(1).index_len, walker.root_with_tag(root, tag));
        let (mut message, mut index) = ([0; 80], None);
        for &base in bases {
            let at = prefix.bits();
            let [low, high] =
                (u16::from(walker.step(&mut prefix, base)?) << (at % 8)).to_le_bytes();
            (message[at / 8], message[at / 8 + 1]) = (message[at / 8] | low, high);
            if index.is_none() && prefix.bits() >= 8 * index_len {
                index =
                    Some(Some(little_endian(&message[..index_len])).filter(|&it| it < self.limit)?);
            }
        }
        let (index, place) = (index?, id_places(shape.message_len)[1]);
        let id_byte = id_with_mask(u32::from(message[place]) << 8, index).to_le_bytes()[1];
        Some((index, (prefix.bits() >= 8 * place + 8).then_some(id_byte)))
    }

    /// Whether the words bear out the code with this `tag`.
    fn confirm(&self, family: &Family, tag: u8) -> bool {
        let shape = Shape { tag, ..family.inner.shape };
        let (mut indices, mut by_id) = (BTreeSet::new(), BTreeMap::<u8, BTreeSet<usize>>::new());
        for (word, tried) in self.words.iter().zip(1..) {
            if tried > PATIENCE * (indices.len() + 1) {
                break;
            }
            // Later roots are only worth trying once the first has fitted a word.
            let roots = if indices.is_empty() { 1 } else { STEPS.len() };
            let mut starts =
                (0..roots).flat_map(|root| word.iter().map(move |bases| (root, bases)));
            let Some((index, id_byte)) =
                starts.find_map(|(root, bases)| self.read(family, (tag, root), bases))
            else {
                continue;
            };
            // The checks lie unevenly, so a start is taken to have only half its share.
            let share = word[0].len() as f64 / (2 * shape.strand_len) as f64;
            let chance = 2.0 * STEPS.len() as f64 * family.inner.false_walk_chance().powf(share);
            let alike = id_byte
                .filter(|_| tag == ID_TAG && shape.may_have_ids())
                .map(|byte| by_id.entry(byte).or_default());
            let shows = |indices: &mut BTreeSet<usize>, chance| {
                indices.insert(index) && is_beyond_chance(indices, &shape, tried, chance)
            };
            if shows(&mut indices, chance)
                || alike.is_some_and(|indices| shows(indices, chance / 256.0))
            {
                return true;
            }
        }
        false
    }
}
