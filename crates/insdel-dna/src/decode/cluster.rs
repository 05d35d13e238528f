//! Reads of one strand.

use std::sync::{Mutex, PoisonError};

use super::index::{Counters, Neighbour};
use crate::bases::reverse_complement;
use crate::format::{Beam, Decoded, Inner, Rates};
use crate::store::Store;

/// Distinct reads, all in one orientation and then all in the other.
pub struct Cluster(pub [Vec<Vec<u8>>; 2]);

impl Cluster {
    /// `centre` and the first of its `neighbours`. Exact copies are skipped: PCR repeats the errors
    /// of one molecule, and they must not outvote the others.
    pub fn new(store: &Store, centre: usize, neighbours: &[Neighbour], most: usize) -> Self {
        let mut reads = vec![store.get(centre)];
        for neighbour in neighbours.iter().filter(|neighbour| neighbour.edits > 0) {
            let read = neighbour.bases(store);
            if !reads.contains(&read) {
                reads.push(read);
            }
            if reads.len() == most {
                break;
            }
        }
        Self::from_reads(reads)
    }

    fn from_reads(reads: Vec<Vec<u8>>) -> Self {
        let reversed = reads.iter().map(|read| reverse_complement(read)).collect();
        Self([reads, reversed])
    }

    /// The likeliest `len` bases behind the reads, as a cluster of one read.
    pub fn consensus(&self, beam: &mut Beam, len: usize, rates: Rates) -> Option<Self> {
        Some(Self::from_reads(vec![beam.consensus(self.reads(), len, rates)?]))
    }

    pub fn reads(&self) -> &[Vec<u8>] {
        &self.0[0]
    }

    /// Tries both orientations at each width up to `last_width`, until one has the `odds`.
    pub fn decode(
        &self,
        beam: &mut Beam,
        inner: &Inner,
        rates: Rates,
        last_width: usize,
        odds: f64,
    ) -> Option<Decoded> {
        let mut widths = [16, 64, 256, 1024].into_iter().filter(|&width| width <= last_width);
        widths.find_map(|width| {
            self.0.iter().find_map(|reads| beam.pass(inner, reads, rates, width, odds))
        })
    }
}

/// The memory that one thread reuses.
#[derive(Default)]
pub struct Scratch {
    pub beam: Beam,
    pub counters: Counters,
}

/// A [`Scratch`] for each thread. They outlive the parallel loops, which are many and short.
pub struct Workers(Vec<Mutex<Scratch>>);

impl Workers {
    pub fn new() -> Self {
        Self((0..rayon::current_num_threads()).map(|_| Mutex::default()).collect())
    }

    /// `work` must not itself call rayon, or it could be handed a task that waits for this lock.
    pub fn with<T>(&self, work: impl FnOnce(&mut Scratch) -> T) -> T {
        let own = &self.0[rayon::current_thread_index().unwrap_or(0) % self.0.len()];
        work(&mut own.lock().unwrap_or_else(PoisonError::into_inner))
    }
}
