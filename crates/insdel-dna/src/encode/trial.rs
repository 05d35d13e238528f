//! How many strands a strand code loses, by simulation.
//!
//! The plan decides the pool, so all here is seeded and uses only arithmetic that IEEE 754 fixes.
//! That rules out `codes_channel::Channel`, which takes logarithms.
//!
//! A trial decodes a strand from one read of each of its molecules that were read at all. Further reads
//! of a molecule repeat its errors, so no plan counts on them.

use std::collections::BTreeMap;

use codes_channel::Rng;
use codes_core::progress::{Cancelled, Progress};
use rayon::prelude::*;

use super::Options;
use crate::format::{Beam, ID_LEN, Ids, Inner, Shape, insert_id};
use crate::molecules::{SYNTHESIS_PARTS, rates};
use crate::sequencer::read_count_chances;

/// The strands of one batch of trials.
const BATCH: usize = 1000;
/// More would gain a thousandth of the density, at a second of CPU.
const MAX_BATCHES: usize = 16;
/// The trials have this many times the stated errors, since real ones come in bursts.
pub const SAFETY: f64 = 1.25;
/// A read's own errors are deletions, insertions and substitutions in equal parts.
const READ_PARTS: [u64; 3] = [1; 3];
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
    /// The share of the strands that have no molecule. All else here is about the others.
    absent: f64,
    /// The chance that each number of a strand's molecules is read, from 0, with the last for all
    /// higher ones.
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
        // The molecules that are read are a thinning of all, and so negative binomial too.
        let (absent, mean) = options.copies.map_or((0.0, options.coverage), |copies| {
            let absent = read_count_chances(copies).take(1).sum();
            (absent, copies * chance_of_any(options.coverage / copies))
        });
        let mut sizes = [0.0; Beam::FIRST_READS + 1];
        sizes.iter_mut().zip(read_count_chances(mean)).for_each(|(slot, it)| *slot = it);
        sizes[0] = (sizes[0] - absent).max(0.0);
        sizes = sizes.map(|chance| chance / (1.0 - absent));
        sizes[Beam::FIRST_READS] = (1.0 - sizes[..Beam::FIRST_READS].iter().sum::<f64>()).max(0.0);
        let (is_roomy, costs) = Default::default();
        Self { options: options.clone(), absent, sizes, is_roomy, costs }
    }

    /// The share of the strands that have no molecule.
    pub fn absent(&self) -> Estimate {
        Estimate::exact(self.absent)
    }

    /// The share of the others that get no read.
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
        for batch in costs.len()..batches {
            let setting = Setting { options: &self.options, shape, has_ids, error_factor: SAFETY };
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
        let setting = Setting { options: &self.options, shape, has_ids: false, error_factor: 0.0 };
        Ok(setting.cost(&[0.0, SHARE_TRIED], 0, progress)? as f64 / (SHARE_TRIED * BATCH as f64))
    }
}

struct Setting<'a> {
    options: &'a Options,
    shape: Shape,
    has_ids: bool,
    /// By which the stated errors are multiplied.
    error_factor: f64,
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
        let ids = Ids::new(tube.iter().copied(), len);
        let [shared, own] = self.steps().map(|(error_rate, parts)| rates(error_rate, parts));
        let rates = std::array::from_fn(|kind| shared[kind] + own[kind]);
        let trial = |beam: &mut Beam, (number, &reads): (usize, &usize)| {
            let mut rng = Rng::for_trial(batch as u64, number as u64);
            let mut message = rng.word::<[u8]>(len, 256);
            if self.has_ids {
                message.truncate(len - ID_LEN);
                insert_id(&mut message, tube[rng.position(TUBE_IDS)]);
            }
            let Some((word, _)) = inner.encode(&message, |word| self.options.accepts(word)) else {
                return 1;
            };
            let reads: Vec<_> = (0..reads).map(|_| self.read(&word, &mut rng)).collect();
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

    /// The error rate of synthesis and that of sequencing, each with the parts of its kinds.
    fn steps(&self) -> [(f64, [u64; 3]); 2] {
        [(self.options.synthesis_error, SYNTHESIS_PARTS), (self.options.error_rate, READ_PARTS)]
            .map(|(error_rate, parts)| (self.error_factor * error_rate, parts))
    }

    /// The read of a new molecule of `word`, without the primers.
    fn read(&self, word: &[u8], rng: &mut Rng) -> Vec<u8> {
        let steps = self.steps().into_iter().filter(|&(error_rate, _)| error_rate > 0.0);
        let mut read = steps.fold(word.to_vec(), |bases, step| damage(&bases, step, rng));
        // Insertions can push the far end out of a read, which starts with either primer.
        let [left, right] = self.options.primers.lens();
        let room = self.options.single_read_len().map_or(usize::MAX, |len| len - left.max(right));
        if let excess @ 1.. = read.len().saturating_sub(room) {
            read.drain(if rng.below(2) == 0 { 0..excess } else { room..room + excess });
        }
        read
    }
}

