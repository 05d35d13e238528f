//! How many strands a strand code loses, by simulation.
//!
//! The plan decides the pool, so all here is seeded and uses only arithmetic that IEEE 754 fixes.
//! That rules out `codes_channel::Channel`, which takes logarithms.

use std::collections::BTreeMap;

use codes_channel::Rng;
use codes_core::progress::{Cancelled, Progress};
use rayon::prelude::*;

use super::Options;
use crate::format::{Beam, ID_LEN, Ids, Inner, Shape, insert_id};
use crate::sequencer::read_count_chances;

/// The strands of one batch of trials.
const BATCH: usize = 1000;
/// More would gain a thousandth of the density, at a second of CPU.
const MAX_BATCHES: usize = 16;
/// The trials have this many times the stated errors, since real ones come in bursts.
const SAFETY: f64 = 1.25;
/// The blocks that are taken to share a tube. Each doubling costs the decoder one check bit.
const TUBE_IDS: usize = 1024;

/// A share of the strands, and its standard error.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub share: f64,
    pub deviation: f64,
}

impl Estimate {
    pub fn exact(share: f64) -> Self {
        Self { share, deviation: 0.0 }
    }

    /// The loss in all, if this one follows `dropout`.
    pub fn after(self, dropout: f64) -> Self {
        let share = (dropout + (1.0 - dropout) * self.share).min(1.0);
        Self { share, deviation: (1.0 - dropout) * self.deviation }
    }

    /// What more trials could hardly go below.
    pub fn least(self) -> Self {
        Self::exact((self.share - 2.0 * self.deviation).max(0.0))
    }
}

/// The simulations of one channel. They are the same for every tag.
#[derive(Debug)]
pub struct Trials {
    options: Options,
    /// The chance that a strand has each number of reads from 0, with the last for all higher ones.
    sizes: [f64; Beam::FIRST_READS + 1],
    /// By the length of the message.
    is_roomy: BTreeMap<usize, bool>,
    /// The cost of each batch, by that length and by whether ids are known.
    costs: BTreeMap<(usize, bool), Vec<usize>>,
}

fn untagged(shape: Shape) -> Option<Inner> {
    Inner::new(Shape { tag: 0, ..shape }).ok()
}

impl Trials {
    pub fn new(options: &Options) -> Self {
        let mut sizes = [0.0; Beam::FIRST_READS + 1];
        sizes
            .iter_mut()
            .zip(read_count_chances(options.coverage))
            .for_each(|(slot, it)| *slot = it);
        sizes[Beam::FIRST_READS] = (1.0 - sizes[..Beam::FIRST_READS].iter().sum::<f64>()).max(0.0);
        Self { options: options.clone(), sizes, is_roomy: BTreeMap::new(), costs: BTreeMap::new() }
    }

    /// The share of the strands that get no read.
    pub fn unread(&self) -> f64 {
        self.sizes[0]
    }

    /// Whether most messages meet the run and GC rules at the first root. A later root is less likely
    /// to the decoder, and the last may not suffice.
    pub fn is_roomy(&mut self, shape: Shape) -> bool {
        *self.is_roomy.entry(shape.message_len).or_insert_with(|| {
            let (Some(inner), mut rng) = (untagged(shape), Rng::new(0)) else { return false };
            let mut root = || inner.encode(&rng.word::<[u8]>(shape.message_len, 256), |_| true);
            (0..200).filter(|_| matches!(root(), Some((_, 0)))).count() >= 100
        })
    }

    /// The share of the parity that the strands use up, from about so many `trials`.
    pub fn loss(
        &mut self,
        shape: Shape,
        has_ids: bool,
        trials: usize,
        progress: Progress,
    ) -> Result<Estimate, Cancelled> {
        let batches = trials.div_ceil(BATCH).clamp(1, MAX_BATCHES);
        let costs = self.costs.entry((shape.message_len, has_ids)).or_default();
        let error_rate = SAFETY * self.options.error_rate;
        for batch in costs.len()..batches {
            let setting = Setting { options: &self.options, shape, has_ids, error_rate };
            costs.push(setting.cost(&self.sizes, batch, progress.part(batch, batches))?);
        }
        // As if two more had failed, since none at all proves little.
        let cost = (costs[..batches].iter().sum::<usize>() + 2) as f64;
        let trials = (batches * BATCH) as f64;
        Ok(Estimate { share: self.unread() + cost / trials, deviation: cost.sqrt() / trials })
    }

    /// The share that is lost although each strand is read without errors.
    pub fn loss_without_errors(&self, shape: Shape, progress: Progress) -> Result<f64, Cancelled> {
        const SHARE_TRIED: f64 = 0.25;
        let setting = Setting { options: &self.options, shape, has_ids: false, error_rate: 0.0 };
        Ok(setting.cost(&[0.0, SHARE_TRIED], 0, progress)? as f64 / (SHARE_TRIED * BATCH as f64))
    }
}

struct Setting<'a> {
    options: &'a Options,
    shape: Shape,
    has_ids: bool,
    error_rate: f64,
}

impl Setting<'_> {
    /// The parity that one batch uses up: a row for each strand that fails, and two for a wrong one.
    fn cost(&self, sizes: &[f64], batch: usize, progress: Progress) -> Result<usize, Cancelled> {
        let Some(inner) = untagged(self.shape) else { return Ok(BATCH) };
        let counts = sizes.iter().enumerate().skip(1);
        let trials: Vec<usize> = counts
            .flat_map(|(reads, chance)| {
                std::iter::repeat_n(reads, (BATCH as f64 * chance).ceil() as usize)
            })
            .collect();
        let (len, mut rng) = (self.shape.message_len, Rng::new(1));
        let tube: Vec<u32> =
            (0..if self.has_ids { TUBE_IDS } else { 0 }).map(|_| rng.next_u64() as u32).collect();
        let (ids, rates) = (Ids::new(tube.iter().copied(), len), [self.error_rate / 3.0; 3]);
        let trial = |beam: &mut Beam, (number, &reads): (usize, &usize)| {
            let mut rng = Rng::for_trial(batch as u64, number as u64);
            let mut message = rng.word::<[u8]>(len, 256);
            if self.has_ids {
                message.truncate(len - ID_LEN);
                insert_id(&mut message, tube[rng.position(TUBE_IDS)]);
            }
            let Some((word, _)) = inner.encode(&message, |word| self.options.avoids_motifs(word))
            else {
                return 1;
            };
            let reads: Vec<_> =
                (0..reads).map(|_| damage(&word, self.error_rate, &mut rng)).collect();
            let pass =
                |width| beam.pass((&inner, ids.as_ref()), &reads, rates, width, Beam::ROW_ODDS);
            let found = Beam::FIRST_WIDTHS.into_iter().find_map(pass);
            found.map_or(1, |found| 2 * usize::from(found.message != message))
        };
        let meter = progress.meter("planning", trials.len() as u64);
        let observed = |beam: &mut Beam, which| meter.advance(1).map(|()| trial(beam, which));
        trials
            .par_iter()
            .enumerate()
            .map_init(Beam::default, observed)
            .try_reduce(|| 0, |a, b| Ok(a + b))
    }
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
