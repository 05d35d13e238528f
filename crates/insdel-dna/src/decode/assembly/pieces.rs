//! The distinct reads that are left, and the k-mers at their ends.

use codes_math::SplitMix64;
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use crate::align::MAX_LEN;
use crate::bases::for_each_kmer;
use crate::decode::backlog::Backlog;
use crate::decode::tuning::assembly::MAX_SCANNED;
use crate::store::Store;

const PIECE_BITS: u32 = 24;
/// Below a seed's hash stand its piece, its number there, and whether its k-mer was turned.
const HASH_SHIFT: u32 = PIECE_BITS + 4;

/// Distinct reads, the longest first. Copies of one piece would outvote the others.
pub struct Pieces {
    pub store: Store,
    pub is_claimed: Vec<bool>,
    /// The reads of the backlog by their piece, and where each piece's start.
    reads: Vec<u32>,
    starts: Vec<u32>,
}

impl Pieces {
    pub fn new(backlog: &Backlog) -> Self {
        let (mut reads, store) = (backlog.unclaimed(), &backlog.store);
        reads.drain(..reads.len().saturating_sub(1 << PIECE_BITS));
        let key = |bases: &mut Vec<u8>, &id: &u32| {
            store.packed(id as usize).unpack_into(bases);
            (((MAX_LEN - bases.len()) as u64) << 54 | xxh3_64(bases) >> 10, id)
        };
        let mut keys: Vec<(u64, u32)> = reads.par_iter().map_init(Vec::new, key).collect();
        keys.par_sort_unstable();
        let (mut starts, mut firsts) = (vec![0], Vec::new());
        for copies in keys.chunk_by(|a, b| a.0 == b.0) {
            starts.push(starts[firsts.len()] + copies.len() as u32);
            firsts.push(copies[0].1);
        }
        reads.iter_mut().zip(keys).for_each(|(read, (_, id))| *read = id);
        Self { store: store.subset(&firsts), is_claimed: vec![false; firsts.len()], reads, starts }
    }

    /// The reads of the backlog that show `piece`.
    pub fn reads(&self, piece: u32) -> &[u32] {
        &self.reads[self.starts[piece as usize] as usize..self.starts[piece as usize + 1] as usize]
    }

    /// The mean of the Poisson count of each piece's reads. The share of the reads that stand alone is
    /// that of the pieces that are still unread (Good and Turing). A misread piece counts among them.
    pub fn reads_of_each(&self) -> f64 {
        let lone = self.starts.array_windows().filter(|[start, end]| end - start == 1).count();
        ((self.reads.len() + 2) as f64 / (lone + 1) as f64).ln()
    }

    pub fn unclaimed(&self) -> Vec<u32> {
        (0..)
            .zip(&self.is_claimed)
            .filter(|(_, is_claimed)| !**is_claimed)
            .map(|(id, _)| id)
            .collect()
    }
}

/// A piece that has some k-mer.
#[derive(Clone, Copy)]
pub struct Hit {
    pub piece: u32,
    /// Whether it is the piece's reverse complement that has it.
    pub is_reversed: bool,
    seed: u8,
}

/// The k-mers that stand side by side at both ends of some pieces. An overlap holds an end of one piece.
pub struct Seeds {
    pub k: usize,
    /// In rising order.
    entries: Vec<u64>,
    /// Where the entries with each value of the highest bits start.
    starts: Vec<u32>,
    bucket_shift: u32,
}

/// Where seed `number` starts in a piece of `len` bases. The odd ones count from its end.
fn place(number: usize, k: usize, len: usize) -> Option<usize> {
    let from_end = len.checked_sub((number / 2 + 1) * k)?;
    Some(if number.is_multiple_of(2) { number / 2 * k } else { from_end })
}

/// The hash of the lower of `kmer` and its reverse complement, and whether that is the latter.
fn canonical(kmer: u64, k: usize) -> (u64, bool) {
    const LOW: u64 = 0x5555_5555_5555_5555;
    let mirrored = (!kmer).reverse_bits();
    let turned = ((mirrored & LOW) << 1 | mirrored >> 1 & LOW) >> (64 - 2 * k);
    (SplitMix64::mix(kmer.min(turned)) >> HASH_SHIFT, turned < kmer)
}

