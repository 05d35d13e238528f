//! Finding the pools in a set of reads, by trying codes on a few clusters.

use std::collections::BTreeSet;
use std::ops::Range;

use rayon::prelude::*;

use super::cluster::Workers;
use super::index::Index;
use super::probes::{Probe, Probes};
use super::rounds::ROUNDS;
use crate::bases::median;
use crate::format::{Beam, Gc, HEADER_SLOTS, Inner, Rates, Rules, STRAND_LENS, Shape};
use crate::progress::Progress;
use crate::store::Store;
use crate::{Error, PoolSummary};

/// How a code is tried on a probe.
#[derive(Clone, Copy, PartialEq)]
enum Test {
    /// On the consensus of its reads, which must be free of errors. A wrong code fails at once.
    Quick,
    /// On the reads themselves, at some twenty times the cost.
    Full,
}
use Test::{Full, Quick};

/// Which round's probes to try, how, and which of their guesses, by falling likelihood. Reads of no
/// pool cost all of one schedule.
type Schedule = &'static [(usize, Test, Range<usize>)];
const CLEAR: Schedule = &[
    (0, Quick, 0..64),
    (0, Full, 0..8),
    (1, Quick, 0..32),
    (0, Quick, 64..640),
    (0, Full, 8..48),
    (2, Full, 0..8),
];
const UNCLEAR: Schedule = &[
    (0, Quick, 0..16),
    (1, Quick, 0..16),
    (2, Quick, 0..64),
    (2, Full, 0..4),
    (0, Full, 0..24),
    (1, Full, 0..4),
    (0, Quick, 16..192),
    (2, Quick, 64..384),
    (2, Full, 4..40),
    (0, Full, 24..64),
];
/// The most pools that are told apart in one mixture.
const MAX_POOLS: usize = 32;
/// The most reads that the later rounds index for a search.
const MAX_DENSE_READS: usize = 200_000;
/// A pool with two-byte indices has at most this many rows, so fewer reads rule out three.
const SHORT_INDEX_ROWS: usize = 65_520;
const ODDS: f64 = 16.0;
const LEAST_FIT_CHANCE: f64 = 0.05;

/// A pool, and how its reads look.
#[derive(Clone)]
pub struct Found {
    pub inner: Inner,
    pub rates: Rates,
    /// The first round that is worth running.
    pub round: usize,
    pub share: f64,
}

impl Found {
    pub fn summary(&self) -> PoolSummary {
        let Shape { tag, strand_len, .. } = self.inner.shape;
        PoolSummary { tag, strand_len, share: self.share }
    }
}

/// A probe with a strand length and rules. All message lengths and tags are tried on it.
struct Guess<'a> {
    /// About −log2 of the chance that it is right.
    surprise: f64,
    probe: &'a Probe,
    strand_len: usize,
    rules: Rules,
    index_len: usize,
}

pub struct Search<'a> {
    pub store: &'a Store,
    pub workers: &'a Workers,
    pub progress: Progress<'a>,
    pub strand_len: Option<usize>,
}

