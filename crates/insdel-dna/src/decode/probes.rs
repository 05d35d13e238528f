//! A sample of clusters, on which codes are tried.

use std::collections::HashMap;

use rayon::prelude::*;

use super::cluster::{Cluster, Workers};
use super::index::{Index, in_hashed_order};
use super::rounds::ROUNDS;
use crate::bases::median;
use crate::format::Rates;
use crate::store::Store;

pub struct Probe {
    pub cluster: Cluster,
    /// The sampled reads that belong to it.
    pub weight: usize,
    /// The median length of its reads.
    pub len: usize,
}

/// The probes of one round, the most promising first.
pub struct Probes {
    pub round: usize,
    pub list: Vec<Probe>,
    /// The sampled reads.
    pub weight: usize,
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
        workers: &Workers,
    ) -> Self {
        let round = &ROUNDS[number];
        let mut centres =
            in_hashed_order(ids.iter().copied().step_by(ids.len() / 4096 + 1).collect());
        centres.truncate(if number == 0 { 512 } else { 128 });
        let near = |&centre: &u32| {
            let (centre, read) = (centre as usize, store.get(centre as usize));
            workers.with(|own| {
                (centre, index.near(store, &read, round, |id| id != centre, &mut own.counters))
            })
        };
        let (mut list, mut owners) = (Vec::<(usize, Probe)>::new(), HashMap::<usize, usize>::new());
        let (mut distances, mut accompanied) = (Vec::new(), 0);
        for (centre, near) in centres.par_iter().map(near).collect::<Vec<_>>() {
            accompanied += usize::from(!near.is_empty());
            if let Some(&owner) = owners.get(&centre) {
                list[owner].1.weight += 1;
                continue;
            }
            owners.extend(near.iter().map(|read| (read.id, list.len())));
            let cluster = Cluster::new(store, centre, &near, round.cluster_len);
            let members = &near[..near.len().min(round.cluster_len)];
            distances.extend(members.iter().map(|read| read.distance));
            let promise = match number {
                0 => cluster.reads().len(),
                _ => members.iter().map(|read| 48 - read.distance).sum(),
            };
            let len = median(cluster.reads().iter().map(Vec::len)).unwrap_or(0);
            list.push((promise, Probe { cluster, weight: 1, len }));
        }
        list.sort_by_key(|(promise, _)| std::cmp::Reverse(*promise));
        let list: Vec<Probe> = list.into_iter().map(|(_, probe)| probe).collect();
        // Two reads are about twice the error rate apart, less the errors that overlap.
        let error_rate =
            median(distances).map_or(0.02, |percent| (0.006 * percent as f64).max(0.015));
        Self {
            round: number,
            weight: centres.len(),
            error_rate,
            is_clear: 4 * accompanied >= centres.len() && error_rate <= 0.15,
            max_run: likely_max_run(list.iter().map(|probe| probe.cluster.reads()[0].as_slice())),
            list,
        }
    }

    /// The rates at which strands of `strand_len` bases give reads of `read_len`.
    pub fn rates(&self, strand_len: usize, read_len: usize) -> Rates {
        let (third, drift) = (self.error_rate / 3.0, 1.0 - read_len as f64 / strand_len as f64);
        // Longer reads more often have junk at their ends than so many insertions.
        let drift = drift.clamp(-third, 0.25);
        let insert = (third - drift / 2.0).max(0.005);
        [(insert + drift).max(0.005), insert, third]
    }

    /// The median length of the probes whose lengths are near `len`.
    pub fn usual_len(&self, len: usize) -> usize {
        let reach = 2 + (len as f64 * (0.02 + self.error_rate / 4.0)) as usize;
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
