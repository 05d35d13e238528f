//! How many strands a strand code loses, by simulation.
//!
//! The plan decides the pool, so all here is seeded and uses only arithmetic that IEEE 754 fixes.
//! That rules out `codes_channel::Channel`, which takes logarithms.

use codes_channel::Rng;
use codes_core::progress::{Cancelled, Progress};
use rayon::prelude::*;

use super::Options;
use crate::format::{Beam, Inner};
use crate::sequencer::read_count_chances;

const TRIALS: f64 = 1000.0;
/// The decoder's first round takes at most this many reads of a strand, and these widths.
const MAX_READS: usize = 8;
const WIDTHS: [usize; 2] = [16, 64];

/// Whether most messages meet the run and GC rules at the first root. A later root is less likely
/// to the decoder, and the last may not suffice.
pub fn is_roomy(inner: &Inner) -> bool {
    let mut rng = Rng::new(0);
    let mut root = || inner.encode(&rng.word::<[u8]>(inner.shape.message_len, 256), |_| true);
    (0..200).filter(|_| matches!(root(), Some((_, 0)))).count() >= 100
}

/// The chance that a strand has each number of reads from 0, with the last for all higher ones.
pub fn cluster_sizes(coverage: f64) -> [f64; MAX_READS + 1] {
    let mut chances = [0.0; MAX_READS + 1];
    chances.iter_mut().zip(read_count_chances(coverage)).for_each(|(slot, chance)| *slot = chance);
    chances[MAX_READS] = (1.0 - chances[..MAX_READS].iter().sum::<f64>()).max(0.0);
    chances
}

/// An upper estimate of the share of strands that fail, given their cost in the trials.
pub fn failure_bound(cost: usize) -> f64 {
    let cost = cost as f64;
    (cost + 2.0 * cost.sqrt() + 2.0) / TRIALS
}

/// The parity that about 1,000 strands use up: one row for each that fails and two for a wrong one.
pub fn cost(
    inner: &Inner,
    options: &Options,
    sizes: &[f64],
    error_rate: f64,
    progress: Progress,
) -> Result<usize, Cancelled> {
    let counts = sizes.iter().enumerate().skip(1);
    let trials: Vec<usize> = counts
        .flat_map(|(reads, chance)| std::iter::repeat_n(reads, (TRIALS * chance).ceil() as usize))
        .collect();
    let rates = [error_rate / 3.0; 3];
    let trial = |beam: &mut Beam, (number, &reads): (usize, &usize)| {
        let mut rng = Rng::for_trial(0, number as u64);
        let message = rng.word::<[u8]>(inner.shape.message_len, 256);
        let Some((word, _)) = inner.encode(&message, |word| options.avoids_motifs(word)) else {
            return 1;
        };
        let reads: Vec<_> = (0..reads).map(|_| damage(&word, error_rate, &mut rng)).collect();
        match WIDTHS
            .iter()
            .find_map(|&width| beam.pass(inner, &reads, rates, width, Beam::ROW_ODDS))
        {
            Some(decoded) => 2 * usize::from(decoded.message != message),
            None => 1,
        }
    };
    let meter = progress.meter("planning", trials.len() as u64);
    let observed = |beam: &mut Beam, which| meter.advance(1).map(|()| trial(beam, which));
    trials
        .par_iter()
        .enumerate()
        .map_init(Beam::default, observed)
        .try_reduce(|| 0, |a, b| Ok(a + b))
}

/// A read with equal parts of deletions, insertions and substitutions.
fn damage(word: &[u8], error_rate: f64, rng: &mut Rng) -> Vec<u8> {
    let mut read = Vec::with_capacity(word.len() + 8);
    for &base in word {
        match (rng.fraction() < error_rate).then(|| rng.below(3)) {
            None => read.push(base),
            Some(0) => {}
            Some(1) => read.extend([rng.below(4) as u8, base]),
            Some(_) => read.push((base + 1 + rng.below(3) as u8) % 4),
        }
    }
    read
}
