//! Cutting primers and adapters off, and dropping what cannot be a strand.

use super::flanks::{self, Flank};
use super::lanes::{LANES, Texts};
use crate::align;
use crate::bases::reverse_complement;
use crate::store::{Packed, Store, WINDOW, lowest};

const SAMPLE: usize = 1000;
/// The shortest read that may still be one of the shortest strand.
const MIN_LEN: usize = 40;

/// What `keep` pushes for `reads`, which it is given [`LANES`] at a time.
fn rebuild(reads: &Store, keep: impl Fn(&[Packed<'_>], &mut Texts, &mut Store) + Sync) -> Store {
    Store::build(reads.len(), |ids, out| {
        let (reads, mut texts) = (Vec::from_iter(ids.map(|id| reads.packed(id))), Texts::default());
        reads.chunks(LANES).for_each(|reads| keep(reads, &mut texts, out));
    })
}

/// The trimmed reads. With `primers`, only those that hold them.
pub fn trim(mut reads: Store, primers: Option<&[Vec<u8>; 2]>) -> Store {
    let sample = |reads: &Store| reads.sample(SAMPLE).map(|id| reads.get(id)).collect::<Vec<_>>();
    let marks = flanks::run_through(&sample(&reads));
    if !marks.is_empty() {
        reads = rebuild(&reads, |reads, texts, out| {
            let hits = texts.find(reads, false, &marks);
            for (lane, &read) in reads.iter().enumerate() {
                let hits = hits.iter().map(|hits| hits[lane]).filter(|&(edits, _)| edits <= 4);
                out.push_part(read, false, 0, hits.map(|(_, end)| end).min().unwrap_or(read.len));
            }
        });
    }
    let primers = primers.map(Primers::new);
    if let Some(primers) = &primers {
        reads = primers.select(&reads);
    }
    let mut ends = flanks::learn(&sample(&reads));
    for primer in primers.iter().flat_map(|primers| &primers.0) {
        // What was learnt from the same primer may be off by a base.
        let is_other = |flank: &Flank| 3 * primer.find(&flank.bases).0 > primer.pattern.rows();
        for flanks in &mut ends {
            flanks.retain(is_other);
            flanks.push(primer.clone());
        }
    }
    // Any flank will do to turn all reads of a pool one way, so long as each batch takes the same.
    let leading =
        ends.iter().flatten().map(|flank| &flank.bases).max_by_key(|&bases| (bases.len(), bases));
    let sides = ends.each_ref().map(|flanks| {
        Vec::from_iter(flanks.iter().map(|it| if Some(&it.bases) == leading { 1 } else { -1 }))
    });
    rebuild(&reads, |reads, texts, out| {
        let side = |end: usize, cut: Cut| sides[end].get(cut.flank).copied().unwrap_or(0);
        let [starts, ends] = [0, 1].map(|end| cuts(reads, end == 1, &ends[end], texts));
        codes_cpu::dispatch!(|_| {
            for (lane, &read) in reads.iter().enumerate() {
                let (start, end) = (starts[lane], ends[lane]);
                let len = read.len.saturating_sub(start.len + end.len);
                let reversed = side(1, end) > side(0, start);
                if is_plausible(read, start.len, len) {
                    out.push_part(read, reversed, if reversed { end.len } else { start.len }, len);
                }
            }
        });
    })
}

/// What to drop from one end of a read.
#[derive(Clone, Copy)]
struct Cut {
    len: usize,
    /// The number of the flank that ends there, or a higher one.
    flank: usize,
}

/// The cut at the start of each read, or of its reverse complement.
fn cuts(reads: &[Packed<'_>], reversed: bool, flanks: &[Flank], texts: &mut Texts) -> [Cut; LANES] {
    /// A score that chance hardly reaches. Of such matches the innermost counts, of others the best.
    const SURE: usize = 11;
    // From the top: the capped score, the end, the score, and the flank's number from 1.
    let mut best = [0; LANES];
    for ((flank, number), hits) in flanks.iter().zip(1..).zip(texts.find(reads, reversed, flanks)) {
        for ((best, read), &(edits, end)) in best.iter_mut().zip(reads).zip(hits) {
            let score = flank.pattern.rows().saturating_sub(3 * edits);
            let counts = (score > 3) & (end + MIN_LEN <= read.len);
            *best = (*best).max(
                u64::from(counts)
                    * ((score.min(SURE) as u64) << 48
                        | (end as u64) << 32
                        | (score as u64) << 16
                        | number),
            );
        }
    }
    best.map(|best| Cut {
        len: usize::from((best >> 32) as u16),
        flank: usize::from(best as u16).wrapping_sub(1),
    })
}

/// Whether `len` bases from `start` on may be a strand. Sequencers write a run of one base where they
/// see nothing, and such reads all look alike.
#[inline(always)]
fn is_plausible(read: Packed<'_>, start: usize, len: usize) -> bool {
    let mut changes = 0;
    for at in (1..len).step_by(WINDOW) {
        let [low, high, unknown] = read.window(start + at - 1);
        let differs = (low ^ low >> 1) | (high ^ high >> 1) | (unknown ^ unknown >> 1);
        changes += (differs & lowest(WINDOW.min(len - at))).count_ones() as usize;
    }
    (MIN_LEN..=align::MAX_LEN).contains(&len) && 10 * (len - 1 - changes) < 7 * len
}

/// For each read and its reverse complement, the edits of each flank in percent.
fn percents(reads: &[Packed<'_>], flanks: &[Flank], texts: &mut Texts) -> [Vec<[usize; LANES]>; 2] {
    [false, true].map(|reversed| {
        let hits = flanks.iter().zip(texts.find(reads, reversed, flanks));
        hits.map(|(flank, hits)| hits.map(|(edits, _)| 100 * edits / flank.pattern.rows()))
            .collect()
    })
}

/// The caller's primers, each as it reads towards the strand.
struct Primers(Vec<Flank>);

impl Primers {
    fn new([left, right]: &[Vec<u8>; 2]) -> Self {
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
            let [_, tails] = flanks::learn(&turned.filter(starts_so).collect::<Vec<_>>());
            if tails.iter().any(|tail| tail.resembles(missing)) { Vec::new() } else { tails }
        };
        [(left, right), (right, left)].into_iter().flat_map(in_place_of).collect()
    }

    /// The reads with both primers, since two files may share one. If reads are mostly too short
    /// to show both, or start after the first, one will do.
    fn select(&self, reads: &Store) -> Store {
        let sample: Vec<_> = reads.sample(SAMPLE).map(|id| reads.packed(id)).collect();
        let texts = &mut Texts::default();
        let found: Vec<_> =
            sample.chunks(LANES).flat_map(|reads| self.matches(reads, texts)).collect();
        let with_all = found.iter().filter(|found| found.0).count();
        let with_one = found.iter().filter(|found| found.1).count();
        let lacking = reads.sample(SAMPLE).zip(&found).filter(|(_, (all, _))| !all);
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
                }
            }
        })
    }
}