impl Search<'_> {
    /// The pools in the reads `ids`, whose index for round 0 is `index`, the most abundant first.
    /// One with the tag `wanted` is sought with more effort.
    pub fn run(&self, ids: &[u32], index: &Index, wanted: Option<u8>) -> Result<Vec<Found>, Error> {
        let mut sets = [Some(Probes::new(self.store, ids, index, 0, self.workers)), None, None];
        let schedule =
            if sets[0].as_ref().is_some_and(|set| set.is_clear) { CLEAR } else { UNCLEAR };
        for (step, (round, test, guesses)) in schedule.iter().enumerate() {
            let probes = match &mut sets[*round] {
                Some(probes) => probes,
                empty => {
                    // The latest reads, since an earlier search has seen the others.
                    let ids = &ids[ids.len().saturating_sub(MAX_DENSE_READS)..];
                    let index = Index::new(self.store, ids, &ROUNDS[*round], self.progress)?;
                    empty.insert(Probes::new(self.store, ids, &index, *round, self.workers))
                }
            };
            let open: Vec<&Probe> = probes.list.iter().collect();
            let tell = || Ok(self.progress.report("searching", step, schedule.len())?);
            if let Some(first) = self.find(probes, &open, *test, guesses.clone(), 0..16, tell)? {
                return self.find_others(probes, first, wanted);
            }
        }
        Ok(Vec::new())
    }

    /// `first`, and the pools of the probes that it does not explain.
    fn find_others(
        &self,
        probes: &Probes,
        first: Found,
        wanted: Option<u8>,
    ) -> Result<Vec<Found>, Error> {
        let tell = || Ok(self.progress.report("searching", 1, 1)?);
        let (mut pools, mut next) = (Vec::<Found>::new(), Some(first));
        let mut open: Vec<&Probe> = probes.list.iter().collect();
        while let Some(mut pool) = next.take().filter(|_| pools.len() < MAX_POOLS) {
            let (own, others): (Vec<&Probe>, Vec<&Probe>) =
                open.par_iter().partition(|probe| self.decode(probe, &pool, 16).is_some());
            pool.share =
                own.iter().map(|probe| probe.weight).sum::<usize>() as f64 / probes.weight as f64;
            pools.push(pool);
            // Small clusters fail in any case, so only the others point to a further pool.
            let size = |probe: &&Probe| probe.cluster.reads().len();
            let least = median(own.iter().map(size)).unwrap_or(1).min(4);
            let unexplained = others.iter().filter(|probe| size(probe) >= least).count();
            open = others;

            let tags =
                match wanted.filter(|&tag| pools.iter().all(|pool| pool.inner.shape.tag != tag)) {
                    Some(tag) => tag..tag + 1,
                    None if unexplained >= (probes.list.len() / 20).max(4) => 0..16,
                    None => break,
                };
            next = self.find_sibling(&open, &pools, tags.clone());
            let efforts = if tags.len() == 1 {
                [(Quick, 4096), (Full, 512)]
            } else {
                [(Quick, 48), (Full, 1)]
            };
            for (test, guesses) in efforts {
                if next.is_none() {
                    next = self.find(probes, &open, test, 0..guesses, tags.clone(), tell)?;
                }
            }
            next =
                next.filter(|next| pools.iter().all(|pool| pool.inner.shape != next.inner.shape));
        }
        pools.sort_by(|a, b| b.share.total_cmp(&a.share));
        Ok(pools)
    }

    /// A pool that differs from a known one only in its tag, as those of one lab mostly do.
    fn find_sibling(&self, open: &[&Probe], pools: &[Found], tags: Range<u8>) -> Option<Found> {
        let known = pools.last()?;
        let tags: Vec<u8> = tags.filter(|&tag| tag != known.inner.shape.tag).collect();
        let sibling = |probe: &&Probe| {
            let pools = tags
                .iter()
                .filter_map(|&tag| known.inner.variant(known.inner.shape.message_len, tag));
            let mut pools = pools.map(|inner| Found { inner, ..known.clone() });
            pools.find(|pool| {
                self.decode(probe, pool, 16).is_some() && self.confirms(open, pool, tags.len())
            })
        };
        open[..open.len().min(256 / tags.len().max(1))].par_iter().find_map_first(sibling)
    }

    /// The first of the guesses in `range` that leads to a pool.
    fn find(
        &self,
        probes: &Probes,
        open: &[&Probe],
        test: Test,
        range: Range<usize>,
        tags: Range<u8>,
        tell: impl Fn() -> Result<(), Error> + Sync,
    ) -> Result<Option<Found>, Error> {
        let attempt = |guess: &Guess<'_>| {
            let Guess { probe, strand_len, rules, index_len, .. } = *guess;
            let mut lens = Shape::message_lens(strand_len, index_len).peekable();
            let family =
                Inner::new(Shape { strand_len, message_len: *lens.peek()?, rules, tag: 0 }).ok()?;
            let rates = probes.rates(strand_len, probes.usual_len(probe.len));
            let round = probes.round.max(usize::from(probes.error_rate > 0.15));
            let consensus = match test {
                Quick => Some(
                    self.workers
                        .with(|own| probe.cluster.consensus(&mut own.beam, strand_len, rates))?,
                ),
                Full => None,
            };
            let (cluster, test_rates) =
                consensus.as_ref().map_or((&probe.cluster, rates), |word| (word, [0.0; 3]));
            let fits = |pool: &Found| {
                self.workers
                    .with(|own| cluster.decode(&mut own.beam, &pool.inner, test_rates, 16, ODDS))
                    .is_some()
            };
            let family = &family;
            lens.rev()
                .take_while(|_| tell().is_ok())
                .flat_map(|len| tags.clone().filter_map(move |tag| family.variant(len, tag)))
                .map(|inner| Found { inner, rates, round, share: 0.0 })
                .find(|pool| fits(pool) && self.confirms(open, pool, tags.len()))
        };
        let guesses = self.guesses(probes, &open[..open.len().min(384 / tags.len())]);
        let guesses = &guesses[range.start.min(guesses.len())..range.end.min(guesses.len())];
        for wave in guesses.chunks(rayon::current_num_threads()) {
            tell()?;
            if let Some(pool) = wave.par_iter().find_map_first(attempt) {
                return Ok(Some(pool));
            }
        }
        // The last wave may have been cut short.
        tell().map(|()| None)
    }

    fn guesses<'p>(&self, probes: &Probes, open: &[&'p Probe]) -> Vec<Guess<'p>> {
        let (error_rate, mut guesses) = (probes.error_rate, Vec::new());
        let rules_surprise = |Rules { max_run, gc }| {
            let run = match (max_run == probes.max_run, max_run == Rules::DEFAULT.max_run) {
                // Many errors make long runs of their own.
                (_, true) if error_rate > 0.1 => 0.0,
                (true, _) if error_rate <= 0.1 => 0.0,
                (_, true) => 2.0,
                _ => 7.0,
            };
            run + if gc == Gc::Strand { 0.0 } else { 3.0 }
        };
        let long_index = if self.store.len() > SHORT_INDEX_ROWS { 0.5 } else { 10.0 };
        for (rank, &probe) in open.iter().enumerate() {
            let len = probes.usual_len(probe.len) as f64;
            // Sequencing leaves the length as it is, and synthesis mostly loses bases.
            let peaks = [len, len / (1.0 - 0.47 * error_rate)];
            let spread = 1.0 + len * error_rate / 16.0;
            let lens = (0.88 * len) as usize..=((1.06 + error_rate) * len) as usize;
            let is_open = |n: &usize| {
                STRAND_LENS.contains(n) && self.strand_len.is_none_or(|given| given == *n)
            };
            for strand_len in lens.filter(is_open) {
                let [near, far] = peaks.map(|peak| ((strand_len as f64 - peak) / spread).powi(2));
                let length = 1.5 * (1.0 + near.min(far + 0.3)).log2()
                    + if strand_len % 10 == 0 { 0.0 } else { 2.5 };
                for rules in Rules::RUNS
                    .into_iter()
                    .flat_map(|max_run| Rules::GCS.map(|gc| Rules { max_run, gc }))
                {
                    for (index_len, index) in [(2, 0.0), (3, long_index)] {
                        let surprise = 1.5 * (1.0 + rank as f64).log2()
                            + length
                            + rules_surprise(rules)
                            + index;
                        guesses.push(Guess { surprise, probe, strand_len, rules, index_len });
                    }
                }
            }
        }
        guesses.sort_by(|a, b| a.surprise.total_cmp(&b.surprise));
        guesses
    }

    /// The index of `probe` as a strand of `pool`.
    fn decode(&self, probe: &Probe, pool: &Found, width: usize) -> Option<usize> {
        let decode =
            |beam: &mut Beam| probe.cluster.decode(beam, &pool.inner, pool.rates, width, ODDS);
        let found = self.workers.with(|own| decode(&mut own.beam))?;
        Some(pool.inner.shape.split(&found.message).0)
    }

    /// Whether the probes bear the pool out. A wrong code fits a cluster now and then, but with any
    /// index, while those of a pool count up from 0.
    fn confirms(&self, open: &[&Probe], pool: &Found, tags: usize) -> bool {
        let (range, mut indices) = (pool.inner.shape.first_header(), BTreeSet::new());
        let mut fit_chance = None;
        for (probe, tried) in open.iter().zip(1..) {
            // A pool that is sought by its tag may be a rare one.
            if tried > 256 / tags * (indices.len() + 1) {
                break;
            }
            let Some(index) = self.decode(probe, pool, if tried <= 8 { 64 } else { 16 }) else {
                continue;
            };
            // Headers count as the lowest indices.
            indices.insert((index + HEADER_SLOTS) % (range + HEADER_SLOTS));
            let holds = |fit_chance| is_beyond_chance(&indices, range, tried, fit_chance);
            if holds(LEAST_FIT_CHANCE)
                && holds(*fit_chance.get_or_insert_with(|| self.fit_chance(open, pool)))
            {
                return true;
            }
        }
        false
    }

    /// A generous estimate of how often a wrong code like that of `pool` fits a probe. It rises with
    /// the code's rate and with the noise, so it is measured, on tags that no pool has.
    fn fit_chance(&self, open: &[&Probe], pool: &Found) -> f64 {
        const TRIALS: u8 = 64;
        let fits = |&trial: &u8| {
            let probe = open[usize::from(trial) * open.len() / usize::from(TRIALS)];
            let control = pool.inner.variant(pool.inner.shape.message_len, 16 + trial);
            control
                .and_then(|inner| self.decode(probe, &Found { inner, ..pool.clone() }, 16))
                .is_some()
        };
        LEAST_FIT_CHANCE + 2.0 * (0..TRIALS).filter(fits).count() as f64 / f64::from(TRIALS)
    }
}

/// Of t probes, h fit a wrong code with indices in the lowest share s of their `range` with at most
/// the chance C(t, h) · (p · s)^h, where p is `fit_chance`. This asks whether that is negligible.
fn is_beyond_chance(
    indices: &BTreeSet<usize>,
    range: usize,
    tried: usize,
    fit_chance: f64,
) -> bool {
    indices.iter().zip(1..).skip(2).any(|(&highest, hits)| {
        let each = fit_chance * (highest + 1) as f64 / range as f64;
        let factors = (0..hits).map(|hit| each * (tried - hit) as f64 / (hit + 1) as f64);
        factors.product::<f64>() < 1e-11
    })
}
