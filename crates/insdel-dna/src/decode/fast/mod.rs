//! The fast path: clusters by keys, a walk along their vote, and a narrow beam for what that leaves.

mod forest;
mod keys;
mod lattice;
mod link;
mod scan;
mod vote;
mod walk;

use std::cmp::Reverse;
use std::ops::{RangeFrom, RangeInclusive};

use codes_core::progress::Cancelled;
use codes_math::{Pattern, SplitMix64};
use rayon::prelude::*;

pub use self::forest::{Forest, Side};
pub use self::keys::{Keying, NO_KEY, usual_len};
pub use self::link::Linker;
pub use self::scan::{Family, Scanner, Word, families};
pub use self::walk::Walk;
use self::walk::{Hint, Start, Walks};
use super::advice::Stuck;
use super::backlog::{Backlog, NO_OWNER, Owner};
use super::cluster::{Cluster, PerThread};
use super::codes::Code;
use super::policy::{self, Tally};
use super::rows::{Attempt, Edits};
use super::tuning::{causes, clusters::*, scan as scanning, search::MAX_CODES};
use super::work::Work;
use crate::bases::reverse_complement;
use crate::format::{Beam, Decoded};
use crate::reads::{Normaliser, trim_again};
use crate::store::Store;

/// The clusters of one task. Their reads are fetched together.
const TASK: usize = 8;

/// A cluster that is not explained yet.
#[derive(Clone, Copy)]
struct Open {
    /// Its place among the members.
    start: u32,
    len: u32,
    hint: Hint,
    /// The codes that were known when it last had a beam, and that beam's width.
    effort: (u8, u8),
    /// What it decoded to, if that is no real block so far.
    owner: Option<Owner>,
}

/// The clusters of a backlog.
pub struct Clusters {
    /// Each oriented like the first of its cluster.
    members: Vec<Side>,
    /// The largest first, and otherwise in an order that does not depend on the input's.
    open: Vec<Open>,
    /// Those whose reads are yet to be claimed.
    explained: Vec<Open>,
    count: usize,
    beams_run: usize,
    scanner: Scanner,
    scratch: PerThread<(Walks, Beam)>,
}

type Found = Option<(Start, Decoded)>;

fn bases(store: &Store, side: Side) -> Vec<u8> {
    let read = store.get(side as usize / 2);
    if side & 1 == 1 { reverse_complement(&read) } else { read }
}

impl Clusters {
    /// Those of a flat `forest`, of which it keeps the largest `most`.
    pub fn new(forest: &Forest, most: usize) -> Self {
        let (labels, mut open) = (forest.labels(), Vec::new());
        let (mut next, mut members, mut start) =
            (vec![0u32; labels.len()], vec![0; labels.len()], 0);
        labels.iter().for_each(|label| next[*label as usize / 2] += 1);
        for cell in next.iter_mut().filter(|cell| **cell > 0) {
            let len = std::mem::replace(cell, start);
            open.push(Open { start, len, hint: Hint::default(), effort: (0, 0), owner: None });
            start += len;
        }
        for (label, id) in labels.iter().zip(0..) {
            let next = &mut next[*label as usize / 2];
            members[*next as usize] = 2 * id + (label & 1);
            *next += 1;
        }
        // Neighbours stay together in short runs, which spares the cache and keeps a sample fair.
        let rank = |it: &Open| {
            (
                Reverse(it.len.min(Beam::FIRST_READS as u32)),
                SplitMix64::mix(u64::from(it.start >> 6)),
                it.start,
            )
        };
        open.par_sort_by_cached_key(rank);
        open.truncate(most);
        Self {
            members,
            count: open.len(),
            open,
            explained: Vec::new(),
            beams_run: 0,
            scanner: Scanner::default(),
            scratch: PerThread::new(),
        }
    }

    fn members(&self, cluster: &Open) -> &[Side] {
        &self.members[cluster.start as usize..][..cluster.len as usize]
    }

    /// The reads that are not explained, and those of them that lie in large clusters.
    pub fn unexplained(&self) -> [usize; 2] {
        [1, LARGE as u32].map(|least| {
            self.open.iter().filter(|it| it.len >= least).map(|it| it.len as usize).sum()
        })
    }

