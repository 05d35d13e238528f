//! One pass of the beam search down the tree.

use codes_lanes::Cpu;

use super::channel::Channel;
use super::drift::Drift;
use super::grow;
use super::prior::{Prior, States};
use super::select::select;
use super::track::Track;
use crate::search::Pass;
use crate::tree::{Level, Node, Tree};

/// For each set of symbols, the chance of each when one is drawn from it evenly.
const SHARES: [[f64; 4]; 16] = {
    let (mut table, mut cell) = ([[0.0; 4]; 16], 4);
    while cell < 64 {
        let (set, symbol) = (cell / 4, cell % 4);
        table[set][symbol] = (set >> symbol & 1) as f64 / (set as u8).count_ones() as f64;
        cell += 1;
    }
    table
};

/// For each set of symbols, that chance for the symbols outside it.
const BARRED: [[f64; 4]; 16] = {
    let (mut table, mut cell) = ([[0.0; 4]; 16], 4);
    while cell < 64 {
        let (set, symbol) = (cell / 4, cell % 4);
        table[set][symbol] = 1.0 / (set as u8).count_ones() as f64 - SHARES[set][symbol];
        cell += 1;
    }
    table
};

/// The least weight of what was dropped. It keeps the odds finite, and subnormal numbers away.
pub const LEAST_LOST: f64 = 1e-100;
/// The most weight of the rivals by a shared error, which end no pass and so could overflow.
const MOST_LEAKED: f64 = 1e100;

/// The prefixes that are kept, and how each came about.
#[derive(Debug, Default)]
pub struct Beam {
    count: usize,
    nodes: Vec<Node>,
    next_nodes: Vec<Node>,
    /// The prior of each prefix times its likelihood, scaled so that the heaviest has 1.
    weights: Vec<f64>,
    /// The weight that the dropped prefixes would have by now, had they gone on at random.
    lost: f64,
    /// The same for the rivals that a [shared error](super::sharing) would make.
    leaked: f64,
    /// The weight of each prefix with each next symbol.
    children: Vec<[f64; 4]>,
    picks: Vec<u16>,
    /// The picks of every level, each 4·parent + symbol, and where each level starts.
    trace: Vec<u16>,
    level_starts: Vec<usize>,
    states: States,
}

/// A whole word at the end of a pass.
pub struct Finalist {
    pub root: usize,
    pub word: Vec<u8>,
    pub odds: f64,
    /// The weight of the rivals by a shared error, over its own.
    pub leaked: f64,
}

/// The weight that the beam would have if each prefix went on with any allowed symbol.
struct AtRandom {
    all: f64,
    /// The part of it whose fork carries bits.
    forking: f64,
    /// What the symbols that the constraints forbid would add.
    barred: f64,
}

#[inline(always)]
fn sum([a, b, c, d]: [f64; 4]) -> f64 {
    (a + c) + (b + d)
}

