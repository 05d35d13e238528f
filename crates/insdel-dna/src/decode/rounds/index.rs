//! Finding the reads near a sequence: first by short seeds in common, then by edit distance.

use std::ops::Range;

use codes_core::progress::{Cancelled, Progress};
use codes_math::SplitMix64;
use rayon::prelude::*;

use crate::align::{self, distances};
use crate::bases::{for_each_kmer, reverse_complement};
use crate::decode::cluster::Cluster;
use crate::decode::tuning::rounds::Round;
use crate::store::Store;

/// The most reads in one index. An entry holds a read's number above half its seed's position.
pub const MAX_READS: usize = 1 << 24;
/// How far apart a seed may stand in two reads.
const SHIFT: usize = 12;
/// The most entries of a bucket that one query looks at, so that an abundant strand is not quadratic.
const MAX_SCANNED: usize = 512;

/// A read near some sequence.
#[derive(Clone, Copy, Debug)]
pub struct Neighbour {
    pub id: usize,
    pub reversed: bool,
    pub edits: usize,
    /// The edits in percent of the longer length.
    pub distance: usize,
}

impl Neighbour {
    /// The read, oriented like that sequence.
    pub fn bases(&self, store: &Store) -> Vec<u8> {
        let read = store.get(self.id);
        if self.reversed { reverse_complement(&read) } else { read }
    }
}

/// The cluster of `centre` and the first of its `neighbours`.
pub fn cluster(store: &Store, centre: usize, neighbours: &[Neighbour], most: usize) -> Cluster {
    let others = neighbours.iter().filter(|neighbour| neighbour.edits > 0);
    Cluster::new([store.get(centre)].into_iter().chain(others.map(|it| it.bases(store))), most)
}

/// The seeds that each read shares with a query. All are zero between queries.
#[derive(Default)]
pub struct Counters {
    shared: Vec<u8>,
    /// The reads that have reached two.
    touched: Vec<u32>,
    hits: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Seeding {
    len: usize,
    /// A seed is used if its hash has zeros here.
    skip_mask: u64,
    /// Seeds are filed by their position too, in bins of 2^`bin_bits` bases.
    bin_bits: u32,
    buckets: u64,
}

/// A bucket, and an entry for it.
type Filed = (u32, u32);
/// A seed's hash, and its position.
type Seed = (u32, u16);

impl Seeding {
    fn seeds<'a>(&self, read: &[u8], seeds: &'a mut [Seed; align::MAX_LEN]) -> &'a [Seed] {
        let mut count = 0;
        for_each_kmer(read, self.len, |at, kmer| {
            let hash = (kmer + 1).wrapping_mul(SplitMix64::GAMMA);
            seeds[count] = ((hash >> 30) as u32, at as u16);
            count += usize::from(hash & self.skip_mask == 0);
        });
        &seeds[..count]
    }

    fn bucket(&self, hash: u32, bin: usize) -> usize {
        let key = hash.wrapping_add(0x9E37_79B9u32.wrapping_mul(bin as u32));
        ((u64::from(key) * self.buckets) >> 32) as usize
    }
}

/// The seeds of some reads of a store.
pub struct Index {
    seeding: Seeding,
    /// Where each bucket's entries start. Within a bucket they rise.
    starts: Vec<u32>,
    entries: Vec<u32>,
}

