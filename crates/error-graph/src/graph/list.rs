//! Graphs that store their edges.

use std::collections::BTreeMap;

use codes_core::{Error, ParameterError, check};

use super::{Way, check_weight};
use crate::space::Space;

/// Errors between whole words, for a model that has no pattern. Their order does not matter.
#[derive(Clone, Debug, PartialEq)]
pub struct EdgeList {
    space: Space,
    weights: BTreeMap<(u32, u32), f64>,
}

impl EdgeList {
    /// The most edges.
    pub const MAX_EDGES: usize = 10_000_000;

    /// No edges yet, between words of `n` cells with `q` levels.
    ///
    /// # Errors
    ///
    /// If `n` is 0, `q` is below 2, or beyond [`MAX_WORDS`](crate::ErrorGraph::MAX_WORDS) or
    /// [`MAX_ALPHABET`](crate::ErrorGraph::MAX_ALPHABET).
    pub fn new(n: usize, q: u64) -> Result<Self, Error> {
        Ok(Self { space: Space::new(n, q)?, weights: BTreeMap::new() })
    }

    /// Adds the error that turns `from` into `to`; one of weight 0 never happens. Equal words give
    /// the weight of staying, which only the probability of an evaluation uses, and which is
    /// otherwise 1 minus that word's other weights.
    ///
    /// # Errors
    ///
    /// If a word does not suit n and q, the edge is repeated or beyond [`Self::MAX_EDGES`], or the
    /// weight is not a number from 0 to [`MAX_WEIGHT`](crate::ErrorGraph::MAX_WEIGHT).
    pub fn insert(&mut self, from: &[u8], to: &[u8], weight: f64) -> Result<(), Error> {
        let number = |name, word| self.space.checked_number(name, word).map(|number| number as u32);
        let ends = (number("from", from)?, number("to", to)?);
        check_weight(weight)?;
        check::size("edge count", self.weights.len() + 1, 0..=Self::MAX_EDGES)?;
        if self.weights.contains_key(&ends) {
            let edge = format_args!("{from:?} to {to:?}");
            return Err(ParameterError::invalid("edge", edge, "it is repeated").into());
        }
        self.weights.insert(ends, weight);
        Ok(())
    }

    pub(super) fn space(&self) -> Space {
        self.space
    }
}

#[derive(Clone, Debug)]
pub struct Listed {
    /// For each way, the other ends and the weights, word after word.
    edges: [Vec<(u32, f64)>; 2],
    /// Where each word's edges start.
    starts: [Vec<u32>; 2],
    staying: BTreeMap<u32, f64>,
}

impl Listed {
    pub fn new(list: &EdgeList) -> Self {
        let all = || list.weights.iter().map(|(&(from, to), &weight)| (from, to, weight));
        let forward: Vec<_> = all().filter(|&(from, to, w)| from != to && w > 0.0).collect();
        let mut backward: Vec<_> = forward.iter().map(|&(from, to, w)| (to, from, w)).collect();
        backward.sort_by_key(|edge| edge.0);
        let starts = |edges: &Vec<(u32, u32, f64)>| {
            let mut starts = vec![0; list.space.size() + 1];
            edges.iter().for_each(|edge| starts[edge.0 as usize + 1] += 1);
            (1..starts.len()).for_each(|word| starts[word] += starts[word - 1]);
            starts
        };
        Self {
            starts: [&forward, &backward].map(starts),
            edges: [forward, backward].map(|edges| edges.iter().map(|e| (e.1, e.2)).collect()),
            staying: all().filter(|edge| edge.0 == edge.1).map(|edge| (edge.0, edge.2)).collect(),
        }
    }

    pub fn unweighted(&self) -> Self {
        let mut copy = self.clone();
        copy.edges.iter_mut().flatten().for_each(|edge| edge.1 = 1.0);
        copy
    }

    pub fn total(&self, measure: fn(f64) -> f64) -> f64 {
        self.edges[0].iter().fold(0.0, |sum, edge| sum + measure(edge.1))
    }

    pub fn count(&self) -> usize {
        self.edges[0].len()
    }

    pub fn staying(&self, word: usize) -> Option<f64> {
        self.staying.get(&(word as u32)).copied()
    }

    #[inline]
    pub fn visit(&self, word: usize, way: Way, mut each: impl FnMut(usize, f64)) {
        let starts = &self.starts[way as usize];
        let edges = &self.edges[way as usize][starts[word] as usize..starts[word + 1] as usize];
        edges.iter().for_each(|&(other, weight)| each(other as usize, weight));
    }
}
