//! Finding the pools in a set of reads, by trying codes on a few clusters.

use std::collections::BTreeSet;
use std::ops::Range;

use codes_core::progress::{Cancelled, Progress};
use rayon::prelude::*;

use super::Scratch;
use super::index::Index;
use super::probes::{Probe, Probes};
use crate::bases::median;
use crate::decode::cluster::PerThread;
use crate::decode::codes::{Code, is_beyond_chance};
use crate::decode::fast::{Scanner, Word};
use crate::decode::tuning::{clusters::LARGE, rounds::ROUNDS, search::*};
use crate::format::{Beam, Gc, Inner, Rates, Rules, SHORT_INDEX_ROWS, STRAND_LENS, Shape, TAGS};
use crate::store::Store;

const NARROW: usize = Beam::FIRST_WIDTHS[0];

/// How a code is tried on a probe.
#[derive(Clone, Copy, PartialEq)]
enum Test {
    /// On the consensus of its reads, which must be free of errors. A wrong code fails at once.
    Quick,
    /// On the reads themselves, at some twenty times the cost.
    Full,
    /// The same on one read of each probe, at this one of [`LONE_CHANNELS`]. No neighbour shows the errors
    /// of a read that is alone, or of a molecule.
    Lone(usize),
}
use Test::{Full, Lone, Quick};

/// Which round's probes to try, how, and which of their guesses, by falling likelihood. Reads of no
/// pool cost all of one schedule.
type Schedule = &'static [(usize, Test, Range<usize>)];
const CLEAR: Schedule = &[
    (0, Quick, 0..64),
    (0, Full, 0..8),
    (1, Quick, 0..32),
    (0, Quick, 64..640),
    (0, Full, 8..48),
    (0, Lone(0), 0..8),
    (0, Lone(1), 0..16),
    (2, Full, 0..8),
];
const UNCLEAR: Schedule = &[
    (0, Quick, 0..16),
    (1, Quick, 0..16),
    (2, Quick, 0..64),
    (2, Full, 0..4),
    (0, Full, 0..24),
    (0, Lone(0), 0..8),
    (0, Lone(1), 0..16),
    (1, Full, 0..4),
    (0, Quick, 16..192),
    (2, Quick, 64..384),
    (2, Full, 4..40),
    (0, Full, 24..64),
    (0, Lone(0), 8..32),
    (0, Lone(1), 16..64),
];

/// A code that is tried, and how its reads look.
#[derive(Clone)]
struct Found {
    inner: Inner,
    rates: Rates,
    /// The first round that is worth running.
    round: usize,
    /// The narrowest beam that decodes a fair share of its probes.
    width: usize,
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
    pub workers: &'a PerThread<Scratch>,
    pub progress: Progress<'a>,
    pub strand_len: Option<usize>,
}

