//! Sweeps over the reads that turn clusters into rows, until the hash matches.

use rayon::prelude::*;
use tree_code::edits_between;

use super::cluster::{Cluster, Workers};
use super::index::{Index, Neighbour, in_hashed_order};
use super::rounds::{ROUNDS, Round};
use super::rows::{Restored, Rows};
use super::search::Found;
use crate::Error;
use crate::bases::reverse_complement;
use crate::format::{Beam, Decoded, Inner, Rates};
use crate::progress::Progress;
use crate::store::Store;

/// At these odds a strand takes its reads out of the search.
const CLAIM_ODDS: f64 = 1024.0;
/// The furthest that a read is from its strand, in percent.
const CLAIM_DISTANCE: usize = 38;
/// The bases of aligned reads from which the error rates are estimated.
const RATE_SAMPLE: usize = 100_000;

#[derive(Clone, Copy, Default)]
struct Marks {
    /// It was in a cluster of this sweep.
    tried: bool,
    /// It was counted for a strand.
    matched: bool,
    /// It belongs to a strand that is sure.
    claimed: bool,
}

/// Reads, and what has become of each.
pub struct Field {
    pub store: Store,
    marks: Vec<Marks>,
}

impl Field {
    pub fn new() -> Self {
        Self { store: Store::default(), marks: Vec::new() }
    }

    /// Drops the claimed reads, and all but the latest `most` others, and adds `reads`.
    pub fn refill(&mut self, reads: Store, most: usize) {
        let ids = self.unclaimed();
        let ids = &ids[ids.len().saturating_sub(most)..];
        self.marks = ids.iter().map(|&id| self.marks[id as usize]).collect();
        if ids.is_empty() {
            self.store = reads;
        } else {
            self.store =
                Store::build(ids.len(), |at, out| out.push(&self.store.get(ids[at] as usize)));
            self.store.append(&reads);
        }
        self.marks.resize(self.store.len(), Marks::default());
    }

    pub fn unclaimed(&self) -> Vec<u32> {
        (0..).zip(&self.marks).filter(|(_, marks)| !marks.claimed).map(|(id, _)| id).collect()
    }
}

/// Which clusters a sweep decodes.
#[derive(Clone, Copy, PartialEq)]
enum Sweep {
    /// Those of round 0 with several reads, which are cheap and sure.
    Company,
    /// The reads that round 0 found alone.
    Singles,
    /// All of a later round.
    Later(usize),
}

/// What a sweep has done so far.
#[derive(Default)]
struct Tally {
    centres: usize,
    clusters: usize,
    decoded: usize,
    gained: usize,
    /// The clusters since the last new row.
    barren: usize,
}

/// All that is known of one pool.
pub struct Harvest<'a> {
    inner: Inner,
    first_round: usize,
    /// The rates that the decoder assumes.
    rates: Rates,
    /// The deletions, insertions and substitutions in `aligned` bases.
    edits: [usize; 3],
    aligned: usize,
    pub rows: Rows,
    pub reads_used: u64,
    pub restored: Option<Restored>,
    /// [`Rows::changes`] when the outer code was last tried.
    tried_at: usize,
    workers: &'a Workers,
    progress: Progress<'a>,
}

impl<'a> Harvest<'a> {
    pub fn new(pool: Found, workers: &'a Workers, progress: Progress<'a>) -> Self {
        Self {
            rows: Rows::new(pool.inner.shape),
            inner: pool.inner,
            first_round: pool.round,
            rates: pool.rates,
            edits: [0; 3],
            aligned: 0,
            reads_used: 0,
            restored: None,
            tried_at: 0,
            workers,
            progress,
        }
    }

    pub fn measured_rates(&self) -> Rates {
        self.edits.map(|count| count as f64 / self.aligned.max(1) as f64)
    }

    /// Whether more work is pointless.
    pub fn is_over(&self) -> bool {
        self.restored.is_some() || self.rows.later_version().is_some()
    }

    /// Whether the reads are too noisy for round 0.
    pub fn needs_later_rounds(&self) -> bool {
        self.first_round > 0
    }

    /// The strands of the pool, as far as is known.
    pub fn strands(&self) -> usize {
        self.rows.census(self.rows.layout()).0
    }

    /// Decodes a sample of the clusters, whose indices show how large the pool is.
    pub fn survey(&mut self, field: &mut Field, index: &Index) -> Result<(), Error> {
        let ids = field.unclaimed();
        let sample = ids.iter().copied().step_by(ids.len() / 4096 + 1).collect();
        self.sweep(field, index, sample, Sweep::Company, false).map(drop)
    }

