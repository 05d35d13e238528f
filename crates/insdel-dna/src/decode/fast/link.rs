//! Clustering in passes: reads with equal keys are joined if both their ends agree.

use codes_core::progress::{Cancelled, Progress};
use rayon::prelude::*;

use super::forest::{Forest, Side};
use super::keys::{Keying, NO_KEY, usual_len};
use crate::decode::policy::is_clustered;
use crate::decode::tuning::keys::*;
use crate::store::{Packed, Store, WINDOW, lowest};

/// The reads whose keys one task deals into parts.
const CHUNK: usize = 1 << 14;

/// A key. `label` is its side's root.
#[derive(Clone, Copy, Default)]
struct Record {
    key: u32,
    side: Side,
    label: Side,
}

/// The clusters of some reads, after some passes.
pub struct Linker<'a> {
    reads: &'a Store,
    usual_len: usize,
    pub forest: Forest,
    passes: usize,
    joined: usize,
    /// For each chunk, its records in the order of their parts.
    records: Vec<Record>,
}

impl<'a> Linker<'a> {
    pub fn new(reads: &'a Store) -> Self {
        let (forest, records) =
            (Forest::new(reads.len()), vec![Record::default(); 2 * reads.len()]);
        Self { reads, usual_len: usual_len(reads), forest, passes: 0, joined: 0, records }
    }

    /// Makes passes while they join reads.
    pub fn finish(mut self, progress: Progress) -> Result<Forest, Cancelled> {
        while !is_clustered(self.passes, self.joined, self.reads.len()) {
            progress.report("clustering", self.passes, *PASSES.end())?;
            self.pass();
        }
        Ok(self.forest)
    }

    pub fn pass(&mut self) {
        let (reads, labels) = (self.reads, self.forest.labels());
        let keying = Keying::new(self.passes, reads.len(), self.usual_len, EXTRA_LEN);
        let parts = (2 * reads.len() / PART_LEN).clamp(1, MAX_PARTS);
        let chunks = self.records.par_chunks_mut(2 * CHUNK).enumerate();
        let deal = |keys: &mut Vec<u64>, (chunk, records): (usize, &mut [Record])| {
            keying.keys(reads, chunk * CHUNK..chunk * CHUNK + records.len() / 2, keys);
            deal(keys, 2 * chunk * CHUNK, labels, parts, records)
        };
        let starts: Vec<Vec<u32>> = chunks.map_init(Vec::new, deal).collect();
        let joins = |matcher: &mut Matcher, part: usize| {
            let chunks = self.records.chunks(2 * CHUNK).zip(&starts);
            let own = chunks.map(|(records, starts)| {
                &records[starts[part] as usize..starts[part + 1] as usize]
            });
            checked(reads, matcher.matches(&Vec::from_iter(own)))
        };
        let joins: Vec<Vec<[Side; 2]>> =
            (0..parts).into_par_iter().map_init(Matcher::default, joins).collect();
        self.joined = joins.into_iter().flatten().filter(|&sides| self.forest.join(sides)).count();
        self.forest.flatten();
        self.passes += 1;
    }
}

/// Sorts the `keys` of the sides from `first` on into `records`, and returns where each part starts.
fn deal(
    keys: &[u64],
    first: usize,
    labels: &[Side],
    parts: usize,
    records: &mut [Record],
) -> Vec<u32> {
    let part = |key: u64| {
        if key == NO_KEY { parts } else { (((key >> 48) * parts as u64) >> 16) as usize }
    };
    let mut starts = vec![0; parts + 2];
    keys.iter().for_each(|&key| starts[part(key) + 1] += 1);
    // Cell p + 1 becomes the start of part p, and dealing moves it on to that part's end.
    starts[1..].iter_mut().fold(0, |sum, cell| sum + std::mem::replace(cell, sum));
    for (&key, side) in keys.iter().zip(first as Side..) {
        let next = &mut starts[part(key) + 1];
        records[*next as usize] =
            Record { key: (key >> 22) as u32, side, label: labels[side as usize / 2] ^ side & 1 };
        *next += 1;
    }
    starts
}

/// The memory that finds equal keys.
#[derive(Default)]
struct Matcher {
    /// It keeps only one record in each slot, which loses a few and saves all branches.
    table: Vec<Record>,
    pairs: Vec<[Record; 2]>,
}

