//! Where the ports stand during a run of reads.
//!
//! The controller moves each port by that track's bits alone, so tracks drift independently. Under
//! random data a track's offset is very nearly a Markov chain: the next offset depends on this one,
//! on the errors of one word, and on stored bits of which earlier reads have seen few or none. The
//! chance of each kind of error is known, and only where it leads is sampled. So steps as rare as
//! three shifts in one word are as well known as common ones.

use std::collections::{BTreeMap, HashMap};

use codes_channel::Rng;
use codes_core::progress::{Cancelled, Meter};
use rayon::prelude::*;

use super::cell::Cell;
use super::class::{Classes, Start};
use super::job::Job;
use super::mix::Mix;
use super::proof::Before;
use super::strata::Strata;
use super::trial::read_far;
use crate::track::Track;

/// The chain is sampled this many times over, and leaving out each in turn gives its margin.
const REPLICAS: usize = 8;
/// Student's quantile of a two-sided 95% interval from that many.
const STUDENT: f64 = 2.365;
/// Words with up to this many errors are sampled cell by cell near the right place, since a rare
/// cell may be the only one that loses it.
const MAX_APART: usize = 3;

/// A number for each kind of [`Before`].
type ByStart = [f64; 4];

/// For each offset from −w to w, the chance of each next one. A track that is a whole word w off
/// reads perfect words, and so stays there.
struct Chain {
    word_len: isize,
    steps: Vec<Vec<(usize, f64)>>,
}

impl Chain {
    fn sample(
        job: &Job,
        [near, far]: &[Vec<Mix<Cell>>; 2],
        mut rng: Rng,
        meter: &Meter,
    ) -> Result<Self, Cancelled> {
        let scheme = &job.scheme;
        let word_len = scheme.word_len() as isize;
        let samples = (job.trials / 1024).clamp(512, 1 << 20) / REPLICAS as u64;
        let mut track = Track::empty(scheme.word_len());
        let mut steps_from = |offset: isize| {
            let mut chances = vec![0.0; 2 * word_len as usize + 1];
            for mix in if Before::at(offset) == Before::Unknown { far } else { near } {
                // A lost track mostly wanders without further errors. How long it stays lost
                // depends most on the rare steps where the reader still sees part of the delimiter.
                let samples = samples
                    * match (mix.first().errors(), offset.unsigned_abs()) {
                        (0, 3..=10) => 32,
                        (0, 11..) => 3,
                        _ => 1,
                    };
                meter.advance(0)?;
                for _ in 0..samples {
                    let faults = mix.draw(&mut rng).draw(scheme, &mut rng);
                    let data = rng.bits(scheme.data_len());
                    read_far(scheme, &mut track, (data, offset), &faults, &mut rng);
                    let next = track.offset().clamp(-word_len, word_len) + word_len;
                    chances[next as usize] += mix.chance / samples as f64;
                }
            }
            Ok(chances.into_iter().enumerate().filter(|&(_, chance)| chance > 0.0).collect())
        };
        let steps =
            (-word_len..=word_len).map(&mut steps_from).collect::<Result<_, Cancelled>>()?;
        Ok(Self { word_len, steps })
    }

    /// The mean of `chains`.
    fn pooled(chains: &[&Self]) -> Self {
        let steps_from = |state: usize| {
            let mut sums = BTreeMap::new();
            for &(to, chance) in chains.iter().flat_map(|chain| &chain.steps[state]) {
                *sums.entry(to).or_default() += chance / chains.len() as f64;
            }
            sums.into_iter().collect()
        };
        Self {
            word_len: chains[0].word_len,
            steps: (0..chains[0].steps.len()).map(steps_from).collect(),
        }
    }

    /// The chances of each start at each of `reads` reads after a seek, and the mean chance of each
    /// offset: π₀ is all at offset 0, and πₜ₊₁ = πₜ·P.
    fn follow(&self, reads: usize) -> (Vec<ByStart>, Vec<f64>) {
        let zeros = vec![0f64; self.steps.len()];
        let (mut now, mut next, mut mean) = (zeros.clone(), zeros.clone(), zeros);
        now[self.word_len as usize] = 1.0;
        let read = |_| {
            let mut starts = [0.0; 4];
            next.fill(0.0);
            for (state, &chance) in now.iter().enumerate().filter(|(_, chance)| chance.is_normal())
            {
                starts[Before::at(state as isize - self.word_len) as usize] += chance;
                mean[state] += chance / reads as f64;
                self.steps[state].iter().for_each(|&(to, step)| next[to] += chance * step);
            }
            std::mem::swap(&mut now, &mut next);
            starts
        };
        ((0..reads).map(read).collect(), mean)
    }
}

