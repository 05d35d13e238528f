//! A sample of clusters, on which codes are tried.

use std::collections::HashSet;

use rayon::prelude::*;

use super::Scratch;
use super::index::{self, Index, in_hashed_order};
use crate::bases::median;
use crate::decode::cluster::{Cluster, PerThread};
use crate::decode::tuning::{errors::NOISY, rounds::ROUNDS, search::*};
use crate::format::Rates;
use crate::reads::Normaliser;
use crate::store::Store;

pub struct Probe {
    pub cluster: Cluster,
    /// The median length of its reads.
    pub len: usize,
}

/// The probes of one round, the most promising first.
pub struct Probes {
    pub round: usize,
    pub list: Vec<Probe>,
    /// The errors for each base, as the distances within the clusters suggest.
    pub error_rate: f64,
    /// Whether many reads have close neighbours.
    pub is_clear: bool,
    /// The longest run that the reads seem to allow, or 0 for any.
    pub max_run: usize,
}

impl Probes {
    /// Clusters some of the reads `ids`, which `index` holds.
    pub fn new(
        store: &Store,
        ids: &[u32],
        index: &Index,
        number: usize,
        workers: &PerThread<Scratch>,
    ) -> Self {
        let round = &ROUNDS[number];
        let offered = ids.iter().copied().step_by(ids.len() / Normaliser::MAX_OFFERED + 1);
        let mut normaliser = Normaliser::new(Normaliser::FOR_PROBES);
        let is_new = |&id: &u32| normaliser.admits(&store.get(id as usize));
        let centres = in_hashed_order(offered.collect()).into_iter().filter(is_new);
        let centres = Vec::from_iter(centres.take(PROBES[number.min(1)]));
        let near = |&centre: &u32| {
            let (centre, read) = (centre as usize, store.get(centre as usize));
            workers.with(|own| {
                (centre, index.near(store, &read, round, |id| id != centre, &mut own.counters))
            })
        };
        let (mut list, mut taken) = (Vec::<(usize, Probe)>::new(), HashSet::<usize>::new());
        let (mut distances, mut accompanied) = (Vec::new(), 0);
        for (centre, near) in centres.par_iter().map(near).collect::<Vec<_>>() {
            accompanied += usize::from(!near.is_empty());
            if taken.contains(&centre) {
                continue;
            }
            taken.extend(near.iter().map(|read| read.id));
            let cluster = index::cluster(store, centre, &near, round.cluster_len);
            let members = &near[..near.len().min(round.cluster_len)];
            distances.extend(members.iter().map(|read| read.distance));
            let promise = match number {
                0 => cluster.reads().len(),
                _ => members.iter().map(|read| RANDOM_DISTANCE - read.distance).sum(),
            };
            let len = median(cluster.reads().iter().map(Vec::len)).unwrap_or(0);
            list.push((promise, Probe { cluster, len }));
        }
        list.sort_by_key(|(promise, _)| std::cmp::Reverse(*promise));
        let list: Vec<Probe> = list.into_iter().map(|(_, probe)| probe).collect();
        let error_rate = median(distances)
            .map_or(LONE_RATE, |percent| (RATE_A_PERCENT * percent as f64).max(LEAST_RATE));
        Self {
            round: number,
            error_rate,
            is_clear: ACCOMPANIED_IN * accompanied >= centres.len() && error_rate <= NOISY,
            max_run: likely_max_run(list.iter().map(|probe| probe.cluster.reads()[0].as_slice())),
            list,
        }
    }

    /// The first read of each, taken to have this `error_rate`.
    pub fn first_reads(&self, error_rate: f64) -> Self {
        let first = |probe: &Probe| Probe {
            cluster: Cluster::new(probe.cluster.reads().first().cloned(), 1),
            len: probe.len,
        };
        Self { list: self.list.iter().map(first).collect(), error_rate, ..*self }
    }

    /// The first round that is worth running on such reads.
    pub fn first_round(&self) -> usize {
        self.round.max(usize::from(self.error_rate > NOISY))
    }

    /// The rates at which strands of `strand_len` bases give reads of `read_len`.
    pub fn rates(&self, strand_len: usize, read_len: usize) -> Rates {
        let (third, drift) = (self.error_rate / 3.0, 1.0 - read_len as f64 / strand_len as f64);
        // Longer reads more often have junk at their ends than so many insertions.
        let drift = drift.clamp(-third, MOST_LOST);
        let insert = (third - drift / 2.0).max(LEAST_RATE / 3.0);
        [(insert + drift).max(LEAST_RATE / 3.0), insert, third]
    }

    /// The median length of the probes whose lengths are near `len`.
    pub fn usual_len(&self, len: usize) -> usize {
        let reach = 2 + (len as f64 * (LENGTH_REACH + self.error_rate / 4.0)) as usize;
        let lens = self.list.iter().map(|probe| probe.len);
        median(lens.filter(|other| other.abs_diff(len) <= reach)).unwrap_or(len)
    }
}

/// The limit at which runs are clearly rarer than in random bases, or 0.
fn likely_max_run<'a>(reads: impl Iterator<Item = &'a [u8]> + Clone) -> usize {
    let is_rare = |limit: &usize| {
        let windows = reads.clone().flat_map(|read| read.windows(limit + 1));
        let runs = windows.clone().filter(|window| window.iter().all(|&base| base == window[0]));
        5 * (runs.count() << (2 * limit)) < 3 * windows.count()
    };
    (2..=4).find(is_rare).unwrap_or(0)
}
