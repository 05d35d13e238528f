//! Joining the two mates of a pair into the molecule that they read from its ends.

use foldhash::HashSet;
use rayon::prelude::*;

use super::MIN_PIECE_LEN;
use super::sample::Sample;
use crate::bases::{UNKNOWN, for_each_kmer, median, reverse_complement};
use crate::store::Store;

const KMER: usize = 8;
/// The reads that show how mates are arranged.
const SAMPLE: usize = 200;
/// How far insertions and deletions may move the overlap.
const SLACK: isize = 4;
/// An overlap shares so many k-mers, and one in so many of those that it has.
const LEAST_KMERS: usize = 3;
const SHARED_IN: usize = 5;
/// In an order of mates, one pair in so many overlaps, and by so many times more than strangers do.
const OVERLAPPING_IN: usize = 5;
const LEAD_OVER_STRANGERS: usize = 2;
/// Mates that start within so many bases of each other's end are better used as two reads.
const LEAST_OFFSET: isize = 2;
/// Mates that differ in over one base in so many have lost or gained one.
const DIFFERENT_IN: usize = 10;

/// Where a read and the reverse complement of its mate show the same bases.
struct Overlap {
    /// How far the mate starts after the read. It is negative if both run past the molecule.
    offset: isize,
    kmers: usize,
    /// A place in the read and in the mate, near the middle of the overlap, where they agree.
    splice: (usize, usize),
}

/// The memory of the search for overlaps.
struct Joiner {
    /// For each k-mer, where some mate had it. An entry of an earlier mate fails the comparison.
    places: Vec<u16>,
    diagonals: Vec<u16>,
    /// The diagonal of each shared k-mer, and its place in the read.
    shared: Vec<(isize, usize)>,
}

impl Joiner {
    fn new() -> Self {
        Self { places: vec![0; 1 << (2 * KMER)], diagonals: Vec::new(), shared: Vec::new() }
    }

    fn overlap(&mut self, read: &[u8], mate: &[u8]) -> Option<Overlap> {
        let Self { places, diagonals, shared } = self;
        for_each_kmer(mate, KMER, |at, kmer| places[kmer as usize] = at as u16);
        shared.clear();
        diagonals.clear();
        diagonals.resize(read.len() + mate.len(), 0);
        for_each_kmer(read, KMER, |at, kmer| {
            let place = usize::from(places[kmer as usize]);
            if mate.get(place..).and_then(<[u8]>::first_chunk::<KMER>) == read[at..].first_chunk() {
                shared.push((at as isize - place as isize, at));
                diagonals[mate.len() + at - place] += 1;
            }
        });
        let count = |diagonal: isize| diagonals[mate.len().wrapping_add_signed(diagonal)];
        let offset = shared.iter().map(|&(diagonal, _)| diagonal).max_by_key(|&it| count(it))?;
        shared.retain(|(diagonal, _)| (diagonal - offset).abs() <= SLACK);

        let (start, end) = (offset.max(0), (read.len() as isize).min(offset + mate.len() as isize));
        let possible = (end - start) as usize + 1 - KMER;
        // Two primers with a stretch in common must not pass for a molecule that is nothing but that.
        let is_dimer = offset + (mate.len() as isize) < MIN_PIECE_LEN as isize;
        if shared.len() < LEAST_KMERS || SHARED_IN * shared.len() < possible || is_dimer {
            return None;
        }
        let middle = (start + end) as usize / 2;
        let &(diagonal, at) = shared.iter().min_by_key(|&&(_, at)| at.abs_diff(middle))?;
        Some(Overlap {
            offset,
            kmers: shared.len(),
            splice: (at, (at as isize - diagonal) as usize),
        })
    }

    /// The molecule that `first` and `second` read from its two ends, if they overlap.
    fn join(&mut self, first: &[u8], second: &[u8]) -> Option<Vec<u8>> {
        let mate = reverse_complement(second);
        let Overlap { splice: (cut, resume), offset, .. } = self.overlap(first, &mate)?;
        // Quality falls along a read, so each mate gives the part that it read early.
        let mut joined = [&first[..cut], &mate[resume..]].concat();
        let other = |at: usize| {
            let base = if at < cut {
                (at + resume).checked_sub(cut).map(|at| &mate[at])
            } else {
                first.get(at)
            };
            base.copied().filter(|&base| base != UNKNOWN)
        };
        let differs = |&(at, &base): &(usize, &u8)| other(at).is_some_and(|other| other != base);
        let disputed = Vec::from_iter(joined.iter().enumerate().filter(differs).map(|(at, _)| at));
        // Where both have read the whole molecule, neither is to be preferred.
        let is_even = offset <= 0 && DIFFERENT_IN * disputed.len() <= joined.len();
        for at in disputed {
            match joined[at] {
                UNKNOWN => joined[at] = other(at)?,
                _ if is_even => joined[at] = UNKNOWN,
                _ => {}
            }
        }
        Some(joined)
    }
}

/// An order of the reads in which mates may be neighbours.
struct Order<'a> {
    reads: &'a Store,
    /// The read at each place.
    read_at: &'a (dyn Fn(usize) -> usize + Sync),
    /// If the order is by these, mates must have the same one.
    names: Option<&'a [u32]>,
}