impl Search<'_> {
    /// The codes of the reads beyond the `known` ones. One with the tag `wanted` is sought with more effort.
    pub fn run(&self, known: &[Code], wanted: Option<u8>) -> Result<Vec<Code>, Cancelled> {
        let found = |code: &Code| Found {
            inner: code.inner.clone(),
            rates: code.rates,
            round: code.first_round,
            width: NARROW,
        };
        let (mut pools, mut probes) = (Vec::from_iter(known.iter().map(found)), self.probes(0)?);
        if pools.is_empty() {
            let Some((first, its_probes)) = self.find_first(probes)? else { return Ok(Vec::new()) };
            (pools, probes) = (vec![first], its_probes);
        }
        self.find_others(&probes, &mut pools, wanted)?;
        Ok(pools
            .into_iter()
            .skip(known.len())
            .map(|it| Code::new(it.inner, it.rates, it.round))
            .collect())
    }

    fn probes(&self, round: usize) -> Result<Probes, Cancelled> {
        let count = self.store.len();
        let first = if round == 0 { 0 } else { count.saturating_sub(MAX_DENSE_READS) };
        let ids = Vec::from_iter(first as u32..count as u32);
        let index = Index::new(self.store, &ids, &ROUNDS[round], self.progress)?;
        Ok(Probes::new(self.store, &ids, &index, round, self.workers))
    }

    /// Some pool, and the probes that showed it. `first` are those of round 0.
    fn find_first(&self, first: Probes) -> Result<Option<(Found, Probes)>, Cancelled> {
        let schedule = if first.is_clear { CLEAR } else { UNCLEAR };
        let mut sets = [Some(first), None, None];
        for (step, (round, test, guesses)) in schedule.iter().enumerate() {
            let is_new = step == 0 || sets[*round].is_none();
            let whole = sets[*round].take().map_or_else(|| self.probes(*round), Ok)?;
            let lone = match test {
                Lone(channel) => Some(whole.first_reads(LONE_CHANNELS[*channel].0)),
                Quick | Full => None,
            };
            let probes = lone.as_ref().unwrap_or(&whole);
            let open: Vec<&Probe> = probes.list.iter().collect();
            let tell = || self.progress.report("searching", step, schedule.len());
            let mut found = self.find(probes, &open, *test, guesses.clone(), 0..TAGS, tell)?;
            if found.is_none() && is_new {
                found = self.scan(probes)?;
            }
            if let Some(found) = found {
                return Ok(Some((found, lone.unwrap_or(whole))));
            }
            sets[*round] = Some(whole);
        }
        Ok(None)
    }

    /// A code that the consensus of several probes keeps exactly. The densest codes have too few check bits
    /// for any one probe to reach the odds of a test, but their indices are low.
    fn scan(&self, probes: &Probes) -> Result<Option<Found>, Cancelled> {
        let is_large = |probe: &&Probe| probe.cluster.reads().len() >= LARGE;
        let large = Vec::from_iter(probes.list.iter().filter(is_large).take(SCANNED_PROBES));
        let mut lens = Vec::from_iter(large.iter().flat_map(|it| it.cluster.reads()).map(Vec::len));
        lens.sort_unstable();
        let Some(&usual) = lens.get(lens.len() / 2) else { return Ok(None) };
        // Where synthesis cuts strands short, even the longest reads lack some bases.
        let long = lens[lens.len() * 9 / 10] + LONGEST_READS_LACK;
        let is_open = |len: &usize| self.strand_len.is_none_or(|given| given == *len);
        let mut lens = Vec::from_iter(STRAND_LENS.filter(is_open));
        lens.sort_by_key(|len| len.abs_diff(usual).min(len.abs_diff(long)));
        for strand_len in lens.into_iter().take(SCANNED_LENS) {
            let rates = probes.rates(strand_len, usual);
            let consensus = |probe: &&Probe| {
                let word = self
                    .workers
                    .with(|own| probe.cluster.consensus(&mut own.beam, strand_len, rates))?;
                Some(Word::new(word.reads()[0].clone()))
            };
            let words: Vec<Word> = large.par_iter().filter_map(consensus).collect();
            if let Some(inner) =
                Scanner::default().find(&words, &[], SCANNED_PROBES / 2, self.progress)?
            {
                return Ok(Some(Found {
                    inner,
                    rates,
                    round: probes.first_round().min(1),
                    width: NARROW,
                }));
            }
        }
        Ok(None)
    }

    /// Adds to `pools` those of the probes that they do not explain.
    fn find_others(
        &self,
        probes: &Probes,
        pools: &mut Vec<Found>,
        wanted: Option<u8>,
    ) -> Result<(), Cancelled> {
        let tell = || self.progress.report("searching", 1, 1);
        let (mut open, mut tried) = (Vec::from_iter(&probes.list), 0);
        while pools.len() < MAX_CODES {
            let is_explained = |probe: &&Probe| {
                pools[tried..].iter().any(|pool| self.decode(probe, pool, pool.width).is_some())
            };
            let (own, others): (Vec<&Probe>, Vec<&Probe>) =
                open.par_iter().copied().partition(is_explained);
            // Small clusters fail in any case, so only the others point to a further pool.
            let size = |probe: &&Probe| probe.cluster.reads().len();
            let least = median(own.iter().map(size)).unwrap_or(1).min(LARGE);
            let unexplained = others.iter().filter(|probe| size(probe) >= least).count();
            (open, tried) = (others, pools.len());

            let tags =
                match wanted.filter(|&tag| pools.iter().all(|pool| pool.inner.shape.tag != tag)) {
                    Some(tag) => tag..tag + 1,
                    None if unexplained >= (probes.list.len() / FURTHER_IN).max(FURTHER_PROBES) => {
                        0..TAGS
                    }
                    None => break,
                };
            let mut next = self.find_sibling(&open, pools, tags.clone());
            for (test, guesses) in
                [Quick, Full].into_iter().zip(FURTHER_GUESSES[usize::from(tags.len() == 1)])
            {
                if next.is_none() {
                    next = self.find(probes, &open, test, 0..guesses, tags.clone(), tell)?;
                }
            }
            match next.filter(|next| pools.iter().all(|pool| pool.inner.shape != next.inner.shape))
            {
                Some(next) => pools.push(next),
                None => break,
            }
        }
        Ok(())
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
                self.decode(probe, pool, pool.width).is_some()
                    && self.confirms(open, pool, tags.len())
            })
        };
        open[..open.len().min(TRIES_A_HIT / tags.len().max(1))].par_iter().find_map_first(sibling)
    }

    /// The first of the guesses in `range` that leads to a pool.
    fn find(
        &self,
        probes: &Probes,
        open: &[&Probe],
        test: Test,
        range: Range<usize>,
        tags: Range<u8>,
        tell: impl Fn() -> Result<(), Cancelled> + Sync,
    ) -> Result<Option<Found>, Cancelled> {
        let attempt = |guess: &Guess<'_>| {
            let Guess { probe, strand_len, rules, index_len, .. } = *guess;
            let mut lens = Shape::message_lens(strand_len, index_len).peekable();
            let family =
                Inner::new(Shape { strand_len, message_len: *lens.peek()?, rules, tag: 0 }).ok()?;
            let rates = probes.rates(strand_len, probes.usual_len(probe.len));
            let (width, most_bits) = match test {
                Lone(channel) => (Beam::FIRST_WIDTHS[1], LONE_CHANNELS[channel].1),
                Quick | Full => (NARROW, 2.0),
            };
            let round = probes.first_round();
            let consensus = match test {
                Quick => Some(
                    self.workers
                        .with(|own| probe.cluster.consensus(&mut own.beam, strand_len, rates))?,
                ),
                Full | Lone(_) => None,
            };
            let (cluster, test_rates) =
                consensus.as_ref().map_or((&probe.cluster, rates), |word| (word, [0.0; 3]));
            let fits = |pool: &Found| {
                self.workers
                    .with(|own| cluster.fit(&mut own.beam, (&pool.inner, test_rates), width, ODDS))
                    .is_some()
            };
            let family = &family;
            lens.rev()
                .filter(|&len| 8.0 * len as f64 <= most_bits * strand_len as f64)
                .take_while(|_| tell().is_ok())
                .flat_map(|len| tags.clone().filter_map(move |tag| family.variant(len, tag)))
                .map(|inner| Found { inner, rates, round, width })
                .find(|pool| fits(pool) && self.confirms(open, pool, tags.len()))
        };
        let guesses = self.guesses(probes, &open[..open.len().min(GUESSED_PROBES / tags.len())]);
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
                (_, true) if error_rate > RUNS_BLURRED => 0.0,
                (true, _) if error_rate <= RUNS_BLURRED => 0.0,
                (_, true) => surprise::DEFAULT_RUN_UNSEEN,
                _ => surprise::OTHER_RUN,
            };
            run + if gc == Gc::Strand { 0.0 } else { surprise::OTHER_GC }
        };
        let long_index = surprise::LONG_INDEX[usize::from(self.store.len() <= SHORT_INDEX_ROWS)];
        for (rank, &probe) in open.iter().enumerate() {
            let len = probes.usual_len(probe.len) as f64;
            // Sequencing leaves the length as it is, and synthesis mostly loses bases.
            let peaks = [len, len / (1.0 - NET_DELETIONS * error_rate)];
            let spread = 1.0 + len * error_rate * LENGTH_SPREAD;
            let lens =
                (LENGTH_SHARES.0 * len) as usize..=((LENGTH_SHARES.1 + error_rate) * len) as usize;
            let is_open = |n: &usize| {
                STRAND_LENS.contains(n) && self.strand_len.is_none_or(|given| given == *n)
            };
            for strand_len in lens.filter(is_open) {
                let [near, far] = peaks.map(|peak| ((strand_len as f64 - peak) / spread).powi(2));
                let length = surprise::FALL * (1.0 + near.min(far + surprise::SHORTENED)).log2()
                    + if strand_len % 10 == 0 { 0.0 } else { surprise::ODD_LENGTH };
                for rules in Rules::all() {
                    for (index_len, index) in [(2, 0.0), (3, long_index)] {
                        let surprise = surprise::FALL * (1.0 + rank as f64).log2()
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
            |beam: &mut Beam| probe.cluster.fit(beam, (&pool.inner, pool.rates), width, ODDS);
        let found = self.workers.with(|own| decode(&mut own.beam))?;
        Some(pool.inner.shape.fields(1).split(&found.message).0)
    }

    /// Whether the probes bear the pool out.
    fn confirms(&self, open: &[&Probe], pool: &Found, tags: usize) -> bool {
        let (mut indices, mut fit_chance) = (BTreeSet::new(), None);
        for (probe, tried) in open.iter().zip(1..) {
            // A pool that is sought by its tag may be a rare one.
            if tried > TRIES_A_HIT / tags * (indices.len() + 1) {
                break;
            }
            let Some(index) = self.decode(
                probe,
                pool,
                Beam::FIRST_WIDTHS[usize::from(tried <= WIDE_TRIES)].max(pool.width),
            ) else {
                continue;
            };
            indices.insert(index);
            let holds =
                |fit_chance| is_beyond_chance(&indices, &pool.inner.shape, tried, fit_chance);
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
            let control = pool.inner.variant(pool.inner.shape.message_len, TAGS + trial);
            control
                .and_then(|inner| self.decode(probe, &Found { inner, ..pool.clone() }, pool.width))
                .is_some()
        };
        LEAST_FIT_CHANCE + 2.0 * (0..TRIALS).filter(fits).count() as f64 / f64::from(TRIALS)
    }
}
