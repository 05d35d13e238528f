//! Learning primers and adapters from the reads: they are the stretches that many reads share, and
//! after which the reads go separate ways.

use std::collections::HashSet;

use codes_math::Pattern;

use super::lanes::{LANES, Texts};
use super::shared::{Scan, shared_paths};
use crate::bases::{median, reverse_complement};
use crate::format::STRAND_LENS;
use crate::store::Store;

/// The innermost bases of a flank that are looked for.
const KEPT: usize = 20;
/// How much deeper than usual a flank may lie.
const SLACK: usize = 16;

/// Short k-mers outlast many errors.
const COMMON: Scan = Scan { k: 8, one_in: 12, least_len: 8 };
/// For a mixture of pools, whose many primers would share short k-mers. It asks for more bases,
/// since many strands of a low rate begin alike.
const RARE: Scan = Scan { k: 12, one_in: 64, least_len: 16 };

/// A stretch before the strand. For one after it, the reads are taken reverse complemented.
#[derive(Clone, Debug)]
pub struct Flank {
    pub bases: Vec<u8>,
    pub pattern: Pattern,
    /// How far into a read it may end.
    pub reach: usize,
}

impl Flank {
    pub fn new(bases: &[u8], reach: usize) -> Self {
        let bases = bases[bases.len().saturating_sub(KEPT)..].to_vec();
        Self { pattern: Pattern::new(&bases), bases, reach }
    }

    /// Its fewest edits in `read`, and where it then ends.
    pub fn find(&self, read: &[u8]) -> (usize, usize) {
        self.pattern.find(read.iter().copied().take(self.reach))
    }

    /// The same for each of `reads`.
    fn find_in_each(&self, reads: &Store) -> Vec<(usize, usize)> {
        let (reads, mut texts) =
            (Vec::from_iter((0..reads.len()).map(|id| reads.packed(id))), Texts::default());
        let hits = reads
            .chunks(LANES)
            .map(|reads| texts.find(reads, false, std::slice::from_ref(self))[0]);
        hits.flatten().take(reads.len()).collect()
    }

    /// Whether it could have been learnt from all of `primer`, or from a part.
    pub fn resembles(&self, primer: &Self) -> bool {
        4 * self.pattern.find(primer.bases.iter().copied()).0 <= self.pattern.rows()
    }
}

/// The flanks at the start of the reads in `sample`, and those at their end.
pub fn learn(sample: &[Vec<u8>]) -> [Vec<Flank>; 2] {
    let reversed: Vec<_> = sample.iter().map(|read| reverse_complement(read)).collect();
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
    // Each path is tried in both orientations at both ends, since a few reads may show a primer
    // clearly in only one.
    [sample, &reversed].map(|reads| {
        let (mut flanks, packed) = (Vec::<Flank>::new(), Store::from_iter(reads));
        for flank in paths.iter().filter_map(|path| as_flank(path, reads, &packed)) {
            if flanks.iter().all(|known| known.bases != flank.bases) {
                flanks.push(flank);
            }
        }
        flanks
    })
}

/// Where reads run far past their molecule, the first bases of what follows the strand: a long
/// shared stretch that starts at one depth, with room for a strand before it.
pub fn run_through(sample: &[Vec<u8>]) -> Vec<Flank> {
    let read_len = median(sample.iter().map(Vec::len)).unwrap_or(0);
    let as_mark = |path: &Vec<u8>| {
        let flank = Flank::new(&path[..KEPT], usize::MAX);
        let hits = flank
            .find_in_each(&Store::from_iter(sample))
            .into_iter()
            .filter(|&(edits, _)| edits <= 2);
        let mut ends: Vec<usize> = hits.map(|(_, end)| end).collect();
        ends.sort_unstable();
        let (low, high) = (*ends.get(ends.len() / 4)?, ends[3 * ends.len() / 4]);
        let has_room = low + SLACK / 2 >= STRAND_LENS.start() + KEPT;
        (has_room && high - low <= SLACK / 2 && high + 4 * KEPT <= read_len)
            .then(|| Flank { reach: high + SLACK, ..flank })
    };
    let paths = shared_paths(sample, Scan { least_len: 2 * KEPT, ..COMMON });
    paths.iter().filter_map(as_mark).collect()
}

