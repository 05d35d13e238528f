//! Myers' search for flanks, with a read in each lane of a vector.

use codes_math::myers_step;

use super::flanks::Flank;
use crate::store::{Packed, Store};

pub const LANES: usize = 32;
/// The bases of a read that one lane holds at a time.
const COLUMNS: usize = 32;

type Lanes = [u32; LANES];
/// For each read, what [`Flank::find`] gives.
pub type Hits = [(usize, usize); LANES];

/// The memory of the search.
#[derive(Default)]
pub struct Texts {
    /// The bit planes of each stretch of [`COLUMNS`] bases.
    stretches: Vec<[Lanes; 3]>,
    hits: Vec<Hits>,
}

/// What `keep` pushes for `reads`, which it is given [`LANES`] at a time.
pub fn rebuild(
    reads: &Store,
    keep: impl Fn(&[Packed<'_>], &mut Texts, &mut Store) + Sync,
) -> Store {
    Store::build(reads.len(), |ids, out| {
        let (reads, mut texts) = (Vec::from_iter(ids.map(|id| reads.packed(id))), Texts::default());
        reads.chunks(LANES).for_each(|reads| keep(reads, &mut texts, out));
    })
}

impl Texts {
    /// The hits of each flank in up to [`LANES`] reads, or in their reverse complements.
    pub fn find(&mut self, reads: &[Packed<'_>], reversed: bool, flanks: &[Flank]) -> &[Hits] {
        self.find_from(reads, &[0; LANES], reversed, flanks)
    }

    /// The same for each read from its place in `starts` on.
    pub fn find_from(
        &mut self,
        reads: &[Packed<'_>],
        starts: &[usize],
        reversed: bool,
        flanks: &[Flank],
    ) -> &[Hits] {
        let longest = reads.iter().map(|read| read.len).max().unwrap_or(0);
        let reach = flanks.iter().map(|flank| flank.reach).max().unwrap_or(0).min(longest);
        self.stretches.resize(reach.div_ceil(COLUMNS), Default::default());
        self.hits.clear();
        let mut lens = [0; LANES];
        for (lane, (read, &start)) in reads.iter().zip(starts).enumerate() {
            lens[lane] = (read.len - start) as u32;
            for (stretch, at) in self.stretches.iter_mut().zip((start..).step_by(COLUMNS)) {
                for (lanes, plane) in stretch.iter_mut().zip(read.oriented_window(reversed, at)) {
                    lanes[lane] = plane as u32;
                }
            }
        }
        for flank in flanks {
            let columns = flank.reach.min(longest);
            let best = codes_cpu::dispatch!(Avx512, Avx2; |_| search(&self.stretches, &lens, flank, columns));
            self.hits.push(best.map(|best| ((best >> 16) as usize, (best & 0xFFFF) as usize)));
        }
        &self.hits
    }
}

/// For each lane, the fewest edits above the first column that has them.
#[inline(always)]
fn search(stretches: &[[Lanes; 3]], lens: &Lanes, flank: &Flank, columns: usize) -> Lanes {
    let rows = flank.bases.len() as u32;
    let [flank_low, flank_high] = [0, 1].map(|bit| {
        flank.bases.iter().rev().fold(0, |plane, &base| plane << 1 | u32::from(base >> bit & 1))
    });
    let (mut pv, mut mv) = ([u32::MAX; LANES], [0; LANES]);
    let (mut edits, mut best) = ([rows; LANES], [rows << 16; LANES]);
    for column in 0..columns as u32 {
        let [low, high, unknown] = &stretches[column as usize / COLUMNS];
        let everywhere =
            |plane: u32| ((plane << (31 - column % COLUMNS as u32)) as i32 >> 31) as u32;
        for lane in 0..LANES {
            let differs =
                (flank_low ^ everywhere(low[lane])) | (flank_high ^ everywhere(high[lane]));
            let eq = !(differs | everywhere(unknown[lane]));
            let (ph, mh) = myers_step(&mut pv[lane], &mut mv[lane], eq, (0, 0));
            edits[lane] =
                edits[lane].wrapping_add(ph >> (rows - 1) & 1).wrapping_sub(mh >> (rows - 1) & 1);
            let here =
                if column < lens[lane] { edits[lane] << 16 | (column + 1) } else { u32::MAX };
            best[lane] = best[lane].min(here);
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::bases::reverse_complement;

    proptest! {
        #![proptest_config(crate::seeded(32))]

        #[test]
        fn each_lane_finds_what_the_plain_search_finds(reads in vec(vec(0..5u8, 0..150), 1..=LANES), bases in vec(0..4u8, 1..21), reach in 1..170usize) {
            let (flanks, mut store) = ([Flank::new(&bases, reach)], Store::default());
            reads.iter().for_each(|read| store.push(read));
            let packed: Vec<_> = (0..reads.len()).map(|id| store.packed(id)).collect();
            codes_cpu::for_each_path(|_| {
                for reversed in [false, true] {
                    let hits = Texts::default().find(&packed, reversed, &flanks)[0];
                    for (read, hit) in reads.iter().zip(hits) {
                        let read = if reversed { reverse_complement(read) } else { read.clone() };
                        assert_eq!(hit, flanks[0].find(&read));
                    }
                }
            });
        }
    }
}