impl Matcher {
    /// Each record with the last one before it that has its key, if that is of another cluster.
    fn matches(&mut self, pieces: &[&[Record]]) -> &[[Record; 2]] {
        const SLOTS_A_RECORD: usize = 3;
        let (Self { table, pairs }, len) =
            (self, pieces.iter().map(|piece| piece.len()).sum::<usize>());
        table.clear();
        table.resize((SLOTS_A_RECORD * len).next_power_of_two(), Record::default());
        pairs.resize(len.max(pairs.len()), Default::default());
        let (mut count, mask) = (0, table.len() - 1);
        for &piece in pieces {
            for &record in piece {
                let before = std::mem::replace(&mut table[record.key as usize & mask], record);
                pairs[count] = [before, record];
                count += usize::from(
                    (before.key == record.key) & (before.label / 2 != record.label / 2),
                );
            }
        }
        &pairs[..count]
    }
}

/// The labels of those `pairs` whose ends agree.
fn checked(reads: &Store, pairs: &[[Record; 2]]) -> Vec<[Side; 2]> {
    const BATCH: usize = 64;
    let (mut joins, mut packed) = (Vec::with_capacity(pairs.len()), Vec::new());
    codes_cpu::dispatch!(Avx512, Avx2; |_| {
        for pairs in pairs.chunks(BATCH) {
            // Finding and touching all reads first lets the misses of the cache overlap.
            packed.clear();
            packed.extend(pairs.iter().map(|pair| pair.map(|it| reads.packed(it.side as usize / 2))));
            std::hint::black_box(packed.iter().fold(0, |all, [a, b]| all ^ a.touch() ^ b.touch()));
            for ([a, b], &reads) in pairs.iter().zip(&packed) {
                if ends_agree(reads, (a.side ^ b.side) & 1 == 1) {
                    joins.push([a.label, b.label]);
                }
            }
        }
    });
    joins
}

/// Whether two reads, which face each other if `opposed`, agree near both ends.
#[inline(always)]
fn ends_agree([a, b]: [Packed<'_>; 2], opposed: bool) -> bool {
    const SHIFTS: u64 = 8;
    let [ours, theirs] = [[a.window(0), a.reverse_window(0)], [b.window(0), b.reverse_window(0)]];
    // The ends must not overlap, or the key alone would pass for both.
    let places = (a.len.min(b.len) / 2 + AGREEING_BASES / 2).min(WINDOW - SHIFTS as usize / 2);
    let counted = lowest(places.saturating_sub(AGREEING_BASES));
    let mut agree = true;
    for end in 0..2 {
        let ([a_low, a_high, _], [b_low, b_high, _]) =
            (ours[end], theirs[end ^ usize::from(opposed)]);
        let mut places = 0;
        for shift in 0..SHIFTS {
            let same = !((a_low << (SHIFTS / 2) >> shift ^ b_low)
                | (a_high << (SHIFTS / 2) >> shift ^ b_high));
            let mut run = same;
            for base in 1..AGREEING_BASES {
                run &= same >> base;
            }
            places |= run;
        }
        agree &= (places & counted).count_ones() >= AGREEING_PLACES;
    }
    agree
}

#[cfg(test)]
mod tests {
    use codes_channel::{Channel, Rng};

    use super::*;
    use crate::bases::reverse_complement;

    #[test]
    fn clusters_are_pure_nearly_whole_and_the_same_on_every_path() {
        let (mut rng, mut store, mut sent) = (Rng::new(1), Store::default(), Vec::new());
        let mut link = Channel::new(0.01, 0.01, 0.01).unwrap().link(1);
        for strand in 0..2000 {
            // Strands of one index start alike.
            let word = [[strand as u8 % 4, 1, 2, 3].repeat(4), rng.word::<[u8]>(134, 4)].concat();
            for _ in 0..4 {
                let (read, reversed) = (link.transmit(word.as_slice(), 4), rng.below(2) as u32);
                store.push(&if reversed == 1 { reverse_complement(&read) } else { read });
                sent.push(2 * strand + reversed);
            }
        }
        let labels = || Linker::new(&store).finish(Progress::NONE).unwrap().labels().to_vec();
        let found = labels();
        assert!(
            found
                .iter()
                .zip(&sent)
                .all(|(label, &own)| sent[*label as usize / 2] ^ label & 1 == own)
        );
        assert!(found.iter().zip(0..).filter(|&(label, id)| label / 2 == id).count() < 2040);
        codes_cpu::for_each_path(|_| assert!(labels() == found));
    }
}
