//! One sweep over the reads, which turns clusters into rows.

use codes_core::progress::Cancelled;
use rayon::prelude::*;

use super::Scratch;
use super::index::{self, Index, Neighbour, in_hashed_order};
use crate::bases::reverse_complement;
use crate::decode::backlog::Backlog;
use crate::decode::cluster::PerThread;
use crate::decode::policy::{self, Tally};
use crate::decode::rows::{Attempt, Edits};
use crate::decode::tuning::rounds::*;
use crate::decode::work::Work;
use crate::format::Beam;

/// What became of the clusters with each number of neighbours.
type BySize = [Tally; Beam::FIRST_READS];

fn size(near: &[Neighbour]) -> usize {
    near.len().min(Beam::FIRST_READS - 1)
}

pub struct Sweep<'a> {
    pub backlog: &'a mut Backlog,
    pub index: &'a Index,
    /// The codes and orientations to try.
    pub starts: Vec<(u8, bool)>,
    pub workers: &'a PerThread<Scratch>,
}

impl Sweep<'_> {
    /// Takes the `centres` in waves, so that the result does not depend on the threads, and returns
    /// the rows that it gained. It gives up if it is far from finding those that are `lacking`.
    pub fn run(
        mut self,
        work: &mut Work<'_>,
        mut round: Round,
        centres: Vec<u32>,
        lacking: Option<usize>,
    ) -> Result<usize, Cancelled> {
        let rates =
            self.starts.iter().map(|&(number, _)| work.codes[usize::from(number)].error_rate());
        let distance = DISTANCE_SLACK + (200.0 * rates.fold(0.0, f64::max)) as usize;
        round.distance = round.distance.min(distance.max(ROUNDS[0].distance));
        self.backlog.marks.iter_mut().for_each(|marks| marks.tried = false);
        let (centres, mut tally) = (in_hashed_order(centres), Tally::default());
        let mut by_size = BySize::default();
        let mut rest = centres.iter().map(|&id| id as usize);
        while rest.len() > 0 {
            work.progress.report("decoding", centres.len() - rest.len(), centres.len())?;
            let is_fresh = |&id: &usize| {
                let (marks, len) = (self.backlog.marks[id], self.backlog.store.len_of(id));
                let suits = |&(number, _): &(u8, bool)| work.codes[usize::from(number)].suits(len);
                !marks.tried && !marks.claimed && self.starts.iter().any(suits)
            };
            let wave_len = (tally.tried / WAVE_SHARE).clamp(LEAST_WAVE, round.wave_len);
            let wave: Vec<usize> = rest.by_ref().filter(is_fresh).take(wave_len).collect();
            let mut clusters = self.gather(&round, &wave);
            tally.tried += clusters.len();
            // A read that is alone has had a beam of this width in the fast path, unless it was claimed
            // there. Clusters of a size that hardly decodes wait for the next round to add to them.
            let marks = &self.backlog.marks;
            clusters.retain(|(centre, near)| {
                let is_new = !near.is_empty() || marks[*centre].matched;
                !round.sparse
                    || is_new && !policy::is_fruitless(by_size[size(near)], LEAST_DECODED_IN)
            });
            tally.gained += self.decode(work, &round, &clusters, &mut by_size);
            let done = [centres.len() - rest.len(), centres.len()];
            let needs = work.restore(Attempt::Interim)?;
            if needs.is_met
                || needs.lacking.is_none()
                || lacking.is_some_and(|it| policy::is_hopeless(tally, done, it))
            {
                break;
            }
        }
        work.restore(Attempt::Last)?;
        Ok(tally.gained)
    }

    /// The neighbours of each read in `wave` that is not itself a neighbour of an earlier one.
    fn gather(&mut self, round: &Round, wave: &[usize]) -> Vec<(usize, Vec<Neighbour>)> {
        let Backlog { store, marks } = self.backlog;
        let near = |&centre: &usize| {
            let is_open = |id: usize| id != centre && !marks[id].claimed;
            self.workers.with(|own| {
                (
                    centre,
                    self.index.near(store, &store.get(centre), round, is_open, &mut own.counters),
                )
            })
        };
        let mut clusters: Vec<_> = wave.par_iter().map(near).collect();
        clusters.retain(|(centre, near)| {
            let is_new = !std::mem::replace(&mut marks[*centre].tried, true);
            let members = if round.sparse { near.len() } else { round.cluster_len - 1 };
            let copies = near.iter().filter(|read| read.distance <= COPY_DISTANCE);
            near.iter().take(members).chain(copies).for_each(|read| marks[read.id].tried |= is_new);
            is_new
        });
        clusters
    }

    /// Decodes `clusters`, files their rows, claims the reads of the sure ones, and counts the new rows.
    fn decode(
        &mut self,
        work: &mut Work<'_>,
        round: &Round,
        clusters: &[(usize, Vec<Neighbour>)],
        by_size: &mut BySize,
    ) -> usize {
        let Backlog { store, marks } = self.backlog;
        let claiming = Round {
            distance: CLAIM_DISTANCE,
            candidates: round.candidates.max(CLAIM_CANDIDATES),
            ..*round
        };
        let decode = |(centre, near): &(usize, Vec<Neighbour>)| {
            let cluster = index::cluster(store, *centre, near, round.cluster_len);
            self.workers.with(|own| {
                let ((number, _), found) =
                    cluster.decode(&mut own.beam, work.codes, &self.starts, 0..=round.width)?;
                let reads = self.index.near(
                    store,
                    &found.word,
                    &claiming,
                    |id| !marks[id].claimed,
                    &mut own.counters,
                );
                Some((*centre, size(near), number, found, reads))
            })
        };
        let results: Vec<_> = clusters.par_iter().with_max_len(4).filter_map(decode).collect();
        let mut gained = 0;
        clusters.iter().for_each(|(_, near)| by_size[size(near)].tried += 1);
        for (centre, size, number, found, reads) in results {
            by_size[size].decoded += 1;
            let is_unmatched =
                |read: &&Neighbour| !std::mem::replace(&mut marks[read.id].matched, true);
            let matched: Vec<&Neighbour> = reads.iter().filter(is_unmatched).collect();
            let (owner, is_new) = work.file(number, &found, matched.len());
            gained += usize::from(is_new);
            work.locate_errors(number, &found.word, matched.iter().map(|read| read.bases(store)));
            let has_odds = found.independent_odds >= CLAIM_ODDS && found.odds >= LEAST_CLAIM_ODDS;
            // The densest codes never reach high odds, but then an exact read is as good.
            let is_sure = has_odds || reads.iter().any(|read| read.edits == 0);
            for id in reads.iter().map(|read| read.id).chain([centre]) {
                marks[id].tried = true;
                if is_sure {
                    marks[id].claim(owner);
                }
            }
            if is_new && work.wants_edits(number) {
                let edits = |read: Vec<u8>| Edits::between(&found.word, &read);
                // Of very many reads only the cleanest are found, and the dirtiest are left for later
                // clusters. But the first centre was drawn at random.
                let edits = if 2 * reads.len() > claiming.candidates {
                    let read = store.get(centre);
                    [reverse_complement(&read), read]
                        .map(edits)
                        .into_iter()
                        .min_by_key(Edits::count)
                } else {
                    matched.iter().map(|read| edits(read.bases(store))).reduce(Edits::plus)
                };
                work.count_edits(number, edits.unwrap_or_default());
            }
        }
        work.learn();
        gained
    }
}
