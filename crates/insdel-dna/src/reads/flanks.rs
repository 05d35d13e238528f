//! Learning primers and adapters from the reads: they are the stretches that many reads share, and
//! after which the reads go separate ways.

use codes_math::Pattern;

use super::lanes::{LANES, Texts};
use super::sample::Sample;
use super::shared::{COMMON, RARE};
use crate::bases::reverse_complement;
use crate::store::Store;

/// The innermost bases of a flank that are looked for.
pub const KEPT: usize = 20;
/// So many bases hardly match by chance.
const DISTINCT_LEN: usize = 12;
/// How much deeper than usual a flank may lie.
const SLACK: usize = 16;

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

    /// Whether a match with so many `edits` is hardly chance.
    #[inline(always)]
    pub fn is_close(&self, edits: usize) -> bool {
        7 * edits <= self.pattern.rows()
    }

    /// What [`find`](Self::find) gives for each of `reads`.
    fn find_in_each(&self, reads: &Store) -> Vec<(usize, usize)> {
        let (reads, mut texts) =
            (Vec::from_iter((0..reads.len()).map(|id| reads.packed(id))), Texts::default());
        let hits = reads
            .chunks(LANES)
            .map(|reads| texts.find(reads, false, std::slice::from_ref(self))[0]);
        hits.flatten().take(reads.len()).collect()
    }

    /// Whether it is `other` and a few bases that most `reads` do not share, such as those of a tail.
    fn runs_on_from(&self, other: &Self, reads: &[Vec<u8>], packed: &Store) -> bool {
        /// Each base of a true flank is in more of the reads, even at 20% errors.
        const SHARE_A_BASE: f64 = 0.7;
        let overlaps = |&more: &usize| {
            let (own, theirs) = (self.bases.iter().rev().skip(more), other.bases.iter().rev());
            own.len().min(theirs.len()) >= DISTINCT_LEN && own.zip(theirs).all(|(a, b)| a == b)
        };
        (1..KEPT).find(overlaps).is_some_and(|more| {
            let hits = reads.iter().zip(other.find_in_each(packed));
            let rests =
                hits.filter(|(_, (edits, _))| *edits == 0).map(|(read, (_, end))| &read[end..]);
            let (rests, own) = (Vec::from_iter(rests), &self.bases[self.bases.len() - more..]);
            let sharing = rests.iter().filter(|rest| rest.starts_with(own)).count();
            (sharing as f64) < SHARE_A_BASE.powi(more as i32) * rests.len() as f64
        })
    }

    /// Whether it could have been learnt from all of `primer`, or from a part.
    pub fn resembles(&self, primer: &Self) -> bool {
        4 * self.pattern.find(primer.bases.iter().copied()).0 <= self.pattern.rows()
    }
}

/// The flanks at the start of the reads in `sample`, and those at their end.
pub fn learn(Sample { reads, paths }: &Sample) -> [Vec<Flank>; 2] {
    let reversed: Vec<_> = reads.iter().map(|read| reverse_complement(read)).collect();
    // Each path is tried in both orientations at both ends, since a few reads may show a primer
    // clearly in only one.
    [reads, &reversed].map(|reads| {
        let (mut flanks, packed) = (Vec::<Flank>::new(), Store::from_iter(reads));
        for flank in paths.iter().filter_map(|path| as_flank(path, reads, &packed, true)) {
            if flanks.iter().all(|known| known.bases != flank.bases) {
                flanks.push(flank);
            }
        }
        let is_own =
            |flank: &&Flank| !flanks.iter().any(|other| flank.runs_on_from(other, reads, &packed));
        Vec::from_iter(flanks.iter().filter(is_own).cloned())
    })
}

/// `path` as a flank, if it stands near the start of many reads and varied bases follow it. A path
/// goes through a repeat only once, so it `may_grow` by the bases that follow it in nearly all reads.
fn as_flank(path: &[u8], reads: &[Vec<u8>], packed: &Store, may_grow: bool) -> Option<Flank> {
    let flank = Flank::new(path, usize::MAX);
    let len = flank.pattern.rows();
    let hit = |(read, (edits, end))| flank.is_close(edits).then_some((read, end));
    let hits = reads.iter().map(Vec::as_slice).zip(flank.find_in_each(packed));
    let hits: Vec<(&[u8], usize)> = hits.filter_map(hit).collect();
    // The middle of the whole path must lie in the first half of the read.
    let is_early = |&(read, end): &(&[u8], usize)| 2 * end < read.len() + path.len().min(end);
    let early: Vec<_> = hits.iter().copied().filter(is_early).collect();
    if early.len() < (reads.len() / RARE.one_in).max(4) || 3 * early.len() < hits.len() {
        return None;
    }
    let agreed = |after: usize| {
        let count =
            |base| early.iter().filter(|(read, end)| read.get(end + after) == Some(&base)).count();
        (0..4).find(|&base| 5 * count(base) >= 4 * early.len())
    };
    let rest = Vec::from_iter((0..KEPT).map_while(agreed));
    if may_grow && !rest.is_empty() {
        return as_flank(&[path, &rest].concat(), reads, packed, false);
    }
    let mut depths: Vec<usize> = early.iter().map(|&(_, end)| end).collect();
    depths.sort_unstable();
    // Errors alone make eight bases vary, but hardly four.
    let varied = if COMMON.one_in * early.len() >= reads.len() { 8 } else { 4 };
    let mut next: Vec<&[u8]> =
        early.iter().filter_map(|&(read, end)| read.get(end..end + varied)).collect();
    next.sort_unstable();
    let is_varied = 3 * next.chunk_by(|a, b| a == b).map(<[_]>::len).max()? < early.len();
    // A short one could be chance, unless it is the start of an adapter that the read ran into.
    let is_distinct = len >= DISTINCT_LEN || depths[depths.len() / 2] <= SLACK;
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
