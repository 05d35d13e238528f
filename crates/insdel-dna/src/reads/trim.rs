//! Cutting primers, adapters and tails off, and dropping what cannot be of a strand.

use super::counts::{Fault, Tally};
use super::flanks::{self, Flank};
use super::lanes::{LANES, Texts, rebuild};
use super::overhang::Overhang;
use super::primers::Primers;
use super::sample::Sample;
use super::tails::Tail;
use super::{MIN_PIECE_LEN, MIN_WHOLE_LEN};
use crate::align;
use crate::store::{Packed, Store, WINDOW, lowest};

/// The trimmed reads, of which `sample` is one. With `primers`, only those that hold them.
pub fn trim(
    mut reads: Store,
    mut sample: Sample,
    primers: Option<&[Vec<u8>; 2]>,
    tally: &Tally,
) -> Store {
    let primers = primers.map(Primers::new);
    if let Some(primers) = &primers {
        reads = primers.select(&reads, tally);
        sample = Sample::new(&reads);
    }
    let mut ends = flanks::learn(&sample);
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
    let (tails, overhang) = tails(&sample, &ends[1]);
    rebuild(&reads, |reads, texts, out| {
        let side = |end: usize, cut: Cut| sides[end].get(cut.flank).copied().unwrap_or(0);
        let [starts, ends] = [0, 1].map(|end| cuts(reads, end == 1, &ends[end], texts));
        codes_cpu::dispatch!(|_| {
            for (lane, &read) in reads.iter().enumerate() {
                let (start, mut end) = (starts[lane], ends[lane]);
                if let Some(overhang) = overhang.as_ref().filter(|_| end.len == 0) {
                    end.len = overhang.len_in(read);
                } else if let Some(tail) = &tails[end.flank.wrapping_add(1)] {
                    end.len += tail.len_in(read, end.len);
                }
                let len = read.len.saturating_sub(start.len + end.len);
                let reversed = side(1, end) > side(0, start);
                match fault(read, start.len, len) {
                    None => out.push_part(
                        read,
                        reversed,
                        if reversed { end.len } else { start.len },
                        len,
                    ),
                    Some(fault) => tally.note(fault),
                }
            }
        });
    })
}

/// The tail of the reads that end in no flank, and then the one before each of the closing `flanks`.
/// The former may have an overhang instead.
fn tails(sample: &Sample, flanks: &[Flank]) -> (Vec<Option<Tail>>, Option<Overhang>) {
    let (store, texts) = (Store::from_iter(&sample.reads), &mut Texts::default());
    let packed = Vec::from_iter((0..store.len()).map(|id| store.packed(id)));
    let mut inserts = vec![Vec::new(); flanks.len() + 1];
    for (cut, read) in
        packed.chunks(LANES).flat_map(|it| cuts(it, true, flanks, texts)).zip(&sample.reads)
    {
        inserts[cut.flank.wrapping_add(1)].push(&read[..read.len() - cut.len]);
    }
    let tails = Vec::from_iter(inserts.iter().map(|inserts| Tail::learn(inserts)));
    let mut closing = flanks.iter().zip(&tails[1..]);
    let overhang = closing.find_map(|(flank, &tail)| Overhang::learn(flank, tail, &inserts[0]));
    (tails, overhang)
}

/// What to drop from one end of a read.
#[derive(Clone, Copy)]
struct Cut {
    len: usize,
    /// The number of the flank that ends there, or `usize::MAX`.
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
            // A weak match at the far end is rather the other primer.
            let is_placed = (end + MIN_WHOLE_LEN <= read.len) | flank.is_close(edits);
            let counts = (score > 3) & is_placed;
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

/// Why `len` bases from `start` on are of no strand. Sequencers write a run of one base where they
/// see nothing, and such reads all look alike.
#[inline(always)]
fn fault(read: Packed<'_>, start: usize, len: usize) -> Option<Fault> {
    match len {
        ..MIN_PIECE_LEN => return Some(Fault::TooShort),
        MIN_PIECE_LEN..=align::MAX_LEN => {}
        _ => return Some(Fault::TooLong),
    }
    let mut changes = 0;
    for at in (1..len).step_by(WINDOW) {
        let [low, high, unknown] = read.window(start + at - 1);
        let differs = (low ^ low >> 1) | (high ^ high >> 1) | (unknown ^ unknown >> 1);
        changes += (differs & lowest(WINDOW.min(len - at))).count_ones() as usize;
    }
    (10 * (len - 1 - changes) >= 7 * len).then_some(Fault::OneBase)
}