    /// Runs round 0, whose index is `index`. Single reads are slow, so up to `may_wait` of them are
    /// left to find company in later input.
    pub fn first_round(
        &mut self,
        field: &mut Field,
        index: Index,
        may_wait: usize,
    ) -> Result<(), Error> {
        if self.needs_later_rounds() {
            return Ok(());
        }
        let singles = self.sweep(field, &index, field.unclaimed(), Sweep::Company, false)?;
        if singles.len() > may_wait {
            self.sweep(field, &index, singles, Sweep::Singles, false)?;
        }
        Ok(())
    }

    /// Runs the later rounds up to `last`. Unless `thorough`, each gives up if it is far from
    /// finding what is lacking.
    pub fn later_rounds(
        &mut self,
        field: &mut Field,
        last: usize,
        thorough: bool,
    ) -> Result<(), Error> {
        let mut round = self.first_round.max(1);
        while round <= last && !self.is_over() && !self.rows.is_shared() {
            let (ids, lacking, before) = (field.unclaimed(), self.rows.lacking(), self.rows.len());
            if ids.len() < lacking && !thorough {
                break;
            }
            let index = Index::new(&field.store, &ids, &ROUNDS[round], self.progress)?;
            self.sweep(field, &index, ids, Sweep::Later(round), thorough)?;
            // With fewer reads left, the same round finds purer clusters.
            let is_fertile = round == 2 && 4 * (self.rows.len() - before) > lacking;
            round += usize::from(!is_fertile);
        }
        Ok(())
    }

    /// Takes the `centres` in waves, so that the result does not depend on the threads. Returns
    /// those that it left for [`Sweep::Singles`].
    fn sweep(
        &mut self,
        field: &mut Field,
        index: &Index,
        centres: Vec<u32>,
        sweep: Sweep,
        thorough: bool,
    ) -> Result<Vec<u32>, Error> {
        let mut round = ROUNDS[if let Sweep::Later(number) = sweep { number } else { 0 }];
        // Where errors are few, a distant read is a foreign one.
        round.distance =
            round.distance.min((22 + (200.0 * self.rates.iter().sum::<f64>()) as usize).max(30));
        field.marks.iter_mut().for_each(|marks| marks.tried = false);
        let (centres, lacking) = (in_hashed_order(centres), self.rows.lacking());
        let (mut rest, mut singles, mut tally) =
            (centres.iter().map(|&id| id as usize), Vec::new(), Tally::default());
        let len = self.inner.shape.strand_len;
        while rest.len() > 0 && !self.is_over() {
            self.progress.report("decoding", tally.centres, centres.len())?;
            let is_fresh = |&id: &usize| {
                let Marks { tried, claimed, .. } = field.marks[id];
                !tried && !claimed && (2 * len / 3..=4 * len / 3).contains(&field.store.len_of(id))
            };
            let wave_len = (tally.clusters / 16).clamp(16, if round.sparse { 1024 } else { 128 });
            let wave: Vec<usize> = rest.by_ref().filter(is_fresh).take(wave_len).collect();
            tally.centres = centres.len() - rest.len();

            let mut clusters = self.gather(field, index, &round, &wave);
            if sweep == Sweep::Company {
                singles.extend(
                    clusters.extract_if(.., |(_, near)| near.is_empty()).map(|(id, _)| id as u32),
                );
            }
            self.reap(field, index, &round, &clusters, &mut tally);

            // While rows come cheaply the sweep goes on, so that the margin says something.
            let is_cheap = match sweep {
                Sweep::Company => tally.barren < 256,
                Sweep::Singles => tally.barren < 256 && 2 * tally.decoded > tally.clusters,
                Sweep::Later(_) => false,
            };
            if !is_cheap && self.rows.changes > self.tried_at + self.rows.len() / 256 {
                self.try_outer_code();
            }
            // The rows that the rest of the sweep would give at this pace, and four times that.
            let hope = 4 * (tally.gained + 2) * centres.len() / tally.centres.max(1);
            let is_futile = match sweep {
                Sweep::Company => false,
                Sweep::Singles => tally.clusters >= 256 && 50 * tally.decoded < tally.clusters,
                Sweep::Later(_) => tally.clusters >= 32 && hope < lacking && !thorough,
            };
            if is_futile {
                break;
            }
        }
        if self.restored.is_none() && self.rows.changes > self.tried_at {
            self.try_outer_code();
        }
        Ok(singles)
    }