/// The chance 1 − e^−mean that a Poisson count is not 0, with e^−x as (1 − x / n)^n for a large n.
fn chance_of_any(mean: f64) -> f64 {
    /// n is 2 to this power, and above any mean. The result is then right to six digits.
    const SQUARINGS: u32 = 24;
    let first = mean / f64::from(1 << SQUARINGS);
    // If p is 1 − q, then p · (2 − p) is 1 − q².
    (0..SQUARINGS).fold(first, |chance, _| chance * (2.0 - chance))
}

/// `word` with deletions, insertions and substitutions in these `parts`.
fn damage(word: &[u8], (error_rate, parts): (f64, [u64; 3]), rng: &mut Rng) -> Vec<u8> {
    let mut read = Vec::with_capacity(word.len() + 8);
    for &base in word {
        match (rng.fraction() < error_rate).then(|| rng.below(parts.iter().sum())) {
            None => read.push(base),
            Some(part) if part < parts[0] => {}
            Some(part) if part < parts[0] + parts[1] => read.extend([rng.below(4) as u8, base]),
            Some(_) => read.push((base + 1 + rng.below(3) as u8) % 4),
        }
    }
    read
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::bases::{from_letter, letters, reverse_complement};

    #[test]
    fn the_chance_of_a_read_is_the_exponential_one() {
        for mean in [1e-9, 0.01, 1.0, 2.0, 7.5, 50.0, 1e6] {
            assert!((chance_of_any(mean) / -(-mean).exp_m1() - 1.0).abs() < 1e-6, "{mean}");
        }
    }

    #[test]
    fn the_sequencer_reads_as_many_molecules_as_the_trials() {
        const STRANDS: u64 = 3000;
        for (copies, coverage) in [(1.0, 5.0), (4.0, 2.0), (0.3, 0.5)] {
            let options = Options::new().with_synthesis_error(0.2).unwrap();
            let options = Options { error_rate: 0.0, dropout: Some(0.0), coverage, ..options };
            let options = options.with_copies(copies).unwrap();
            let strand = [letters(&Rng::new(1).word::<[u8]>(60, 4))];
            // With so many errors, no two molecules are alike.
            let molecule = |read: String| {
                let bases = Vec::from_iter(read.bytes().map(from_letter));
                reverse_complement(&bases).min(bases)
            };
            let mut counts = [0.0; Beam::FIRST_READS + 1];
            for seed in 0..STRANDS {
                let reads = options.channel().unwrap().with_seed(seed).reads(&strand).unwrap();
                let molecules = BTreeSet::from_iter(reads.map(molecule)).len();
                counts[molecules.min(Beam::FIRST_READS)] += 1.0 / STRANDS as f64;
            }
            let Trials { absent, sizes, .. } = Trials::new(&options);
            counts[0] -= absent;
            let is_near = |(size, count): (&f64, f64)| (size * (1.0 - absent) - count).abs() < 0.03;
            assert!(sizes.iter().zip(counts).all(is_near), "{sizes:?}, {counts:?}");
        }
    }
}