impl Order<'_> {
    /// The most index reads of a pair, which may stand between its mates.
    const INDEX_READS: usize = 2;

    fn could_be_mate(&self, at: usize) -> bool {
        at < self.reads.len()
            && (MIN_PIECE_LEN..=Sample::WINDOW).contains(&self.reads.len_of((self.read_at)(at)))
    }

    /// The place of the read that would be the mate of the one `at` an earlier place.
    fn mate_of(&self, at: usize) -> Option<usize> {
        let name = |at: usize| self.names.map(|names| names[(self.read_at)(at)]);
        let next = (at + 1..=at + 1 + Self::INDEX_READS).find(|&next| self.could_be_mate(next))?;
        (self.could_be_mate(at) && name(at) == name(next)).then_some(next)
    }

    fn bases(&self, at: usize) -> Vec<u8> {
        self.reads.get((self.read_at)(at))
    }

    /// Whether neighbours are often mates that are worth joining. Reads that merely share their flanks
    /// overlap just as well with a stranger.
    fn has_mates(&self) -> bool {
        let (mut joiner, count) = (Joiner::new(), self.reads.len());
        let mut overlap = |[first, second]: [usize; 2]| {
            joiner.overlap(&self.bases(first), &reverse_complement(&self.bases(second)))
        };
        // A place may be that of a second mate, so each gives two pairs.
        let pairs_at = |at: usize| {
            let near =
                (at..at + 2 + Self::INDEX_READS).filter_map(|at| Some([at, self.mate_of(at)?]));
            near.take(2)
        };
        let pairs = Vec::from_iter(self.reads.sample(SAMPLE).flat_map(pairs_at));
        let found = Vec::from_iter(pairs.iter().filter_map(|&pair| overlap(pair)));
        let strangers = pairs.iter().zip(pairs.iter().cycle().skip(pairs.len() / 4 * 2));
        let by_chance = strangers.filter_map(|(own, other)| overlap([own[0], other[1]]));
        let kmers = |found: &Overlap| found.kmers;
        OVERLAPPING_IN * found.len() >= count.min(SAMPLE)
            && found.iter().map(kmers).sum::<usize>()
                > LEAD_OVER_STRANGERS * by_chance.map(|it| kmers(&it)).sum::<usize>()
            && median(found.iter().map(|it| it.offset))
                .is_some_and(|offset| offset.abs() >= LEAST_OFFSET)
    }

    /// The reads in this order, with each pair of overlapping mates made one.
    fn joined(&self) -> Store {
        // Lone reads may stand between the pairs. A pair that two parts share stays apart, so they are long.
        const PART: usize = 4096;
        let count = self.reads.len();
        let join_part = |joiner: &mut Joiner, &start: &usize| {
            let (end, mut out, mut used) = (count.min(start + PART), Store::default(), None);
            for at in start..end {
                if used == Some(at) {
                    continue;
                }
                let mate = self.mate_of(at).filter(|&mate| mate < end);
                match mate.and_then(|mate| joiner.join(&self.bases(at), &self.bases(mate))) {
                    Some(molecule) => {
                        out.push(&molecule);
                        used = mate;
                    }
                    None => out.push_packed(self.reads.packed((self.read_at)(at))),
                }
            }
            out
        };
        let (starts, mut joined) = (Vec::from_iter((0..count).step_by(PART)), Store::default());
        for wave in starts.chunks(64) {
            let done: Vec<Store> = wave.par_iter().map_init(Joiner::new, join_part).collect();
            done.iter().for_each(|part| joined.append(part));
        }
        joined
    }
}

/// The reads with namesakes side by side, unless a sample shows that names do not recur, or are all alike.
fn by_name(reads: &Store, names: &[u32]) -> Option<Vec<u32>> {
    let sample: HashSet<u32> = reads.sample(SAMPLE).map(|id| names[id]).collect();
    let namesakes = names.par_iter().filter(|name| sample.contains(name)).count() - sample.len();
    (sample.len() > 1 && 10 * namesakes >= sample.len()).then(|| {
        let mut order: Vec<u32> = (0..names.len() as u32).collect();
        order.par_sort_unstable_by_key(|&id| (names[id as usize], id));
        order
    })
}

/// `reads` with each pair of overlapping mates made one, and other namesakes side by side, if there are
/// such. `names` has a hash of each read's name.
pub fn join(reads: &Store, names: &[u32]) -> Option<Store> {
    let (count, sorted) = (reads.len(), by_name(reads, names));
    let by_name = sorted.as_ref().map(|sorted| |at: usize| sorted[at] as usize);
    let by_name = by_name.as_ref().map(|read_at| Order { reads, read_at, names: Some(names) });
    let (in_turn, in_halves) = (|at| at, |at| at / 2 + at % 2 * count.div_ceil(2));
    let by_place = [
        Order { reads, read_at: &in_turn, names: None },
        Order { reads, read_at: &in_halves, names: None },
    ];
    let order = by_name.into_iter().chain(by_place).find(Order::has_mates);
    order.map(|order| order.joined()).or_else(|| Some(reads.subset(sorted.as_ref()?)))
}
