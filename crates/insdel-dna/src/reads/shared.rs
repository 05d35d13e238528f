//! The stretches that many reads share, as heavy paths in the de Bruijn graph of the reads.

use std::cmp::Reverse;

use foldhash::{HashMap, HashSet};

use crate::bases::{for_each_kmer, median, reverse_complement};

/// A search for stretches of `least_len` bases or more that one read in `one_in` has.
#[derive(Clone, Copy)]
pub struct Scan {
    pub k: usize,
    pub one_in: usize,
    pub least_len: usize,
}

/// Short k-mers outlast many errors.
pub const COMMON: Scan = Scan { k: 8, one_in: 12, least_len: 8 };
/// For barcodes and for a mixture of pools, whose many primers would share short k-mers. It asks for more
/// bases, since many strands of a low rate begin alike.
pub const RARE: Scan = Scan { k: 12, one_in: 64, least_len: 16 };

/// The stretches of `sample` that may be flanks, each in both orientations, the common ones first.
pub fn flank_paths(sample: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let both_ways = |scan| {
        let paths = shared_paths(sample, scan);
        let others: Vec<_> = paths.iter().map(|path| reverse_complement(path)).collect();
        [paths, others].concat()
    };
    let (mut paths, mut rare) = rayon::join(|| both_ways(COMMON), || both_ways(RARE));
    // A short common path may be only the part that several primers share.
    let whole = paths.iter().filter(|path| path.len() >= RARE.least_len);
    let known: HashSet<&[u8]> = whole.flat_map(|path| path.windows(RARE.k)).collect();
    rare.retain(|path| !path.windows(RARE.k).any(|kmer| known.contains(kmer)));
    paths.extend(rare);
    let mut seen = HashSet::default();
    paths.retain(|path| seen.insert(path.clone()));
    paths
}

/// The stretches that `scan` asks for, found by walking from each frequent k-mer.
fn shared_paths(sample: &[Vec<u8>], scan: Scan) -> Vec<Vec<u8>> {
    const MAX_PATHS: usize = 64;
    let graph = Graph::new(sample, scan.k);
    let least = (sample.len() / scan.one_in).max(8);
    let (mut walked, mut paths) = (HashSet::<usize>::default(), Vec::new());
    for seed in graph.frequent(least) {
        if walked.contains(&seed) || paths.len() == MAX_PATHS {
            continue;
        }
        let path = graph.walk(seed, least);
        walked.extend(&path);
        let fits = |bases: &Vec<u8>| bases.len() >= scan.least_len;
        paths.extend(graph.firm_part(&path, seed).map(|part| graph.spell(part)).filter(fits));
    }
    paths
}

#[derive(Clone, Copy)]
enum Direction {
    Back,
    Forward,
}

/// How often each k-mer occurs. A k-mer is a number in base 4, with its first base highest.
struct Graph {
    k: usize,
    counts: HashMap<u32, u32>,
}

impl Graph {
    fn new(reads: &[Vec<u8>], k: usize) -> Self {
        let kmers = reads.iter().map(Vec::len).sum::<usize>().min(1 << (2 * k));
        let mut counts = HashMap::with_capacity_and_hasher(kmers, Default::default());
        for read in reads {
            for_each_kmer(read, k, |_, kmer| *counts.entry(kmer as u32).or_default() += 1);
        }
        Self { k, counts }
    }

    fn count(&self, kmer: usize) -> usize {
        self.counts.get(&(kmer as u32)).map_or(0, |&count| count as usize)
    }

    /// The k-mers that occur `least` times or more, the commonest first.
    fn frequent(&self, least: usize) -> Vec<usize> {
        let frequent = self.counts.iter().filter(|&(_, &count)| count as usize >= least);
        let mut kmers: Vec<usize> = frequent.map(|(&kmer, _)| kmer as usize).collect();
        kmers.sort_by_key(|&kmer| (Reverse(self.count(kmer)), kmer));
        kmers
    }

    /// The neighbour of `kmer` that has `percent` of the counts of all four.
    fn main_way(&self, kmer: usize, direction: Direction, percent: usize) -> Option<usize> {
        let ways = [0, 1, 2, 3].map(|base| match direction {
            Direction::Back => kmer >> 2 | base << (2 * self.k - 2),
            Direction::Forward => (kmer << 2 | base) % (1 << (2 * self.k)),
        });
        let total: usize = ways.iter().map(|&way| self.count(way)).sum();
        ways.into_iter().find(|&way| 100 * self.count(way) >= percent * total)
    }

    /// The main way through `seed`, as far as its k-mers occur half of `least` times.
    fn walk(&self, seed: usize, least: usize) -> Vec<usize> {
        let mut path = vec![seed];
        for direction in [Direction::Back, Direction::Forward] {
            path.reverse();
            while let Some(next) = self.main_way(path[path.len() - 1], direction, 70)
                && 2 * self.count(next) >= least
                && !path.contains(&next)
            {
                path.push(next);
            }
        }
        path
    }

    /// `path` without the few bases that a walk may run into the strands, where the counts drop.
    /// It may also run from its `seed` into a commoner stretch, as from a primer into a barcode at both ends.
    fn firm_part<'a>(&self, path: &'a [usize], seed: usize) -> Option<&'a [usize]> {
        const FORK_DEPTH: usize = 4;
        let usual = median(path.iter().map(|&kmer| self.count(kmer)))?.min(self.count(seed));
        let is_firm = |&kmer: &usize| 10 * self.count(kmer) >= 6 * usual;
        let (first, last) = (path.iter().position(is_firm)?, path.iter().rposition(is_firm)?);
        // In a pool of a few strands, a walk may also have come out of one, through a fork.
        let last = (last.saturating_sub(FORK_DEPTH).max(first)..last)
            .find(|&at| self.main_way(path[at], Direction::Forward, 55) != Some(path[at + 1]))
            .unwrap_or(last);
        let first = (first + 1..=last.min(first + FORK_DEPTH))
            .rfind(|&at| self.main_way(path[at], Direction::Back, 55) != Some(path[at - 1]))
            .unwrap_or(first);
        Some(&path[first..=last])
    }

    fn spell(&self, path: &[usize]) -> Vec<u8> {
        let lead = (1..self.k).rev().map(|digit| path[0] >> (2 * digit));
        lead.chain(path.iter().copied()).map(|kmer| (kmer & 3) as u8).collect()
    }
}
