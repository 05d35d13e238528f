//! Which reads are copies of one molecule, by Ward's linkage (Ward, 1963).
//!
//! Edits add up along a lineage as variances do, so edit distances serve as squared distances.

use super::consensus::consensus;
use super::median;
use crate::TreeCode;
use crate::align::edits_within;

/// The guesses at the number of molecules, beyond the guess that there is one.
const FURTHER_GUESSES: usize = 2;
/// A guess needs the next merge to cost so many times the last. Between independent reads all merges
/// cost about the same.
const LEAST_GAP: f64 = 1.5;
/// A guess that merges under one read in so many is little else than the reads, and as slow.
const LEAST_MERGED_IN: usize = 4;
/// Reads that differ in one symbol of so many are no copies, and need no exact distance.
const FAR_IN: usize = 3;
/// The same for long reads, since d edits take d² steps.
const MOST_EDITS: usize = 512;
/// A group is tight if its reads differ in at most one symbol of so many, which is 4% errors each.
/// Independent reads that clean seldom fail, so a failure points to shared errors.
const TIGHT_IN: usize = 12;
/// No word lies beyond so many symbols of a read.
const MOST_SYMBOLS: usize = 2 * TreeCode::MAX_LEN;

/// A guess at the molecules behind some reads.
pub struct Grouping {
    /// The distinct consensuses of its groups.
    pub molecules: Vec<Vec<u8>>,
    pub is_tight: bool,
}

/// Group `from` joins group `into`. A group has the number of its first read.
struct Merge {
    into: usize,
    from: usize,
    cost: f64,
}

/// The cheapest merge again and again, with the costs updated after Lance and Williams.
fn ward(distances: &[Vec<usize>]) -> Vec<Merge> {
    let row = |row: &Vec<usize>| Vec::from_iter(row.iter().map(|&edits| edits as f64));
    let (mut costs, mut merges) = (Vec::from_iter(distances.iter().map(row)), Vec::new());
    let (mut groups, mut sizes) = (Vec::from_iter(0..costs.len()), vec![1.0; costs.len()]);
    loop {
        let pairs = (0..groups.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        let merge = |(a, b): (usize, usize)| {
            let (into, from) = (groups[a], groups[b]);
            Merge { into, from, cost: costs[into][from] }
        };
        let Some(merge) = pairs.map(merge).min_by(|a, b| a.cost.total_cmp(&b.cost)) else {
            return merges;
        };
        let Merge { into, from, cost } = merge;
        groups.retain(|&group| group != from);
        for &other in groups.iter().filter(|&&other| other != into) {
            let [a, b, c] = [into, from, other].map(|group| sizes[group]);
            let sum = (a + c) * costs[into][other] + (b + c) * costs[from][other] - c * cost;
            let joined = sum / (a + b + c);
            (costs[into][other], costs[other][into]) = (joined, joined);
        }
        sizes[into] += sizes[from];
        merges.push(merge);
    }
}

/// The numbers of `merges` after which to stop: all, and those before the cost jumps most.
fn stops(merges: &[Merge]) -> impl Iterator<Item = usize> {
    // The added edit keeps a jump from nothing to one edit from counting as infinite.
    let gap = |stop: usize| (merges[stop].cost + 1.0) / (merges[stop - 1].cost + 1.0);
    let least = merges.len().div_ceil(LEAST_MERGED_IN).max(1);
    let mut stops = Vec::from_iter((least..merges.len()).filter(|&stop| gap(stop) >= LEAST_GAP));
    stops.sort_by(|&a, &b| gap(b).total_cmp(&gap(a)));
    [merges.len()].into_iter().chain(stops.into_iter().take(FURTHER_GUESSES))
}

/// Whether another of `reads` would make a tight group with the first.
pub fn has_copy_of_first<'a>(mut reads: impl Iterator<Item = &'a [u8]>) -> bool {
    reads.next().is_some_and(|first| {
        let most = (first.len() / TIGHT_IN).min(MOST_EDITS);
        reads.any(|read| edits_within(first, read, most).is_some())
    })
}

