//! The synchronization vectors of all words near one word, each once.
//!
//! The paper lists the words, about n^(2k) of them, but most share their vector. Here the pattern
//! detector runs on all of them together, and the vectors come out as the paths of a zero-suppressed
//! decision diagram.

use std::collections::HashMap;

use super::synchronization::Detector;

/// The node that holds no vector, and the node that holds only the vector without further ones.
pub(super) const NOTHING: usize = 0;
pub(super) const DONE: usize = 1;

/// A choice: whether the vector has a one at `position`. Both ways lead to earlier nodes.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub(super) position: usize,
    pub(super) with: usize,
    pub(super) without: usize,
}

pub(super) struct Candidates {
    pub(super) nodes: Vec<Node>,
    pub(super) root: usize,
}

impl Candidates {
    /// The vectors of the words that share a subsequence with `word` after `k` deletions in each.
    pub(super) fn confusable(word: &[bool], k: usize) -> Self {
        Reader { source: word, deletions: k, insertions: k, detector: Detector::new(k) }.run()
    }

    /// The vectors of the words that hold `word` and `lost` more bits.
    pub(super) fn containing(word: &[bool], lost: usize, k: usize) -> Self {
        Reader { source: word, deletions: 0, insertions: lost, detector: Detector::new(k) }.run()
    }
}

/// For each number of deletions and insertions so far, the detector's possible states as a mask.
type States = Vec<u128>;

/// Spells out, bit by bit, every word that some deletions and insertions make of `source`.
struct Reader<'a> {
    source: &'a [bool],
    deletions: usize,
    insertions: usize,
    detector: Detector,
}

impl Reader<'_> {
    fn slot(&self, deleted: usize, inserted: usize) -> usize {
        deleted * (self.insertions + 1) + inserted
    }

    fn run(&self) -> Candidates {
        let mut start = vec![0; self.slot(self.deletions, self.insertions) + 1];
        start[0] = 1 << self.detector.start();
        // Beginnings of vectors that leave the same states possible have the same endings.
        let mut layer = vec![start];
        let mut links = Vec::new();
        for position in 0..self.source.len() + self.insertions - self.deletions {
            let mut numbers: HashMap<States, u32> = HashMap::new();
            let mut number = |states: States| {
                let unused = numbers.len() as u32;
                let possible = states.iter().any(|&mask| mask != 0);
                possible.then(|| *numbers.entry(states).or_insert(unused))
            };
            let step = |states: &States| self.step(states, position).map(&mut number);
            links.push(layer.iter().map(step).collect());
            layer = vec![Vec::new(); numbers.len()];
            numbers.into_iter().for_each(|(states, number)| layer[number as usize] = states);
        }
        self.reduce(links, layer.len())
    }

    /// The states after the bit at `position`, if it completes no pattern and if it completes one.
    fn step(&self, states: &[u128], position: usize) -> [States; 2] {
        let mut next = [vec![0; states.len()], vec![0; states.len()]];
        for (slot, &mask) in states.iter().enumerate().filter(|&(_, &mask)| mask != 0) {
            let (deleted, inserted) = (slot / (self.insertions + 1), slot % (self.insertions + 1));
            let ahead = &self.source[position + deleted - inserted..];
            for bit in [false, true] {
                let skipped =
                    ahead.iter().take(self.deletions - deleted + 1).position(|&b| b == bit);
                let kept = skipped.map(|skipped| self.slot(deleted + skipped, inserted));
                // A bit that matches at once is never worth an insertion.
                let added = (skipped != Some(0) && inserted < self.insertions).then_some(slot + 1);
                let outcomes = self.detect(mask, bit);
                for target in [kept, added].into_iter().flatten() {
                    next[0][target] |= outcomes[0];
                    next[1][target] |= outcomes[1];
                }
            }
        }
        next.iter_mut().for_each(|states| self.drop_dominated(states));
        next
    }

    fn detect(&self, mut mask: u128, bit: bool) -> [u128; 2] {
        let mut outcomes = [0; 2];
        while mask != 0 {
            let (state, completes) = self.detector.step(mask.trailing_zeros(), bit);
            outcomes[usize::from(completes)] |= 1 << state;
            mask &= mask - 1;
        }
        outcomes
    }

    /// A state adds nothing if it is also reached at the same source bit with fewer edits.
    fn drop_dominated(&self, states: &mut [u128]) {
        for deleted in 1..=self.deletions {
            for inserted in 1..=self.insertions {
                for saved in 1..=deleted.min(inserted) {
                    states[self.slot(deleted, inserted)] &=
                        !states[self.slot(deleted - saved, inserted - saved)];
                }
            }
        }
    }

    /// Merges equal nodes from the last layer back, and skips those that offer no one.
    fn reduce(&self, links: Vec<Vec<[Option<u32>; 2]>>, last_width: usize) -> Candidates {
        let mut nodes = vec![Node::default(); 2];
        let mut following = vec![DONE; last_width];
        for (end, layer) in links.into_iter().enumerate().rev() {
            let mut known = HashMap::new();
            let merge = |link: [Option<u32>; 2]| {
                let [without, with] =
                    link.map(|to| to.map_or(NOTHING, |to| following[to as usize]));
                if with == NOTHING {
                    return without;
                }
                let node = Node { position: self.detector.marker_start(end), with, without };
                *known.entry(node).or_insert_with(|| {
                    nodes.push(node);
                    nodes.len() - 1
                })
            };
            following = layer.into_iter().map(merge).collect();
        }
        Candidates { nodes, root: following[0] }
    }
}
