//! What the decoder knows of a message beforehand.

use super::grow;
use crate::tree::{Level, Node, Tree};

/// A model of the messages, as a machine that reads them bit by bit from the state 0. Bits that it
/// can predict serve as check bits.
pub trait Prior {
    /// For each bit of a message, whether [`step`](Self::step) is to be asked. Any other bit is as
    /// often 0 as 1, and leaves the state as it is.
    fn watched(&self) -> &[bool];

    /// For 0 and for 1 as bit `at`: its chance in `state`, and the next state.
    fn step(&self, state: u64, at: usize) -> [(f64, u64); 2];
}

/// The states of a [`Prior`] along the prefixes of a beam.
#[derive(Debug, Default)]
pub struct States {
    states: Vec<u64>,
    /// For each prefix and next symbol.
    next: Vec<[u64; 4]>,
    /// The prefixes whose next symbols are not equally likely, with the factor on each.
    factors: Vec<(usize, [f64; 4])>,
}

impl States {
    pub fn start(&mut self, roots: usize, width: usize) {
        grow(&mut self.states, width);
        grow(&mut self.next, width);
        self.states[..roots].fill(0);
    }

    /// Asks `prior` about the next symbol of each prefix.
    #[inline(always)]
    pub fn look(&mut self, prior: &dyn Prior, tree: &Tree, level: Level, nodes: &[Node]) {
        let watched = prior.watched();
        let is_watched = |at: usize| watched.get(at) == Some(&true);
        let step = |state, at| match is_watched(at) {
            true => prior.step(state, at),
            false => [(0.5, state); 2],
        };
        self.factors.clear();
        for (place, (node, next)) in nodes.iter().zip(&mut self.next).enumerate() {
            let (state, at) = (self.states[place], usize::from(node.used));
            *next = [state; 4];
            if !(is_watched(at) | is_watched(at + 1)) {
                continue;
            }
            let (fork, mut factors) = (tree.fork(node, level), [1.0; 4]);
            let mut set = |value: u8, factor, state| {
                let symbol = usize::from(fork.symbol(value.into()));
                (factors[symbol], next[symbol]) = (factor, state);
            };
            for (first, (chance, state)) in (0..).zip(step(state, at)) {
                if fork.bits == 1 {
                    set(first, 2.0 * chance, state);
                } else if fork.bits == 2 {
                    for (second, (later, state)) in (0..).zip(step(state, at + 1)) {
                        set(first + 2 * second, 4.0 * chance * later, state);
                    }
                }
            }
            self.factors.push((place, factors));
        }
    }

    /// Applies what [`look`](Self::look) found to weights that take all bits for even. It says
    /// whether that changed any.
    #[inline(always)]
    pub fn weigh(&self, children: &mut [[f64; 4]]) -> bool {
        for (place, factors) in &self.factors {
            for (weight, factor) in children[*place].iter_mut().zip(factors) {
                *weight *= factor;
            }
        }
        !self.factors.is_empty()
    }

    /// Goes on with the children `picks`, each 4·prefix + symbol.
    #[inline(always)]
    pub fn advance(&mut self, picks: &[u16]) {
        for (state, &pick) in self.states.iter_mut().zip(picks) {
            *state = self.next.as_flattened()[usize::from(pick)];
        }
    }
}