impl Index {
    pub fn new(
        store: &Store,
        ids: &[u32],
        round: &Round,
        progress: Progress,
    ) -> Result<Self, Cancelled> {
        const READS_PER_REPORT: usize = 1 << 14;
        let log4 = ids.len().max(1024).next_power_of_two().ilog2().div_ceil(2);
        let bases: usize = ids.iter().map(|&id| store.len_of(id as usize)).sum();
        // Entries are numbered in 32 bits.
        let sparse = round.sparse || bases > u32::MAX as usize;
        let seeding = Seeding {
            len: log4.saturating_add_signed(round.extra_seed_len).max(6) as usize,
            skip_mask: if sparse { 3 << 62 } else { 0 },
            bin_bits: if sparse { 16 } else { 5 },
            buckets: (if sparse { bases / 16 } else { bases / 2 }).max(1 << 12) as u64,
        };
        let threads = rayon::current_num_threads().min(8);
        let meter =
            progress.meter("indexing", (2 * threads * ids.len().div_ceil(READS_PER_REPORT)) as u64);
        // A counting sort. Each thread reads all seeds and files those of its own buckets, which
        // needs neither locks nor a second copy.
        let visit = |buckets: Range<usize>, file: &mut dyn FnMut(&[Filed])| {
            let (mut read, mut seeds) = (Vec::new(), [(0, 0); align::MAX_LEN]);
            let (mut own, mut count) = ([(0, 0); 4 * align::MAX_LEN], 0);
            for (done, &id) in ids.iter().enumerate() {
                if done % READS_PER_REPORT == 0 {
                    meter.advance(1)?;
                }
                store.packed(id as usize).unpack_into(&mut read);
                for &(hash, at) in seeding.seeds(&read, &mut seeds) {
                    let bucket = seeding.bucket(hash, usize::from(at) >> seeding.bin_bits);
                    own[count] =
                        (bucket.wrapping_sub(buckets.start) as u32, id << 8 | u32::from(at / 2));
                    count += usize::from(bucket.wrapping_sub(buckets.start) < buckets.len());
                }
                if count >= 3 * align::MAX_LEN {
                    file(&own[..std::mem::take(&mut count)]);
                }
            }
            file(&own[..count]);
            Ok(())
        };
        let mut starts = vec![0u32; seeding.buckets as usize + 1];
        let part_len = (starts.len() - 1).div_ceil(threads);
        let range = |part: usize, len: usize| part * part_len..part * part_len + len;
        starts[1..].par_chunks_mut(part_len).enumerate().try_for_each(|(part, sizes)| {
            visit(range(part, sizes.len()), &mut |own| {
                own.iter().for_each(|&(bucket, _)| sizes[bucket as usize] += 1)
            })
        })?;
        // Cell b + 1 becomes the start of bucket b, and filing moves it on to that bucket's end.
        let total = starts[1..].iter_mut().fold(0, |sum, cell| sum + std::mem::replace(cell, sum));
        let mut entries = vec![0; total as usize];
        let (mut rest, mut parts) = (entries.as_mut_slice(), Vec::new());
        for next in starts[1..].chunks_mut(part_len).rev() {
            let (before, own) = rest.split_at_mut(next[0] as usize);
            parts.push((next, own));
            rest = before;
        }
        parts.into_par_iter().rev().enumerate().try_for_each(|(part, (next, entries))| {
            let first = next[0];
            visit(range(part, next.len()), &mut |own| {
                let mut places = [0; 4 * align::MAX_LEN];
                for (place, &(bucket, _)) in places.iter_mut().zip(own) {
                    *place = next[bucket as usize] - first;
                    next[bucket as usize] += 1;
                }
                places
                    .iter()
                    .zip(own)
                    .for_each(|(&place, &(_, entry))| entries[place as usize] = entry);
            })
        })?;
        Ok(Self { seeding, starts, entries })
    }