    /// Whether so many large ones are left that they point to another pool.
    pub fn has_large(&self) -> bool {
        self.open.get(LEAST_LEFT).is_some_and(|it| it.len as usize >= LARGE)
    }

    /// The open clusters of several reads.
    pub fn large(&self, store: &Store) -> Vec<Stuck> {
        let stuck = |cluster: &Open| {
            let [first, second, ..] = *self.members(cluster) else { return None };
            let edits = Edits::between(&bases(store, first), &bases(store, second));
            let is_clean = edits.count() <= edits.bases / causes::DIFFERENT_IN as u64;
            Some(Stuck { first: first as usize / 2, reads: cluster.len as usize, is_clean })
        };
        self.open
            .par_iter()
            .filter(|it| it.len as usize >= causes::AGREEING_READS)
            .filter_map(stuck)
            .collect()
    }

    /// The share of the clusters that is not explained.
    pub fn open_share(&self) -> f32 {
        self.open.len() as f32 / self.count.max(1) as f32
    }

    /// Adds a code that the open clusters are in, and says whether there was one. With `is_late`, the
    /// large ones of the known codes are gone, and it looks further.
    pub fn find_code(
        &mut self,
        store: &Store,
        work: &mut Work<'_>,
        is_late: bool,
    ) -> Result<bool, Cancelled> {
        let (clusters, patience) = match work.codes.is_empty() {
            true if is_late => return Ok(false),
            true => scanning::FIRST,
            false if is_late && work.needs().is_searching => scanning::THOROUGH,
            false if is_late && self.has_large() => scanning::FIRST,
            false => scanning::FURTHER,
        };
        let consensus = |cluster: &Open| {
            self.scratch.with(|(walks, _)| {
                let ballot = &mut walks.lattices[0].ballot;
                codes_cpu::dispatch!(Avx512, Avx2; |_| {
                    ballot.fill(store, self.members(cluster), false);
                    Word::new(ballot.consensus())
                })
            })
        };
        let mut normaliser = Normaliser::new(Normaliser::FOR_PROBES);
        let is_new = |it: &&Open| normaliser.admits(&bases(store, self.members[it.start as usize]));
        let offered = self.open.iter().take(clusters.max(Normaliser::MAX_OFFERED));
        // So many words would fill the normaliser, and leave no pool out anyway.
        let clusters: Vec<&Open> = match clusters < Normaliser::MAX_OFFERED {
            true => offered.filter(is_new).take(clusters).collect(),
            false => offered.collect(),
        };
        let words: Vec<Word> = clusters.into_par_iter().map(consensus).collect();
        let known = work.shapes();
        let found = self.scanner.find(&words, &known, patience, work.progress)?;
        let found = found.filter(|_| known.len() < MAX_CODES);
        Ok(found
            .map(|inner| work.add_code(Code::new(inner, [scanning::ASSUMED_RATE; 3], 0)))
            .is_some())
    }

    /// Walks every open cluster through the codes with these `numbers`.
    pub fn walk(
        &mut self,
        store: &Store,
        work: &mut Work<'_>,
        numbers: RangeFrom<usize>,
        kind: Walk,
    ) -> Result<(), Cancelled> {
        let (numbers, mut done) = (numbers.start..work.codes.len(), 0);
        while done < self.open.len() && !numbers.is_empty() {
            work.progress.report("decoding", done, self.open.len())?;
            let wave = Vec::from_iter(
                done..self
                    .open
                    .len()
                    .min(done + policy::wave_len(done, self.count, WALK_WAVE_FACTOR)),
            );
            done += wave.len();
            let voters = numbers
                .clone()
                .map(|number| policy::voters(work.codes[number].error_rate()))
                .max()
                .unwrap_or(1);
            self.decode(store, work, &wave, Some(voters), |(walks, _), cluster, codes, hint| {
                (kind != Walk::OneEdit || cluster.1.len() == 1)
                    .then(|| walks.decode(cluster, (codes, numbers.clone()), kind, hint))?
            });
        }
        self.set_aside_explained(work);
        Ok(())
    }