/// `path` as a flank, if it stands near the start of many reads and varied bases follow it.
fn as_flank(path: &[u8], reads: &[Vec<u8>], packed: &Store) -> Option<Flank> {
    let flank = Flank::new(path, usize::MAX);
    let len = flank.pattern.rows();
    let hit = |(read, (edits, end))| (7 * edits <= len).then_some((read, end));
    let hits = reads.iter().map(Vec::as_slice).zip(flank.find_in_each(packed));
    let hits: Vec<(&[u8], usize)> = hits.filter_map(hit).collect();
    // The middle of the whole path must lie in the first half of the read.
    let is_early = |&(read, end): &(&[u8], usize)| 2 * end < read.len() + path.len().min(end);
    let early: Vec<_> = hits.iter().copied().filter(is_early).collect();
    if early.len() < (reads.len() / RARE.one_in).max(4) || 3 * early.len() < hits.len() {
        return None;
    }
    let mut depths: Vec<usize> = early.iter().map(|&(_, end)| end).collect();
    depths.sort_unstable();
    // Errors alone make eight bases vary, but hardly four.
    let varied = if COMMON.one_in * early.len() >= reads.len() { 8 } else { 4 };
    let mut next: Vec<&[u8]> =
        early.iter().filter_map(|&(read, end)| read.get(end..end + varied)).collect();
    next.sort_unstable();
    let (most, commonest) = mode(&next)?;
    // Primer dimers, or one abundant strand, can make up half of the reads.
    let is_varied_apart_from_one = || {
        let pattern = Pattern::new(commonest);
        let is_unlike = |bases: &&[u8]| pattern.find(bases.iter().copied()).0 > 2;
        let rest: Vec<&[u8]> = next.iter().copied().filter(is_unlike).collect();
        4 * rest.len() >= early.len() && mode(&rest).is_some_and(|(most, _)| 4 * most < rest.len())
    };
    let is_varied = 3 * most < early.len() || len >= RARE.least_len && is_varied_apart_from_one();
    // A short one could be chance, unless it is the start of an adapter that the read ran into.
    let is_distinct = len >= 12 || depths[depths.len() / 2] <= SLACK;
    (is_distinct && is_varied && go_separate_ways(&early))
        .then(|| Flank { reach: depths[depths.len() * 9 / 10] + SLACK, ..flank })
}

/// Whether many of the reads in `hits` go on with different strands after their match, and not with noisy
/// copies of one.
fn go_separate_ways(hits: &[(&[u8], usize)]) -> bool {
    /// Unrelated stretches of this length are about 12 edits apart, and two reads with 13% errors about 6.
    const COMPARED: usize = 24;
    const LEAST_EDITS: usize = 10;
    const PAIRS: usize = 64;
    let next = |&(read, end): &'_ (&[u8], usize)| Some(read.get(end..end + COMPARED)?.to_vec());
    let next = Vec::from_iter(hits.iter().filter_map(next));
    let pairs = next.iter().zip(&next[next.len() / 2..]).take(PAIRS);
    let is_apart =
        |(a, b): &(&Vec<u8>, &Vec<u8>)| Pattern::new(a).find(b.iter().copied()).0 >= LEAST_EDITS;
    3 * pairs.clone().filter(is_apart).count() >= pairs.len()
}

/// The commonest of the `sorted` stretches, after its count.
fn mode<'a>(sorted: &[&'a [u8]]) -> Option<(usize, &'a [u8])> {
    sorted.chunk_by(|a, b| a == b).map(|run| (run.len(), run[0])).max()
}