pub(super) struct Drift {
    /// The chance of each start at each read of the run.
    timeline: Vec<ByStart>,
    /// The largest of each over the run.
    peaks: ByStart,
    /// The relative 95% margin of the mean of each.
    margins: ByStart,
    /// The offsets that occur, with their mean chances.
    offsets: Vec<(isize, f64)>,
}

impl Drift {
    pub(super) fn new(job: &Job, reads: usize, meter: &Meter) -> Result<Self, Cancelled> {
        let cells = Cell::possible(&job.scheme, &job.noise);
        let near = Mix::group(&cells, |index, cell| {
            (cell.errors(), if cell.errors() <= MAX_APART { index } else { 0 })
        });
        let far = Mix::group(&cells, |_, cell| cell.errors().min(1));
        let mixes = [near.into_values().collect(), far.into_values().collect()];
        let replica = |index: usize| {
            Chain::sample(job, &mixes, Rng::for_trial(1, job.seed).fork(index as u64), meter)
        };
        let replicas: Vec<_> =
            (0..REPLICAS).into_par_iter().map(replica).collect::<Result<_, _>>()?;
        // The chances over a run are not linear in the steps, so the steps are pooled first.
        let without = |left_out: usize| {
            let kept = replicas.iter().enumerate().filter(|&(index, _)| index != left_out);
            let chain = Chain::pooled(&kept.map(|(_, chain)| chain).collect::<Vec<_>>());
            meter.advance(0).map(|()| chain.follow(reads).0)
        };
        let jackknife: Vec<_> =
            (0..REPLICAS).into_par_iter().map(without).collect::<Result<_, _>>()?;
        let (timeline, means) = Chain::pooled(&replicas.iter().collect::<Vec<_>>()).follow(reads);

        let peaks = by_start(|start| timeline.iter().map(|at| at[start]).fold(0.0, f64::max));
        let margins = by_start(|start| {
            let each = jackknife.iter().map(|timeline| mean(timeline.iter().map(|at| at[start])));
            relative_margin(&each.collect::<Vec<_>>())
        });
        let word_len = job.scheme.word_len() as isize;
        let offsets = (-word_len..=word_len).zip(means);
        let offsets = offsets.filter(|entry| entry.1 > 0.0).collect();
        Ok(Self { timeline, peaks, margins, offsets })
    }

    /// Each start at its peak chance, so that what strata leave out is bounded at every read.
    pub(super) fn starts(&self) -> BTreeMap<Before, (f64, Start)> {
        let groups = Mix::group(&self.offsets, |_, &offset| Before::at(offset)).into_iter();
        groups
            .map(|(before, mix)| (before, (self.peaks[before as usize], Start::At(mix))))
            .collect()
    }

    /// Turns the chances of `strata` at the peaks into their means over the run.
    ///
    /// With rₛ the chance of the start s at some read over its peak, and b the same ratio for the
    /// background, a stratum with kₛ tracks at each start has Π rₛ^kₛ · b^(tracks − Σ kₛ) of its peak.
    pub(super) fn average(&self, strata: &mut Strata, classes: &Classes, tracks: usize) {
        let ratios = |at: &ByStart| {
            let starts = by_start(|s| if at[s] > 0.0 { at[s] / self.peaks[s] } else { 0.0 });
            let background: f64 = (0..4).map(|s| starts[s] * classes.background_after[s]).sum();
            (starts, background / classes.background)
        };
        let ratios: Vec<_> = self.timeline.iter().map(ratios).collect();
        let mut factors = HashMap::new();
        for stratum in &mut strata.list {
            let mut counts = [0; 4];
            stratum.classes.iter().for_each(|&c| counts[classes.list[c].before as usize] += 1);
            let others = (tracks - stratum.classes.len()) as i32;
            let at_read = |(starts, background): &(ByStart, f64)| {
                (0..4).map(|s| starts[s].powi(counts[s])).product::<f64>() * background.powi(others)
            };
            stratum.chance *=
                *factors.entry(counts).or_insert_with(|| mean(ratios.iter().map(at_read)));
            stratum.margin = (0..4).map(|s| f64::from(counts[s]) * self.margins[s]).sum();
        }
    }
}

fn by_start(value: impl FnMut(usize) -> f64) -> ByStart {
    std::array::from_fn(value)
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

/// The jackknife margin t·√((n − 1)/n · Σ (xᵢ − x̄)²) over x̄, where xᵢ lacks the replica i.
fn relative_margin(values: &[f64]) -> f64 {
    let centre = mean(values.iter().copied());
    if centre == 0.0 {
        return 0.0;
    }
    let squares = mean(values.iter().map(|value| (value / centre - 1.0).powi(2)));
    STUDENT * (squares * (values.len() - 1) as f64).sqrt()
}