    /// Runs a beam of this `width` on the open clusters with so many `reads`, while over one in `one_in`
    /// decodes. Large ones all get it, since what they leave points to other codes. Others only while
    /// rows are needed.
    pub fn beam(
        &mut self,
        store: &Store,
        work: &mut Work<'_>,
        (reads, width): (RangeInclusive<usize>, usize),
        one_in: usize,
    ) -> Result<(), Cancelled> {
        let (is_large, effort, mut tally) =
            (*reads.start() >= LARGE, (work.codes.len() as u8, width as u8), Tally::default());
        let is_due = |&place: &usize| {
            reads.contains(&(self.open[place].len as usize)) && self.open[place].effort < effort
        };
        let due = Vec::from_iter((0..self.open.len()).filter(is_due));
        while tally.tried < due.len() && !policy::is_fruitless(tally, one_in) {
            work.progress.report("decoding", tally.tried, due.len())?;
            let mut starts =
                Vec::from_iter((0..effort.0).flat_map(|number| [(number, false), (number, true)]));
            if !is_large && (self.count > SMALL_POOL || self.beams_run >= FOR_THE_MARGIN) {
                let (needs, left) =
                    (work.restore(Attempt::Interim)?, self.open.len() - tally.decoded);
                if !needs
                    .lacking
                    .is_some_and(|lacking| policy::could_finish(left, lacking, work.input))
                {
                    break;
                }
                starts = work.starts(&needs);
            }
            starts.retain(|&(number, _)| work.codes[usize::from(number)].first_round == 0);
            let wave = &due[tally.tried
                ..due.len().min(tally.tried + policy::wave_len(tally.tried, self.count, 1))];
            wave.iter().for_each(|&place| self.open[place].effort = effort);
            tally.tried += wave.len();
            self.beams_run += if is_large { 0 } else { wave.len() };
            tally.decoded +=
                self.decode(store, work, wave, None, |(_, beam), (store, members), codes, hint| {
                    let mut starts = starts.clone();
                    starts.retain(|&(number, reversed)| match hint.is_clear() {
                        true => (number, reversed) == hint.best,
                        false => is_large || !codes[usize::from(number)].is_seldom(reversed, 0),
                    });
                    starts.sort_by_key(|&start| start != hint.best);
                    let reads = members.iter().map(|&side| bases(store, side));
                    Cluster::new(reads, Beam::FIRST_READS).decode(
                        beam,
                        codes,
                        &starts,
                        width..=width,
                    )
                });
        }
        self.set_aside_explained(work);
        Ok(())
    }

    /// Decodes a `wave` of the open clusters, files their rows, and counts them. A walk takes so
    /// many `voters`, and a beam all members.
    fn decode(
        &mut self,
        store: &Store,
        work: &mut Work<'_>,
        wave: &[usize],
        voters: Option<usize>,
        decode: impl Fn(&mut (Walks, Beam), (&Store, &[Side]), &[Code], &mut Hint) -> Found + Sync,
    ) -> usize {
        let wants_edits =
            Vec::from_iter((0..work.codes.len() as u8).map(|it| work.wants_edits(it)));
        let task = |places: &[usize]| {
            let clusters = places.iter().map(|&place| &self.open[place]);
            let taken = |cluster: &Open| {
                &self.members(cluster)
                    [..voters.unwrap_or(SCANNED_MEMBERS).min(cluster.len as usize)]
            };
            let first = |cluster| taken(cluster).iter().take(Beam::FIRST_READS);
            let reads =
                clusters.clone().flat_map(first).map(|side| store.packed(*side as usize / 2));
            std::hint::black_box(reads.fold(0, |all, read| all ^ read.touch()));
            let attempt = |scratch: &mut _, cluster| {
                let (members, mut hint) = (taken(cluster), cluster.hint);
                let found = decode(scratch, (store, members), work.codes, &mut hint).map(
                    |((number, reversed), mut found)| {
                        // A walk takes a single read only if it has no errors.
                        let is_counted = wants_edits[usize::from(number)]
                            && (voters.is_none() || members.len() > 1);
                        let edits = |side: &Side| {
                            Edits::between(&found.word, &bases(store, side ^ Side::from(reversed)))
                        };
                        let edits = first(cluster).filter(|_| is_counted).map(edits);
                        let edits = edits.fold(Edits::default(), Edits::plus);
                        // Freeing it here is cheaper than on the thread that files it.
                        if !work.wanted.qc {
                            found.word = Vec::new();
                        }
                        ((number, reversed), found, edits)
                    },
                );
                (hint, found)
            };
            self.scratch
                .with(|scratch| Vec::from_iter(clusters.map(|cluster| attempt(scratch, cluster))))
        };
        let results: Vec<_> = wave.par_chunks(TASK).map(task).collect();
        let mut decoded = 0;
        for (&place, (hint, found)) in wave.iter().zip(results.into_iter().flatten()) {
            let cluster = &mut self.open[place];
            cluster.hint = hint;
            let Some(((number, reversed), found, edits)) = found else { continue };
            let code = &mut work.codes[usize::from(number)];
            found.root.into_iter().for_each(|root| code.count(reversed, root));
            if code.is_beyond_layout(&found.message) {
                continue;
            }
            cluster.owner = Some(work.file(number, &found, cluster.len as usize).0);
            work.count_edits(number, edits);
            let members = &self.members[cluster.start as usize..][..cluster.len as usize];
            if work.wanted.qc {
                work.locate_errors(
                    number,
                    &found.word,
                    members.iter().map(|&side| bases(store, side)),
                );
            }
            decoded += 1;
        }
        work.learn();
        decoded
    }