impl Seeds {
    /// Up to four seeds at `each_end` of the pieces `ids`.
    pub fn new(store: &Store, ids: &[u32], k: usize, each_end: usize) -> Self {
        const NONE: u64 = u64::MAX;
        let mut entries = vec![NONE; 2 * each_end * ids.len()];
        let fill = |bases: &mut Vec<u8>, (entries, &id): (&mut [u64], &u32)| {
            store.packed(id as usize).unpack_into(bases);
            for (number, entry) in entries.iter_mut().enumerate() {
                let Some(at) = place(number, k, bases.len()) else { break };
                for_each_kmer(&bases[at..at + k], k, |_, kmer| {
                    let (hash, is_turned) = canonical(kmer, k);
                    *entry = hash << HASH_SHIFT
                        | u64::from(id) << 4
                        | (number as u64) << 1
                        | u64::from(is_turned);
                });
            }
        };
        entries.par_chunks_mut(2 * each_end).zip(ids).for_each_init(Vec::new, fill);
        entries.retain(|&entry| entry != NONE);
        entries.par_sort_unstable();
        let bucket_shift = 64 - entries.len().max(2).ilog2();
        let mut starts = vec![0; (1 << (64 - bucket_shift)) + 1];
        entries.iter().for_each(|entry| starts[(entry >> bucket_shift) as usize + 1] += 1);
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        Self { k, entries, starts, bucket_shift }
    }

    /// Hands `on_hit` the pieces that have each of `kmers`, with the label that came with it.
    pub fn find<T: Copy>(&self, kmers: &[(u64, T)], mut on_hit: impl FnMut(Hit, T)) {
        // Finding and touching all buckets first lets the misses of the cache overlap.
        let bucket = |&(kmer, label): &(u64, T)| {
            let (hash, is_turned) = canonical(kmer, self.k);
            let bucket = (hash << HASH_SHIFT >> self.bucket_shift) as usize;
            let entries =
                &self.entries[self.starts[bucket] as usize..self.starts[bucket + 1] as usize];
            (entries, hash, is_turned, label)
        };
        let buckets = Vec::from_iter(kmers.iter().map(bucket));
        std::hint::black_box(
            buckets.iter().filter_map(|it| it.0.first()).fold(0, |all, it| all ^ it),
        );
        for (entries, hash, is_turned, label) in buckets {
            let entries = &entries[entries.partition_point(|entry| entry >> HASH_SHIFT < hash)..];
            for entry in
                entries.iter().take(MAX_SCANNED).take_while(|&entry| entry >> HASH_SHIFT == hash)
            {
                let piece = (entry >> 4) as u32 % (1 << PIECE_BITS);
                let (is_reversed, seed) = ((entry & 1 == 1) != is_turned, (entry >> 1 & 7) as u8);
                on_hit(Hit { piece, is_reversed, seed }, label);
            }
        }
    }

    /// Where the k-mer of `hit` starts in its piece of `len` bases, once that is turned to have it.
    pub fn place(&self, hit: Hit, len: usize) -> usize {
        place(usize::from(hit.seed) ^ usize::from(hit.is_reversed), self.k, len).unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::bases::reverse_complement;

    proptest! {
        #![proptest_config(crate::seeded(48))]

        #[test]
        fn every_hit_has_its_kmer_and_both_ends_of_each_piece_hit(pieces in vec(vec(0..4u8, 0..60), 1..20), k in 5..17usize) {
            let (store, ids) = (Store::from_iter(&pieces), Vec::from_iter(0..pieces.len() as u32));
            let seeds = Seeds::new(&store, &ids, k, 4);
            for (id, piece) in ids.iter().zip(&pieces).filter(|(_, piece)| piece.len() >= k) {
                for query in [piece.clone(), reverse_complement(piece)] {
                    let (mut kmers, mut own) = (Vec::new(), Vec::new());
                    for_each_kmer(&query, k, |at, kmer| kmers.push((kmer, at)));
                    seeds.find(&kmers, |hit, at| {
                        let found = &pieces[hit.piece as usize];
                        let found = if hit.is_reversed { reverse_complement(found) } else { found.clone() };
                        assert_eq!(found[seeds.place(hit, found.len())..][..k], query[at..][..k]);
                        own.extend((hit.piece == *id).then_some(at));
                    });
                    prop_assert!(own.contains(&0) && own.contains(&(query.len() - k)));
                }
            }
        }
    }
}
