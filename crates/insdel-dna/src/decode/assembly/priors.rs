//! What is known of a message before its contig is looked at. The densest codes have few other checks.

use tree_code::Prior;

use crate::decode::codes::Code;
use crate::decode::rows::{Block, CodeRows};
use crate::decode::tuning::priors::*;
use crate::format::{HEADER_SLOTS, Ids};

/// Favours the indices of the rows that are missing, and the ids that are known.
pub struct Missing<'a> {
    /// A binary trie from the lowest bit on: cell 2^d + v has the weight of the indices whose lowest d
    /// bits are v.
    trie: Vec<f32>,
    index_bits: usize,
    /// The weight of each header's index, and that which all indices share.
    header: f64,
    anywhere: f64,
    ids: Option<&'a Ids>,
    watched: Vec<bool>,
}

impl<'a> Missing<'a> {
    /// Until the `rows` tell, any index below `limit` is as likely.
    pub fn new(code: &'a Code, rows: &CodeRows, limit: usize) -> Self {
        let shape = code.inner.shape;
        let is_telling = |block: &&Block| block.restored.is_none() && block.len() >= LEAST_ROWS;
        let blocks = Vec::from_iter(rows.blocks().map(|(_, block)| block).filter(is_telling));
        let estimate =
            |block: &Block| (UNSEEN_FACTOR * block.strands()).min(block.fields.first_header());
        let ends = Vec::from_iter(
            blocks.iter().map(|it| it.layout().map_or_else(|| estimate(it), |it| it.rows())),
        );
        let limit = if blocks.is_empty() { limit.min(shape.fields(1).first_header()) } else { 0 };
        let leaves = ends.iter().fold(limit, |most, &end| most.max(end)).next_power_of_two();
        let mut trie = vec![0.0; 2 * leaves];
        trie[leaves..leaves + limit].fill(1.0);
        for (block, end) in blocks.iter().zip(ends) {
            let missing = end.saturating_sub(block.len()).max(1) as f32;
            let again = (AGAIN_SHARE * missing / block.len() as f32).min(1.0);
            for (index, weight) in trie[leaves..leaves + end].iter_mut().enumerate() {
                *weight += if block.row(index).is_some() { again } else { 1.0 };
            }
        }
        for depth in (0..leaves.ilog2()).rev() {
            let (above, below) = trie.split_at_mut(2 << depth);
            for (low, weight) in above[1 << depth..].iter_mut().enumerate() {
                *weight = below[low] + below[low + (1 << depth)];
            }
        }
        let (index_bits, ids) = (8 * shape.fields(1).index_len, code.ids.as_ref());
        let is_watched = |at: usize| at < index_bits || ids.is_some_and(|ids| ids.watched()[at]);
        Self {
            header: HEADER_WEIGHT * blocks.len().max(1) as f64,
            anywhere: ANYWHERE_SHARE * f64::from(trie[1]).max(1.0),
            watched: (0..8 * shape.message_len).map(is_watched).collect(),
            trie,
            index_bits,
            ids,
        }
    }

    /// That of the indices whose lowest `depth` bits are `low`.
    fn weight(&self, depth: usize, low: usize) -> f64 {
        let level = (1 << depth).min(self.trie.len() / 2);
        let rows = if low < level { self.trie[level + low] } else { 0.0 };
        let is_header = (low | (HEADER_SLOTS - 1)) + 1 >= 1 << depth;
        let headers = if is_header { (HEADER_SLOTS >> depth).max(1) } else { 0 };
        f64::from(rows) + headers as f64 * self.header + self.anywhere / (1 << depth) as f64
    }
}

impl Prior for Missing<'_> {
    fn watched(&self) -> &[bool] {
        &self.watched
    }

    fn step(&self, state: u64, at: usize) -> [(f64, u64); 2] {
        let plain = || [0, 1].map(|bit| (0.5, state | bit << at));
        let mut steps = self.ids.map_or_else(plain, |ids| ids.step(state, at));
        if at < self.index_bits {
            let [zero, one] = [0, 1].map(|bit| self.weight(at + 1, state as usize | bit << at));
            (steps[0].0, steps[1].0) = (zero / (zero + one), one / (zero + one));
        }
        steps
    }
}

/// Takes only the messages that have some given bytes.
pub struct Given {
    bytes: Vec<Option<u8>>,
    watched: Vec<bool>,
}

impl Given {
    pub fn new(bytes: Vec<Option<u8>>) -> Self {
        Self { watched: bytes.iter().flat_map(|byte| [byte.is_some(); 8]).collect(), bytes }
    }

    pub fn bit(&self, at: usize) -> Option<u8> {
        Some((*self.bytes.get(at / 8)?)? >> (at % 8) & 1)
    }
}

impl Prior for Given {
    fn watched(&self) -> &[bool] {
        &self.watched
    }

    fn step(&self, _: u64, at: usize) -> [(f64, u64); 2] {
        [0, 1].map(|bit| (f64::from(self.bit(at) == Some(bit)), 0))
    }
}

/// How often words have taken a later root. That depends on the rules, and on motifs that no strand states.
#[derive(Clone, Copy, Default)]
pub struct Roots {
    words: usize,
    sum: usize,
}

impl Roots {
    pub fn count(&mut self, root: usize) {
        (self.words, self.sum) = (self.words + 1, self.sum + root);
    }

    /// The likely roots with their chances, which fall geometrically.
    pub fn chances(self) -> impl Iterator<Item = (usize, f64)> {
        let later = (self.sum + 1) as f64 / (self.sum + self.words + 2) as f64;
        let chances = std::iter::successors(Some(1.0 - later), move |chance| Some(chance * later));
        chances.take_while(|&chance| chance >= LEAST_ROOT_CHANCE).enumerate()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decode::rows::{Evidence, Rows};
    use crate::format::{Inner, Rules, Shape};

    #[test]
    fn missing_indices_are_likelier_than_taken_ones_and_those_than_far_ones() {
        let shape = Shape { strand_len: 100, message_len: 16, rules: Rules::DEFAULT, tag: 1 };
        let (code, mut rows) =
            (Code::new(Inner::new(shape).unwrap(), [0.01; 3], 0), Rows::default());
        for index in (0..200).filter(|index| index % 10 != 3) {
            rows.of(shape)
                .add(&shape.fields(1).join(index, &[7; 14]), Evidence { odds: 9.0, reads: 1 });
        }
        let prior = Missing::new(&code, rows.of(shape), 9000);
        let chance = |index: usize| {
            let step = |(all, state), at| {
                let (chance, next) = prior.step(state, at)[index >> at & 1];
                (all * chance, next)
            };
            (0..16).fold((1.0, 0), step).0
        };
        assert!(((0..1 << 16).map(chance).sum::<f64>() - 1.0).abs() < 1e-6);
        let [missing, header, taken, far] = [13, 65_521, 14, 5000].map(chance);
        assert!(
            missing > header && header > taken && taken > 100.0 * far,
            "{missing} {header} {taken} {far}"
        );
    }
}
