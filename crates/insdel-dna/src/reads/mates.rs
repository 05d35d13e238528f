//! Joining the two mates of a pair, where a molecule is longer than a read.

use foldhash::HashSet;
use rayon::prelude::*;

use crate::bases::{UNKNOWN, for_each_kmer, median, reverse_complement};
use crate::store::Store;

const KMER: usize = 8;
/// The reads that show how mates are arranged.
const SAMPLE: usize = 200;
/// How far insertions and deletions may move the overlap.
const SLACK: isize = 4;

/// Where a read and the reverse complement of its mate show the same bases.
struct Overlap {
    /// How far the mate starts after the read.
    offset: isize,
    /// A place in the read and in the mate, near the middle of the overlap, where they agree.
    splice: (usize, usize),
}

fn overlap(read: &[u8], mate: &[u8]) -> Option<Overlap> {
    let mut kmers = Vec::with_capacity(mate.len());
    for_each_kmer(mate, KMER, |at, kmer| kmers.push((kmer, at)));
    kmers.sort_unstable();
    let mut shared = Vec::new();
    for_each_kmer(read, KMER, |at, kmer| {
        if let Ok(found) = kmers.binary_search_by_key(&kmer, |&(kmer, _)| kmer) {
            shared.push((at as isize - kmers[found].1 as isize, at));
        }
    });
    shared.sort_unstable();
    let offset = shared.chunk_by(|a, b| a.0 == b.0).max_by_key(|diagonal| diagonal.len())?[0].0;
    shared.retain(|(diagonal, _)| (diagonal - offset).abs() <= SLACK);

    let (start, end) = (offset.max(0), (read.len() as isize).min(offset + mate.len() as isize));
    let possible = (end - start) as usize + 1 - KMER;
    if shared.len() < 3 || 5 * shared.len() < possible {
        return None;
    }
    let middle = (start + end) as usize / 2;
    let (diagonal, at) = shared.into_iter().min_by_key(|&(_, at)| at.abs_diff(middle))?;
    Some(Overlap { offset, splice: (at, (at as isize - diagonal) as usize) })
}

/// The molecule that `first` and `second` read from its two ends, if they overlap.
fn join_pair(first: &[u8], second: &[u8]) -> Option<Vec<u8>> {
    let mate = reverse_complement(second);
    let Overlap { splice: (cut, resume), .. } = overlap(first, &mate)?;
    // Quality falls along a read, so each mate gives the part that it read early.
    let mut joined = [&first[..cut], &mate[resume..]].concat();
    for (at, base) in joined.iter_mut().enumerate().filter(|(_, base)| **base == UNKNOWN) {
        let other = if at < cut {
            (at + resume).checked_sub(cut).map(|at| &mate[at])
        } else {
            first.get(at)
        };
        *base = other.copied().unwrap_or(UNKNOWN);
    }
    Some(joined)
}

/// An order of the reads in which mates may be neighbours: the read at each place.
type Order<'a> = &'a (dyn Fn(usize) -> usize + Sync);

/// Whether neighbours in `order` are often mates that reach beyond each other. Mates that cover the
/// same bases are better used as two reads.
fn is_staggered(reads: &Store, order: Order<'_>) -> bool {
    let offset = |at: usize| {
        let (first, second) = (at + 1 < reads.len()).then(|| (order(at), order(at + 1)))?;
        overlap(&reads.get(first), &reverse_complement(&reads.get(second))).map(|it| it.offset)
    };
    let offsets: Vec<_> =
        reads.sample(SAMPLE).filter_map(|at| offset(at).or_else(|| offset(at + 1))).collect();
    5 * offsets.len() >= reads.len().min(SAMPLE)
        && median(offsets).is_some_and(|offset| offset >= 2)
}

/// The reads in the order of their names, unless a sample shows that names do not recur.
fn by_name(reads: &Store, names: &[u32]) -> Option<Vec<u32>> {
    let sample: HashSet<u32> = reads.sample(SAMPLE).map(|id| names[id]).collect();
    let namesakes = names.par_iter().filter(|name| sample.contains(name)).count() - sample.len();
    (10 * namesakes >= sample.len()).then(|| {
        let mut order: Vec<u32> = (0..names.len() as u32).collect();
        order.par_sort_unstable_by_key(|&id| (names[id as usize], id));
        order
    })
}

/// `reads` with each pair of overlapping mates made one, if there are such. `names` has a hash of
/// each read's name.
pub fn join(reads: &Store, names: &[u32]) -> Option<Store> {
    let (count, sorted) = (reads.len(), by_name(reads, names));
    let by_name = sorted.as_ref().map(|sorted| |at: usize| sorted[at] as usize);
    let (in_turn, in_halves) = (|at| at, |at| at / 2 + at % 2 * count.div_ceil(2));
    let orders = [by_name.as_ref().map(|it| it as Order), Some(&in_turn), Some(&in_halves)];
    let order = orders.into_iter().flatten().find(|order| is_staggered(reads, order))?;
    // Lone reads may stand between the pairs. A pair that two parts share stays apart, so they are long.
    const PART: usize = 4096;
    let join_part = |mut at: usize| {
        let (end, mut out) = (count.min(at + PART), Store::default());
        while at < end {
            let first = reads.get(order(at));
            let joined =
                (at + 1 < end).then(|| join_pair(&first, &reads.get(order(at + 1)))).flatten();
            at += 1 + usize::from(joined.is_some());
            out.push(&joined.unwrap_or(first));
        }
        out
    };
    let (starts, mut joined) = (Vec::from_iter((0..count).step_by(PART)), Store::default());
    for wave in starts.chunks(64) {
        let done: Vec<Store> = wave.par_iter().map(|&start| join_part(start)).collect();
        done.iter().for_each(|part| joined.append(part));
    }
    Some(joined)
}
