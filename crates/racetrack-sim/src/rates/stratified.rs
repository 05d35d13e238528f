//! The estimate by strata: their layout, and the rounds of trials.

use codes_channel::Rng;
use codes_core::progress::{Cancelled, Meter};
use rayon::prelude::*;

use super::class::Classes;
use super::drift::Drift;
use super::exact::Enumeration;
use super::job::Job;
use super::proof::Before;
use super::strata::{Strata, Stratum};
use super::tally::{Finding, allocate, total};
use super::trial::{DUE, SDC, Sampler};
use super::{Basis, Estimate, Rate, Scenario};
use crate::options::SchemeKind;

/// The trials that every sampled stratum gets.
const FIRST_TRIALS: u64 = 16;
/// The trials that a thread takes at once, unless that makes over [`MAX_BATCHES`] in a round.
const BATCH: u64 = 1 << 14;
const MAX_BATCHES: u64 = 1 << 14;
/// The share of the remaining trials that each round spends, as a divisor.
const ROUNDS: [u64; 5] = [32, 12, 5, 2, 1];

pub(super) struct Stratified {
    job: Job,
    classes: Classes,
    strata: Strata,
}

impl Stratified {
    /// Lays out the strata, unless errors are too frequent for them to cover.
    pub(super) fn new(job: Job, meter: &Meter) -> Result<Option<Self>, Cancelled> {
        let Job { scheme, noise, .. } = &job;
        let mut classes = Classes::new(scheme, noise);
        let mut strata = Strata::new(scheme, noise, &classes, 2);
        if let Some(reads) = job.seek_every
            && strata.suffice()
        {
            let drift = Drift::new(&job, reads, meter)?;
            classes = Classes::with_starts(scheme, noise, drift.starts());
            strata = Strata::new(scheme, noise, &classes, reads);
            drift.average(&mut strata, &classes, scheme.tracks());
        }
        Ok(strata.suffice().then_some(Self { job, classes, strata }))
    }

    pub(super) fn run(&self, meter: &Meter) -> Result<Estimate, Cancelled> {
        let mut findings = self.findings_without_sampling(meter)?;
        let sampler = Sampler::new(&self.job.scheme, &self.classes);
        let is_sampled = |finding: &Finding| matches!(finding, Finding::Sampled { .. });
        let first: Vec<_> =
            findings.iter().map(|f| FIRST_TRIALS * u64::from(is_sampled(f))).collect();
        let mut left = self.job.trials - self.sample(&sampler, &first, &mut findings, meter)?;
        for divisor in ROUNDS {
            let more = allocate(&self.strata, &findings, left / divisor);
            left = left.saturating_sub(self.sample(&sampler, &more, &mut findings, meter)?);
        }
        Ok(self.report(&findings))
    }

    /// Proofs, and exact sums for the likeliest strata that the budget allows.
    fn findings_without_sampling(&self, meter: &Meter) -> Result<Vec<Finding>, Cancelled> {
        // An exact sum holds every data word in memory, and is not split between threads.
        const MAX_CASES: f64 = (1 << 25) as f64;
        let mut budget = (self.job.trials as f64).min(MAX_CASES);
        let mut enumeration = |stratum: &Stratum| {
            let class = &self.classes.list[stratum.classes[0]];
            let one_word =
                self.job.scheme.kind() != SchemeKind::Fc2 && class.before == Before::Aligned;
            let way = Enumeration::new(&self.job.scheme, *self.classes.own(class).first())?;
            let cases = way.cases(&self.job.scheme);
            if !one_word || cases > budget {
                return None;
            }
            budget -= cases;
            Some(way)
        };
        let ways: Vec<_> = self.strata.list.iter().map(|s| (s.possible, enumeration(s))).collect();
        let finding = |(possible, way): (_, Option<Enumeration>)| match way {
            _ if possible == [false; 2] => Ok(Finding::Safe),
            Some(way) => way.rates(&self.job.scheme, meter).map(Finding::Exact),
            None => Ok(Finding::Sampled { trials: 0, failures: [0; 2] }),
        };
        ways.into_par_iter().with_max_len(1).map(finding).collect()
    }

    /// Adds `more[i]` trials to stratum `i`, and returns their sum.
    fn sample(
        &self,
        sampler: &Sampler<'_>,
        more: &[u64],
        findings: &mut [Finding],
        meter: &Meter,
    ) -> Result<u64, Cancelled> {
        let sum = more.iter().sum::<u64>();
        let size = BATCH.max(sum / MAX_BATCHES);
        let mut batches = Vec::new();
        for (index, (&more, finding)) in more.iter().zip(&*findings).enumerate() {
            if let Finding::Sampled { trials: done, .. } = *finding {
                let starts = (0..more.div_ceil(size)).map(|batch| batch * size);
                batches.extend(starts.map(|start| (index, done + start, size.min(more - start))));
            }
        }
        let run = |&(index, start, count): &(usize, u64, u64)| {
            let mut rng = Rng::for_trial(0, self.job.seed).fork(index as u64).fork(start);
            let mut found = [0; 2];
            for done in (0..count).step_by(BATCH as usize) {
                let trials = BATCH.min(count - done);
                let more = sampler.failures(&self.strata.list[index].classes, trials, &mut rng);
                found = [found[DUE] + more[DUE], found[SDC] + more[SDC]];
                meter.advance(trials)?;
            }
            Ok(found)
        };
        let results: Vec<[u64; 2]> =
            batches.par_iter().with_max_len(4).map(run).collect::<Result<_, Cancelled>>()?;
        for (&(index, _, count), found) in batches.iter().zip(results) {
            if let Finding::Sampled { trials, failures } = &mut findings[index] {
                *trials += count;
                *failures = [failures[DUE] + found[DUE], failures[SDC] + found[SDC]];
            }
        }
        Ok(sum)
    }

    fn report(&self, findings: &[Finding]) -> Estimate {
        let Self { job: Job { scheme, .. }, classes, strata } = self;
        let totals = [DUE, SDC].map(|kind| total(strata, findings, kind));
        let scenario = |(stratum, finding): (&Stratum, &Finding)| {
            let members = stratum.classes.iter().rev().map(|&class| &classes.list[class]);
            let cells = members.clone().map(|class| classes.own(class).first());
            let names: Vec<_> = members.map(|class| classes.describe(scheme, class)).collect();
            let share = |kind: usize| match stratum.chance * finding.rate(kind) {
                0.0 => 0.0,
                part => part / totals[kind].value,
            };
            Scenario {
                name: names.join(" | "),
                shifts: cells.clone().map(|cell| cell.all_shifts()).sum(),
                flips: cells.map(|cell| cell.all_flips()).sum(),
                probability: stratum.chance,
                shares: [DUE, SDC].map(share),
                basis: match *finding {
                    Finding::Safe => Basis::Safe,
                    Finding::Exact(_) => Basis::Exact,
                    Finding::Sampled { trials, .. } => Basis::Sampled { trials },
                },
            }
        };
        let mut scenarios: Vec<_> = strata.list.iter().zip(findings).map(scenario).collect();
        scenarios.sort_by(|a, b| b.probability.total_cmp(&a.probability));
        let rates = totals.map(|total| Rate { total, data_bits: scheme.data_bits() });
        let trials = findings.iter().map(Finding::trials).sum();
        Estimate { rates, scenarios, uncovered: strata.uncovered, trials, monte_carlo: false }
    }
}
