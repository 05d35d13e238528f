//! Reads of one strand, for the beam search.

use std::ops::RangeInclusive;
use std::sync::{Mutex, PoisonError};

use tree_code::{Decoder, Orientation, Read};

use super::codes::Code;
use super::tuning::clusters::{LEAST_ROW_ODDS, SAMPLED_READS};
use super::tuning::search::{FITTED_GUESSES, MOLECULE_RATE};
use crate::bases::reverse_complement;
use crate::format::{Beam, Decoded, Inner, Rates};

/// The widths of the beam, each four times the last.
const WIDTHS: [usize; 4] = [16, 64, 256, 1024];

const ORIENTATIONS: [Orientation; 2] = [Orientation::Forward, Orientation::Reverse];

pub struct Cluster {
    /// Distinct reads, all in one orientation and then all in the other.
    reads: [Vec<Vec<u8>>; 2],
    /// Those and a sample of the others, which may show further molecules.
    sample: tree_code::Cluster,
}

impl Cluster {
    /// A beam aligns the first `most` distinct ones of `reads`. PCR repeats the errors of one molecule,
    /// and its copies must not outvote the others.
    pub fn new(reads: impl IntoIterator<Item = Vec<u8>>, most: usize) -> Self {
        let (mut distinct, mut reads) = (Vec::new(), reads.into_iter());
        while distinct.len() < most
            && let Some(read) = reads.next()
        {
            if !distinct.contains(&read) {
                distinct.push(read);
            }
        }
        // The nearest reads may come first, and be of one molecule. So the sample is spread out.
        let others = Vec::from_iter(reads.take(SAMPLED_READS).filter(|it| !distinct.contains(it)));
        let count = others.len().min(Decoder::MAX_READS.saturating_sub(most));
        let spread = (0..count).map(|place| &others[place * others.len() / count]);
        let sample = distinct.iter().chain(spread).map(|read| Read::new(read.as_slice()));
        let sample = tree_code::Cluster::new(sample).with_max_aligned(most);
        let reversed = distinct.iter().map(|read| reverse_complement(read)).collect();
        Self { reads: [distinct, reversed], sample }
    }

    /// The likeliest `len` bases behind the reads, as a cluster of one read.
    pub fn consensus(&self, beam: &mut Beam, len: usize, rates: Rates) -> Option<Self> {
        Some(Self::new([beam.consensus(self.reads(), len, rates)?], 1))
    }

    pub fn reads(&self) -> &[Vec<u8>] {
        &self.reads[0]
    }

    /// Tries both orientations at each width up to `last_width`, until one has the `odds`. Copies of a
    /// molecule hide its code, so the molecules are tried too.
    pub fn fit(
        &self,
        beam: &mut Beam,
        (inner, rates): (&Inner, Rates),
        last_width: usize,
        odds: f64,
    ) -> Option<Decoded> {
        let mut widths = WIDTHS.into_iter().filter(|&width| width <= last_width);
        widths.find_map(|width| {
            let mut pass =
                |reads: &[Vec<u8>], rates| beam.pass((inner, None), reads, rates, width, odds);
            self.reads.iter().find_map(|reads| pass(reads, rates)).or_else(|| {
                let rates = rates.map(|rate| rate.max(MOLECULE_RATE / 3.0));
                let guesses = |it| self.sample.molecules(it).take(FITTED_GUESSES);
                let mut guesses = ORIENTATIONS.into_iter().flat_map(guesses);
                guesses
                    .find_map(|it| pass(&Vec::from_iter(it.into_iter().map(<[u8]>::to_vec)), rates))
            })
        })
    }

    /// The same for a row of one of the `starts`: the number of a code, and whether the reads are reversed.
    pub fn decode(
        &self,
        beam: &mut Beam,
        codes: &[Code],
        starts: &[(u8, bool)],
        widths: RangeInclusive<usize>,
    ) -> Option<((u8, bool), Decoded)> {
        let len = self.reads()[0].len();
        let mut pass = |width, start @ (number, reversed): (u8, bool)| {
            let code = &codes[usize::from(number)];
            let reads = (&self.sample, ORIENTATIONS[usize::from(reversed)]);
            let found = code
                .suits(len)
                .then(|| beam.row(code.guide(), reads, code.rates, width, LEAST_ROW_ODDS))?;
            Some((start, found?))
        };
        let mut widths = WIDTHS.into_iter().filter(|width| widths.contains(width));
        widths.find_map(|width| starts.iter().find_map(|&start| pass(width, start)))
    }
}

/// A `T` for each thread. They outlive the parallel loops, which are many and short.
pub struct PerThread<T>(Vec<Mutex<T>>);

impl<T: Default> PerThread<T> {
    pub fn new() -> Self {
        Self((0..rayon::current_num_threads()).map(|_| Mutex::default()).collect())
    }

    /// `work` must not itself call rayon, or it could be handed a task that waits for this lock.
    pub fn with<R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        let own = &self.0[rayon::current_thread_index().unwrap_or(0) % self.0.len()];
        work(&mut own.lock().unwrap_or_else(PoisonError::into_inner))
    }
}