/// The guess that `reads` are of one molecule, and then the best other guesses.
pub fn groupings(reads: &[&[u8]]) -> Vec<Grouping> {
    if reads.len() < 2 {
        return Vec::new();
    }
    let reads = Vec::from_iter(reads.iter().map(|read| &read[..read.len().min(MOST_SYMBOLS)]));
    let len = median(reads.iter().map(|read| read.len()));
    let far = (len / FAR_IN + 1).min(MOST_EDITS);
    let mut distances = vec![vec![0; reads.len()]; reads.len()];
    for (a, b) in (0..reads.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
        let edits = edits_within(reads[a], reads[b], far).unwrap_or(far);
        (distances[a][b], distances[b][a]) = (edits, edits);
    }
    let (merges, mut groupings) = (ward(&distances), Vec::<Grouping>::new());
    for stop in stops(&merges) {
        let mut groups = Vec::from_iter((0..reads.len()).map(|read| vec![read]));
        for merge in &merges[..stop] {
            let members = std::mem::take(&mut groups[merge.from]);
            groups[merge.into].extend(members);
        }
        let (mut molecules, mut spreads) = (Vec::new(), Vec::new());
        for group in &groups {
            let spread = |&&a: &&usize| group.iter().map(|&b| distances[a][b]).sum::<usize>();
            let Some(&medoid) = group.iter().min_by_key(spread) else { continue };
            spreads.extend(group.iter().filter(|&&b| b != medoid).map(|&b| distances[medoid][b]));
            let members = Vec::from_iter(group.iter().map(|&member| reads[member]));
            molecules.push(consensus(reads[medoid], &members, far));
        }
        molecules.retain(|molecule| !molecule.is_empty());
        molecules.sort_unstable();
        molecules.dedup();
        if groupings.iter().all(|known| known.molecules != molecules) {
            let is_tight = median(spreads.into_iter()) <= (len / TIGHT_IN).min(far - 1);
            groupings.push(Grouping { molecules, is_tight });
        }
    }
    groupings
}

#[cfg(test)]
mod tests {
    use codes_channel::{Rng, with_random_edits};
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(100))]

        /// By definition, a merge costs twice the rise in the sum of squares about the means.
        #[test]
        fn each_merge_raises_the_variance_least(points in prop::collection::vec(0..50usize, 1..9)) {
            let row = |a: &usize| Vec::from_iter(points.iter().map(|b| a.abs_diff(*b).pow(2)));
            let squares = |group: &[f64]| {
                let mean = group.iter().sum::<f64>() / group.len() as f64;
                group.iter().map(|point| (point - mean).powi(2)).sum::<f64>()
            };
            let cost = |a: &[f64], b: &[f64]| 2.0 * (squares(&[a, b].concat()) - squares(a) - squares(b));
            let mut groups = Vec::from_iter(points.iter().map(|&point| vec![point as f64]));
            for merge in ward(&Vec::from_iter(points.iter().map(row))) {
                prop_assert!((merge.cost - cost(&groups[merge.into], &groups[merge.from])).abs() < 1e-6);
                let left = Vec::from_iter(groups.iter().filter(|group| !group.is_empty()));
                for (at, a) in left.iter().enumerate() {
                    prop_assert!(left[..at].iter().all(|b| cost(a, b) > merge.cost - 1e-6));
                }
                let members = std::mem::take(&mut groups[merge.from]);
                groups[merge.into].extend(members);
            }
            prop_assert_eq!(groups[0].len(), points.len());
        }

        #[test]
        fn the_molecules_are_among_the_guesses(count in 1..5usize, seed: u64) {
            let mut rng = Rng::new(seed);
            let word = rng.word::<[u8]>(150, 4);
            let mut molecules =
                Vec::from_iter((0..count).map(|_| with_random_edits(&word[..], 6, 4, &mut rng)));
            let read = |at: usize| with_random_edits(&molecules[at % count][..], 1, 4, &mut rng);
            let reads = Vec::from_iter((0..7 * count).map(read));
            molecules.sort_unstable();
            let found = groupings(&Vec::from_iter(reads.iter().map(Vec::as_slice)));
            prop_assert!(found.iter().any(|it| it.is_tight && it.molecules == molecules));
        }
    }
}
