//! Samples in which no molecule prevails, by digital normalisation (Brown et al., 2012).

use super::shared::flank_paths;
use crate::bases::for_each_kmer;
use crate::store::Store;

/// Short enough to outlast the errors of an abundant strand, and long enough to be rare by chance.
const KMER: usize = 10;
/// The shortest strand has so many k-mers in a row that are its own.
const NEW_KMERS: usize = 40;

/// Admits a read only if it has a stretch that the earlier ones have seldom shown. That leaves out index
/// reads, primer dimers, and most copies of an abundant strand or of a small genome.
pub struct Normaliser {
    counts: Vec<u8>,
    depth: u8,
}

impl Normaliser {
    /// The most reads that are worth offering. Among them, one in a hundred may be of a pool.
    pub const MAX_OFFERED: usize = 1 << 14;
    /// The depth at which a strand gives hardly more than one probe. At 1, chance would refuse many.
    pub const FOR_PROBES: u8 = 2;

    /// It admits each stretch `depth` times.
    pub fn new(depth: u8) -> Self {
        Self { counts: vec![0; 1 << (2 * KMER)], depth }
    }

    pub fn admits(&mut self, read: &[u8]) -> bool {
        let (mut new_from, mut longest) = (0, 0);
        for_each_kmer(read, KMER, |at, kmer| {
            if self.counts[kmer as usize] >= self.depth {
                new_from = at + 1;
            }
            longest = longest.max(at + 1 - new_from);
        });
        let is_new = longest >= NEW_KMERS;
        if is_new {
            let count = |_, kmer: u64| {
                self.counts[kmer as usize] = self.counts[kmer as usize].saturating_add(1);
            };
            for_each_kmer(read, KMER, count);
        }
        is_new
    }
}

/// The reads that flanks are learnt from.
pub struct Sample {
    pub reads: Vec<Vec<u8>>,
    /// The stretches that they share, in both orientations.
    pub paths: Vec<Vec<u8>>,
}

impl Sample {
    pub const READS: usize = 1000;
    /// Of a longer read it takes a window. That holds two junctions of the longest strands.
    pub const WINDOW: usize = 1024;
    /// Fewer than the reads that make a shared stretch, so that no strand passes for one.
    const DEPTH: u8 = 4;

    pub fn new(store: &Store) -> Self {
        let window = |id: usize| {
            let (read, mut window) = (store.packed(id), Store::default());
            if read.len <= Self::WINDOW {
                return store.get(id);
            }
            window.push_part(
                read,
                false,
                id * Self::WINDOW % (read.len - Self::WINDOW),
                Self::WINDOW,
            );
            window.get(0)
        };
        let mut normaliser = Normaliser::new(Self::DEPTH);
        let reads = store.scattered().take(Normaliser::MAX_OFFERED).map(window);
        Self::of(reads.filter(|read| normaliser.admits(read)).take(Self::READS).collect())
    }

    pub fn of(reads: Vec<Vec<u8>>) -> Self {
        Self { paths: flank_paths(&reads), reads }
    }
}

#[cfg(test)]
mod tests {
    use codes_channel::{Channel, Rng};

    use super::*;

    #[test]
    fn an_abundant_strand_and_short_reads_leave_room_for_the_others() {
        let (mut rng, mut store) = (Rng::new(1), Store::default());
        let (abundant, mut link) =
            (rng.word::<[u8]>(150, 4), Channel::new(0.01, 0.01, 0.01).unwrap().link(1));
        for _ in 0..500 {
            store.push(&rng.word::<[u8]>(200, 4));
            for _ in 0..10 {
                store.push(&link.transmit(abundant.as_slice(), 4));
                store.push(&rng.word::<[u8]>(8, 4));
            }
        }
        let reads = Sample::new(&store).reads;
        assert_eq!(reads.iter().filter(|read| read.len() == 200).count(), 500);
        assert!(reads.len() < 550, "{}", reads.len());
    }
}