    /// Sets aside the clusters that decoded to a real block.
    fn set_aside_explained(&mut self, work: &Work<'_>) {
        let is_explained =
            |cluster: &mut Open| cluster.owner.is_some_and(|owner| work.is_real(owner));
        self.explained.extend(self.open.extract_if(.., is_explained));
    }

    /// Takes their reads out of the search.
    pub fn claim(&mut self, backlog: &mut Backlog) {
        for cluster in std::mem::take(&mut self.explained) {
            let (members, owner) = (self.members(&cluster), cluster.owner.unwrap_or_default());
            members.iter().for_each(|side| backlog.marks[*side as usize / 2].claim(owner));
        }
    }

    /// Whether `cluster` holds several strands, of which only the ends agree.
    fn is_mixed(&self, store: &Store, cluster: &Open) -> bool {
        let (len, least) = UNRELATED_STRETCH;
        let is_apart = |&(&a, &b): &(&Side, &Side)| {
            let [a, b] = [a, b].map(|side| bases(store, side));
            let edits = |stretch| Pattern::new(stretch).find(b.iter().copied()).0;
            a.windows(len).step_by(len / 4).any(|stretch| edits(stretch) >= least)
        };
        let members = self.members(cluster);
        let pairs = members.iter().zip(&members[members.len() / 2..]).take(LEAST_TRIMMED / 2);
        2 * pairs.clone().filter(is_apart).count() > pairs.len()
    }

    /// Learns primers from each very large mixed cluster on its own, and `with_rest` from all others together.
    /// Returns trimmed copies of the reads that had some, and takes those out of the search.
    pub fn trim_again(&mut self, backlog: &mut Backlog, with_rest: bool) -> Store {
        let is_large =
            |it: &&Open| it.len as usize >= LEAST_TRIMMED && self.is_mixed(&backlog.store, it);
        let (large, rest): (Vec<Open>, Vec<Open>) = self.open.iter().partition(is_large);
        let groups = large.chunks(1).chain(with_rest.then_some(&rest[..]));
        let ids = |group: &[Open]| {
            Vec::from_iter(group.iter().flat_map(|it| self.members(it)).map(|side| side / 2))
        };
        let groups = Vec::from_iter(groups.map(ids).filter(|ids| ids.len() >= LEAST_TRIMMED));
        let copies: Vec<_> = groups
            .par_iter()
            .filter_map(|ids| Some((ids, trim_again(backlog.store.subset(ids))?)))
            .collect();
        let mut trimmed = Store::default();
        for (ids, reads) in copies {
            ids.iter().for_each(|&id| backlog.marks[id as usize].claim(NO_OWNER));
            trimmed.append(&reads);
        }
        self.drop_claimed(backlog);
        trimmed
    }

    /// Forgets the clusters that another stage has explained.
    pub fn drop_claimed(&mut self, backlog: &Backlog) {
        self.open.retain(|it| !backlog.marks[self.members[it.start as usize] as usize / 2].claimed);
    }
}
