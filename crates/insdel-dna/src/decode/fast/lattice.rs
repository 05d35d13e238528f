//! The words that a vote allows, as a graph that grows where a search goes. Paths meet again once the
//! reads are back in step, so each vote is taken once, for all paths, roots and codes.

use super::forest::Side;
use super::vote::{Ballot, MAX_RUN, Places, START, Step};
use crate::decode::tuning::vote::*;
use crate::store::Store;

/// The slots of the table that finds a node by its places.
const SLOTS: usize = 256;

/// A voted base, and the bases after it on which all reads agree.
#[derive(Clone, Copy)]
pub struct Edge {
    pub window: u64,
    pub len: u8,
    /// What it loses against the best edge of its node.
    pub loss: u8,
    pub to: u16,
    /// The odds against its first base.
    pub doubt: f32,
    /// Whether its node has other edges that are worth trying.
    pub is_doubtful: bool,
}

struct Node {
    places: Places,
    best: Option<Edge>,
    /// The others among the edges, the worst first, once they were asked for.
    others: Option<(u32, u32)>,
}

pub struct Lattice {
    pub ballot: Ballot,
    /// The first is the start.
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    /// The last node with each hash.
    slots: [u16; SLOTS],
    steps: Vec<Step>,
}

impl Default for Lattice {
    fn default() -> Self {
        Self {
            ballot: Ballot::default(),
            nodes: Vec::new(),
            edges: Vec::new(),
            slots: [0; SLOTS],
            steps: Vec::new(),
        }
    }
}

impl Lattice {
    /// Starts again, with the reads of [`Ballot::fill`].
    #[inline(always)]
    pub fn fill(&mut self, store: &Store, members: &[Side], reversed: bool) {
        self.ballot.fill(store, members, reversed);
        self.nodes.clear();
        self.edges.clear();
        self.slots = [0; SLOTS];
        self.nodes.push(Node { places: START, best: None, others: None });
    }

    /// Whether it may grow no further.
    pub fn is_full(&self) -> bool {
        self.nodes.len() >= MAX_NODES
    }

    #[inline(always)]
    fn edge(&mut self, step: &Step, loss: i32) -> Edge {
        let (run, window) = self.ballot.agreement(&step.places);
        let places = self.ballot.advanced(step.places, run);
        let slot = &mut self.slots
            [usize::from(places[0].wrapping_add(places[1].wrapping_mul(38))) % SLOTS];
        if self.nodes[usize::from(*slot)].places != places {
            *slot = self.nodes.len() as u16;
            self.nodes.push(Node { places, best: None, others: None });
        }
        const { assert!(MAX_RUN < 31) };
        let first = u64::from(step.base & 1) | u64::from(step.base & 2) << 31;
        let is_unanimous = step.lead == self.ballot.count as i32;
        Edge {
            window: window << 1 & !(1 << 32) | first,
            len: 1 + run as u8,
            loss: loss as u8,
            to: *slot,
            doubt: if is_unanimous {
                0.0
            } else {
                DOUBT_BY_LEAD[(step.lead.clamp(-1, 2) + 1) as usize]
            },
            is_doubtful: !is_unanimous & (step.lead < 2),
        }
    }

    /// For a single read: its base `at` alone, on an edge that leads nowhere.
    #[inline(always)]
    pub fn base_at(&self, at: usize) -> Edge {
        let window = self.ballot.agreement(&self.ballot.advanced(START, at)).1;
        Edge { window, len: 1, loss: 0, to: 0, doubt: 0.0, is_doubtful: false }
    }

    /// For a single read: the edge that has `base`, and goes on from `at`.
    #[inline(always)]
    pub fn edit(&mut self, base: u8, at: usize) -> Edge {
        let step = Step { base, places: self.ballot.advanced(START, at), score: 0, lead: 0 };
        Edge { doubt: EDIT_DOUBT, ..self.edge(&step, 0) }
    }

    /// The edge of the best step from `node`.
    #[inline(always)]
    pub fn best(&mut self, node: u16) -> Edge {
        let Node { places, best, .. } = self.nodes[usize::from(node)];
        if let Some(edge) = best {
            return edge;
        }
        let edge = self.edge(&self.ballot.best_step(&self.ballot.poll(&places), places), 0);
        *self.nodes[usize::from(node)].best.insert(edge)
    }

    /// Its other edges, the worst first.
    #[inline(always)]
    pub fn others(&mut self, node: u16) -> &[Edge] {
        let Node { places, others, .. } = self.nodes[usize::from(node)];
        let (start, end) = others.unwrap_or_else(
            #[inline(always)]
            || {
                let (start, mut steps) = (self.edges.len(), std::mem::take(&mut self.steps));
                steps.clear();
                self.ballot.steps(&self.ballot.poll(&places), places, &mut steps);
                // As in `best_step`: the first of the best among those with the most votes.
                let leading = steps.iter().enumerate().rev().filter(|(_, step)| step.lead >= 0);
                let best = leading.max_by_key(|(_, step)| step.score).map_or(0, |(place, _)| place);
                let best = steps.remove(best).score;
                steps.sort_by_key(|step| step.score);
                for step in steps.iter().filter(|step| best - step.score <= MAX_LOSS) {
                    let edge = self.edge(step, (best - step.score).max(0));
                    self.edges.push(edge);
                }
                self.steps = steps;
                (start as u32, self.edges.len() as u32)
            },
        );
        self.nodes[usize::from(node)].others = Some((start, end));
        &self.edges[start as usize..end as usize]
    }
}