    fn try_outer_code(&mut self) {
        self.tried_at = self.rows.changes;
        self.restored = self.rows.restore();
    }

    /// The neighbours of each read in `wave` that is not itself a neighbour of an earlier one.
    fn gather(
        &self,
        field: &mut Field,
        index: &Index,
        round: &Round,
        wave: &[usize],
    ) -> Vec<(usize, Vec<Neighbour>)> {
        let Field { store, marks } = field;
        let near = |&centre: &usize| {
            let is_open = |id: usize| id != centre && !marks[id].claimed;
            self.workers.with(|own| {
                (centre, index.near(store, &store.get(centre), round, is_open, &mut own.counters))
            })
        };
        let mut clusters: Vec<_> = wave.par_iter().map(near).collect();
        clusters.retain(|(centre, near)| {
            let is_new = !std::mem::replace(&mut marks[*centre].tried, true);
            let members = if round.sparse { near.len() } else { round.cluster_len - 1 };
            near.iter().take(members).for_each(|read| marks[read.id].tried |= is_new);
            is_new
        });
        clusters
    }

    /// Decodes `clusters`, files their rows, and claims the reads of the sure ones.
    fn reap(
        &mut self,
        field: &mut Field,
        index: &Index,
        round: &Round,
        clusters: &[(usize, Vec<Neighbour>)],
        tally: &mut Tally,
    ) {
        let Field { store, marks } = field;
        let claiming =
            Round { distance: CLAIM_DISTANCE, candidates: round.candidates.max(256), ..*round };
        let decode = |(centre, near): &(usize, Vec<Neighbour>)| {
            let cluster = Cluster::new(store, *centre, near, round.cluster_len);
            self.workers.with(|own| {
                let found = cluster.decode(
                    &mut own.beam,
                    &self.inner,
                    self.rates,
                    round.width,
                    Beam::ROW_ODDS,
                )?;
                let reads = index.near(
                    store,
                    &found.word,
                    &claiming,
                    |id| !marks[id].claimed,
                    &mut own.counters,
                );
                Some((*centre, found, reads))
            })
        };
        let results: Vec<_> = clusters.par_iter().with_max_len(4).filter_map(decode).collect();
        let before = self.rows.len();
        (tally.clusters, tally.decoded) =
            (tally.clusters + clusters.len(), tally.decoded + results.len());
        for (centre, Decoded { message, word, odds }, reads) in results {
            // The densest codes never reach high odds, but then an exact read is as good.
            let is_sure = odds >= CLAIM_ODDS || reads.iter().any(|read| read.edits == 0);
            let mut matched = Vec::new();
            for read in &reads {
                marks[read.id].claimed |= is_sure;
                marks[read.id].tried = true;
                if !std::mem::replace(&mut marks[read.id].matched, true) {
                    matched.push(read);
                }
            }
            marks[centre].claimed |= is_sure;
            self.reads_used += matched.len() as u64;
            let known = self.rows.len();
            self.rows.add(&message, odds, matched.len());
            // Of very many reads only the cleanest are found, and the dirtiest are left for later
            // clusters. But the first centre was drawn at random.
            if self.rows.len() == known || self.aligned >= RATE_SAMPLE {
                continue;
            }
            if 2 * reads.len() > claiming.candidates {
                let read = store.get(centre);
                self.count_edits(&word, &[reverse_complement(&read), read]);
            } else {
                matched.iter().for_each(|read| self.count_edits(&word, &[read.bases(store)]));
            }
        }
        let gained = self.rows.len() - before;
        tally.gained += gained;
        tally.barren = if gained == 0 { tally.barren + clusters.len() } else { 0 };
        if self.aligned >= RATE_SAMPLE / 20 {
            self.rates = self.measured_rates().map(|rate| rate.clamp(0.002, 0.25));
        }
    }

    /// Counts the edits of whichever of `guesses` is nearest to `word`.
    fn count_edits(&mut self, word: &[u8], guesses: &[Vec<u8>]) {
        let count = |read: &Vec<u8>| {
            let edits = edits_between(word, read);
            [edits.deletions(), edits.insertions(), edits.substitutions()]
        };
        let nearest = guesses.iter().map(count).min_by_key(|counts| counts.iter().sum::<usize>());
        let counts = nearest.unwrap_or_default();
        self.edits.iter_mut().zip(counts).for_each(|(sum, count)| *sum += count);
        self.aligned += word.len();
    }
}
