//! Choosing the reads that hold the caller's primers.

use super::MIN_PIECE_LEN;
use super::counts::{Fault, Tally};
use super::flanks::{self, Flank};
use super::lanes::{LANES, Texts, rebuild};
use super::sample::Sample;
use crate::bases::reverse_complement;
use crate::store::{Packed, Store};

/// For each read and its reverse complement, the edits of each flank in percent.
fn percents(reads: &[Packed<'_>], flanks: &[Flank], texts: &mut Texts) -> [Vec<[usize; LANES]>; 2] {
    [false, true].map(|reversed| {
        let hits = flanks.iter().zip(texts.find(reads, reversed, flanks));
        hits.map(|(flank, hits)| hits.map(|(edits, _)| 100 * edits / flank.pattern.rows()))
            .collect()
    })
}

/// The caller's primers, each as it reads towards the strand.
pub struct Primers(pub Vec<Flank>);

impl Primers {
    pub fn new([left, right]: &[Vec<u8>; 2]) -> Self {
        let inwards = [left.clone(), reverse_complement(right)];
        // Adapters and barcodes may stand outside a primer.
        let flank = |primer: &Vec<u8>| Flank::new(primer, primer.len() + 100);
        Self(inwards.iter().filter(|primer| !primer.is_empty()).map(flank).collect())
    }

    /// Whether each read shows all primers with at most 25% edits, and whether one with at most 10%.
    fn matches(&self, reads: &[Packed<'_>], texts: &mut Texts) -> Vec<(bool, bool)> {
        let (sides, count) = (percents(reads, &self.0, texts), self.0.len());
        let matches = |lane: usize| {
            let (mut all, mut one) = (false, false);
            for turn in 0..2 {
                let percents = (0..count).map(|primer| sides[(primer + turn) % 2][primer][lane]);
                all |= percents.clone().all(|it| it <= 25)
                    && percents.clone().sum::<usize>() <= 20 * count;
                one |= percents.min() <= Some(10);
            }
            (all, one)
        };
        (0..reads.len()).map(matches).collect()
    }

    /// The primers of other files, in which the `reads` that start with one of ours end.
    fn strangers<'a>(&self, reads: impl Iterator<Item = &'a Vec<u8>> + Clone) -> Vec<Flank> {
        let [left, right] = &self.0[..] else { return Vec::new() };
        let in_place_of = |(shown, missing): (&Flank, &Flank)| {
            let turned = reads.clone().flat_map(|read| [read.clone(), reverse_complement(read)]);
            let starts_so = |read: &Vec<u8>| 10 * shown.find(read).0 <= shown.pattern.rows();
            let [_, tails] = flanks::learn(&Sample::of(turned.filter(starts_so).collect()));
            if tails.iter().any(|tail| tail.resembles(missing)) { Vec::new() } else { tails }
        };
        [(left, right), (right, left)].into_iter().flat_map(in_place_of).collect()
    }

    /// The reads with both primers, since two files may share one. If reads are mostly too short
    /// to show both, or start after the first, one will do.
    pub fn select(&self, reads: &Store, tally: &Tally) -> Store {
        let sample: Vec<_> = reads.sample(Sample::READS).map(|id| reads.packed(id)).collect();
        let texts = &mut Texts::default();
        let found: Vec<_> =
            sample.chunks(LANES).flat_map(|reads| self.matches(reads, texts)).collect();
        let with_all = found.iter().filter(|found| found.0).count();
        let with_one = found.iter().filter(|found| found.1).count();
        let lacking = reads.sample(Sample::READS).zip(&found).filter(|(_, (all, _))| !all);
        let lacking: Vec<_> = lacking.map(|(id, _)| reads.get(id)).collect();
        let strangers =
            if 2 * with_all < with_one { self.strangers(lacking.iter()) } else { Vec::new() };
        let one_will_do = 10 * with_all < with_one && strangers.is_empty();
        rebuild(reads, |reads, texts, out| {
            // Some strands of an abundant file resemble our other primer by chance.
            let strange = percents(reads, &strangers, texts);
            for (lane, (all, one)) in self.matches(reads, texts).into_iter().enumerate() {
                let is_strange = strange.iter().flatten().any(|percents| percents[lane] <= 10);
                if all && !is_strange || one && one_will_do {
                    out.push_packed(reads[lane]);
                } else if reads[lane].len < MIN_PIECE_LEN {
                    tally.note(Fault::TooShort);
                } else {
                    tally.note(Fault::OtherPrimers);
                }
            }
        })
    }
}