#[inline(always)]
fn max(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

impl Beam {
    fn start(&mut self, tree: &Tree, width: usize) {
        grow(&mut self.nodes, width);
        grow(&mut self.next_nodes, width);
        grow(&mut self.weights, width);
        grow(&mut self.children, width);
        grow(&mut self.picks, 4 * width);
        (self.count, self.lost, self.leaked) = (tree.roots(), 0.0, 0.0);
        for root in 0..self.count {
            self.nodes[root] = tree.root(root);
            // Few messages need a later root, unless there are motifs, which the decoder may not
            // know of. So the prior falls by four at first, and then by two.
            self.weights[root] = 1.0 / f64::from(1 << (root + root.min(4)));
        }
        self.states.start(self.count, width);
        self.trace.clear();
        self.level_starts.clear();
    }

    /// Runs the pass, and says whether it reached the end of the word.
    #[inline(always)]
    pub fn run<C: Cpu, const STATES: usize>(
        &mut self,
        cpu: C,
        (tree, prior): (&Tree, Option<&dyn Prior>),
        channel: &Channel,
        drift: &Drift,
        tracks: &mut [Track],
        pass: Pass,
    ) -> bool {
        self.start(tree, pass.width);
        for track in tracks.iter_mut() {
            track.start(channel, drift, tree.n, [self.count, pass.width, STATES]);
        }
        let mut kept_weight: f64 = self.weights[..self.count].iter().sum();
        for (at, level) in tree.levels().enumerate() {
            let to_come = tree.n - 1 - at;
            let children = &mut self.children[..self.count];
            for (children, &weight) in children.iter_mut().zip(&self.weights) {
                *children = [weight; 4];
            }
            for track in tracks.iter_mut() {
                track.weigh::<C, STATES>(cpu, channel, drift, to_come, children);
            }
            if let Some(prior) = prior {
                self.states.look(prior, tree, level, &self.nodes[..self.count]);
            }
            let (mut heaviest, at_random) = match pass.shared_error > 0.0 {
                true => self.branch::<true>(tree, level),
                false => self.branch::<false>(tree, level),
            };
            if prior.is_some() && self.states.weigh(&mut self.children) {
                heaviest = self.children[..self.count].iter().flatten().copied().fold(0.0, max);
            }
            // Without this factor, several reads would vouch for a wrong word by agreeing with
            // each other.
            self.lost *= at_random.all / kept_weight;
            if pass.shared_error > 0.0 {
                // Where the reads break a constraint, a rival needs a further shared error.
                let growth = (at_random.all + pass.shared_error * at_random.barred) / kept_weight;
                let leaked = self.leaked * growth + pass.shared_error * at_random.forking;
                self.leaked = max(leaked / heaviest, LEAST_LOST).min(MOST_LEAKED);
            }
            kept_weight = self.descend(tree, heaviest, pass);
            if self.count == 0 || kept_weight * pass.patience < self.lost {
                return false;
            }
            if prior.is_some() {
                self.states.advance(&self.picks[..self.count]);
            }
            for track in tracks.iter_mut() {
                track.advance::<C, STATES>(cpu, channel, &self.picks[..self.count]);
            }
            if at % 4 == 3 {
                let best = self.best();
                for track in tracks.iter_mut() {
                    track.recentre::<C, STATES>(cpu, drift, to_come, best, self.count);
                }
            }
        }
        true
    }

    /// Applies the prior of each next symbol. Returns the heaviest child, and the weight at random,
    /// whose parts are only added up if errors may be `SHARED`.
    #[inline(always)]
    fn branch<const SHARED: bool>(&mut self, tree: &Tree, level: Level) -> (f64, AtRandom) {
        let [mut heaviest, mut at_random, mut forking, mut barred] = [[0.0; 4]; 4];
        for (node, children) in self.nodes[..self.count].iter_mut().zip(&mut self.children) {
            let fork = tree.fork(node, level);
            node.used += u16::from(fork.bits);
            let allowed = &SHARES[usize::from(fork.allowed & 15)];
            let prior = &SHARES[usize::from(fork.children() & 15)];
            let mut weights = *children;
            for symbol in 0..4 {
                at_random[symbol] += weights[symbol] * allowed[symbol];
            }
            if SHARED {
                let forks = &SHARES[usize::from(fork.allowed & 15) * usize::from(fork.bits > 0)];
                let forbidden = &BARRED[usize::from(fork.allowed & 15)];
                for symbol in 0..4 {
                    forking[symbol] += weights[symbol] * forks[symbol];
                    barred[symbol] += weights[symbol] * forbidden[symbol];
                }
            }
            for symbol in 0..4 {
                weights[symbol] *= prior[symbol];
                heaviest[symbol] = max(heaviest[symbol], weights[symbol]);
            }
            *children = weights;
        }
        // A binary code has no constraints, and its other two symbols are no symbols.
        let barred = if tree.q == 4 { sum(barred) } else { 0.0 };
        let at_random = AtRandom { all: sum(at_random), forking: sum(forking), barred };
        (max(max(heaviest[0], heaviest[2]), max(heaviest[1], heaviest[3])), at_random)
    }

    /// Replaces the prefixes by their heaviest children, and returns the weight of those.
    #[inline(always)]
    fn descend(&mut self, tree: &Tree, heaviest: f64, pass: Pass) -> f64 {
        let children = self.children[..self.count].as_flattened_mut();
        let count = select(children, heaviest, pass, &mut self.picks);
        let (picks, scale, mut kept) = (&self.picks[..count], 1.0 / heaviest, 0.0);
        let (parents, tree) = (&self.nodes[..], *tree);
        for ((&pick, node), weight) in picks.iter().zip(&mut self.next_nodes).zip(&mut self.weights)
        {
            *node = tree.child(&parents[usize::from(pick / 4)], (pick % 4) as u8, 0);
            *weight = std::mem::take(&mut children[usize::from(pick)]) * scale;
            kept += *weight;
        }
        let mut dropped = [0.0; 4];
        for children in &self.children[..self.count] {
            for symbol in 0..4 {
                dropped[symbol] += children[symbol];
            }
        }
        self.lost = max((self.lost + sum(dropped)) * scale, LEAST_LOST);
        self.level_starts.push(self.trace.len());
        self.trace.extend_from_slice(picks);
        std::mem::swap(&mut self.nodes, &mut self.next_nodes);
        self.count = count;
        kept
    }

    /// The first of the heaviest prefixes.
    #[inline(always)]
    fn best(&self) -> usize {
        let bits = self.weights[..self.count].iter().map(|weight| weight.to_bits());
        let heaviest = bits.clone().max().unwrap_or(0);
        bits.take_while(|&bits| bits != heaviest).count()
    }

    /// After a whole pass: the heaviest word that holds the whole message and `is_codeword`.
    pub fn finalist(
        &mut self,
        tree: &Tree,
        is_codeword: impl Fn(usize, &[u8]) -> bool,
    ) -> Option<Finalist> {
        for (weight, node) in self.weights[..self.count].iter_mut().zip(&self.nodes) {
            if usize::from(node.used) != tree.m {
                *weight = 0.0;
            }
        }
        let mut word = vec![0; tree.n];
        // Words close to a refused one mostly share its fault, so only a few are tried.
        for _ in 0..4 {
            let mut index = self.best();
            let weight = std::mem::take(&mut self.weights[index]);
            if weight == 0.0 {
                break;
            }
            for (symbol, start) in word.iter_mut().zip(&self.level_starts).rev() {
                let pick = self.trace[start + index];
                (index, *symbol) = (usize::from(pick / 4), (pick % 4) as u8);
            }
            if is_codeword(index, &word) {
                let rivals = self.weights[..self.count].iter().sum::<f64>() + self.lost;
                let (odds, leaked) = (weight / rivals, self.leaked / weight);
                return Some(Finalist { root: index, word, odds, leaked });
            }
        }
        None
    }
}