    /// Adds up the seeds that `query` shares with each read, in `shared[2 · id + side]`.
    fn count(&self, query: &[u8], side: u32, salt: u64, counters: &mut Counters) {
        let (mut seeds, bits) = ([(0, 0); align::MAX_LEN], self.seeding.bin_bits);
        // Finding and touching all buckets first lets the misses of the cache overlap.
        let mut buckets = Vec::with_capacity(2 * query.len());
        for &(hash, at) in self.seeding.seeds(query, &mut seeds) {
            let at = usize::from(at);
            for bin in at.saturating_sub(SHIFT) >> bits..=(at + SHIFT) >> bits {
                let bucket = self.seeding.bucket(hash, bin);
                buckets.push((self.starts[bucket] as usize..self.starts[bucket + 1] as usize, at));
            }
        }
        let firsts = buckets.iter().filter_map(|(range, _)| self.entries.get(range.start));
        std::hint::black_box(firsts.fold(0, |all, entry| all ^ entry));
        let Counters { shared, touched, hits } = counters;
        let first_id = (salt % (shared.len() as u64 / 2)) as u32;
        let mut count = hits.len();
        let most = buckets.iter().map(|(range, _)| range.len().min(MAX_SCANNED)).sum::<usize>();
        let first_hit = count;
        hits.resize(count + most, 0);
        for (range, at) in buckets {
            let mut entries = &self.entries[range];
            if entries.len() > MAX_SCANNED {
                // The same reads from every bucket, but other ones for each query.
                let start = entries.partition_point(|entry| entry >> 8 < first_id);
                entries = &entries[start.min(entries.len() - MAX_SCANNED)..][..MAX_SCANNED];
            }
            for &entry in entries {
                hits[count] = entry >> 8 << 1 | side;
                count += usize::from((2 * (entry & 255) as usize).abs_diff(at) <= SHIFT);
            }
        }
        hits.truncate(count);
        let mut count = touched.len();
        touched.resize(count + hits.len() - first_hit, 0);
        for &slot in &hits[first_hit..] {
            let seeds = &mut shared[slot as usize];
            *seeds = seeds.saturating_add(1);
            touched[count] = slot;
            count += usize::from(*seeds == 2);
        }
        touched.truncate(count);
    }

    /// The reads that `is_open` admits within `round.distance` of `query`, in either orientation.
    /// They come in hashed order from a sparse round, and otherwise nearest first.
    pub fn near(
        &self,
        store: &Store,
        query: &[u8],
        round: &Round,
        is_open: impl Fn(usize) -> bool,
        counters: &mut Counters,
    ) -> Vec<Neighbour> {
        counters.shared.resize(2 * store.len().max(1), 0);
        let sides = [query, &reverse_complement(query)];
        let salt = xxhash_rust::xxh3::xxh3_64(query);
        (0..).zip(sides).for_each(|(side, query)| self.count(query, side, salt, counters));
        let Counters { shared, touched, hits } = counters;
        let ranked = touched.drain(..).filter(|&slot| is_open(slot as usize / 2));
        let mut ranked: Vec<u64> =
            ranked.map(|slot| u64::from(!shared[slot as usize]) << 32 | u64::from(slot)).collect();
        hits.drain(..).for_each(|slot| shared[slot as usize] = 0);
        if ranked.len() > round.candidates {
            ranked.select_nth_unstable(round.candidates);
            ranked.truncate(round.candidates);
        }

        let mut found = Vec::new();
        for (side, query) in (0..).zip(sides) {
            let slots = ranked.iter().map(|&rank| rank as u32).filter(|slot| slot % 2 == side);
            let ids: Vec<u32> = slots.map(|slot| slot / 2).collect();
            for (edits, id) in distances(query, store, &ids).into_iter().zip(ids) {
                let (id, reversed) = (id as usize, side == 1);
                let distance = (100 * edits).div_ceil(query.len().max(store.len_of(id)));
                if distance <= round.distance {
                    found.push(Neighbour { id, reversed, edits, distance });
                }
            }
        }
        // The nearest reads may be PCR relatives, so they come first only where many are foreign.
        found.sort_unstable_by_key(|read| {
            (
                if round.sparse { 0 } else { read.edits },
                SplitMix64::mix(read.id as u64),
                read.reversed,
            )
        });
        found
    }
}

/// `ids` in an order that does not depend on how the input was sorted.
pub fn in_hashed_order(mut ids: Vec<u32>) -> Vec<u32> {
    ids.par_sort_unstable_by_key(|&id| SplitMix64::mix(u64::from(id) + 1));
    ids
}
