//! Aligning a piece with a contig by greedy extension from a seed, with an X-drop (Zhang et al., 2000).

use crate::bases::UNKNOWN;
use crate::decode::tuning::overlap::*;

/// A place in the contig and one in the piece, or a length in each.
pub type Pair = [usize; 2];

/// An alignment that reaches an end of one of the two on each side.
#[derive(Debug, PartialEq)]
pub struct Overlap {
    pub start: Pair,
    pub end: Pair,
    /// Where bases of one have no partner, and how many.
    pub gaps: Vec<(Pair, Pair)>,
    pub score: i32,
}

/// The overlap through `seed`, unless the two go separate ways.
pub fn overlap(contig: &[u8], piece: &[u8], seed: Pair) -> Option<Overlap> {
    let same =
        |i: usize, j: usize| (contig[i] == piece[j]) | ((contig[i] | piece[j]) & UNKNOWN != 0);
    let back = extend(seed, [0; 2], |i, j| same(seed[0] - 1 - i, seed[1] - 1 - j))?;
    // Going over it again forwards puts each gap at the end of its run, where its votes meet.
    extend([contig.len(), piece.len()], [0, 1].map(|side| seed[side] - back.end[side]), same)
}

fn extend(lens: Pair, start: Pair, same: impl Fn(usize, usize) -> bool) -> Option<Overlap> {
    let room = |[i, j]: Pair| lens[0].saturating_sub(i).min(lens[1].saturating_sub(j));
    let run = |[i, j]: Pair, most: usize| {
        (0..room([i, j]).min(most)).take_while(|at| same(i + at, j + at)).count()
    };
    let (mut at, mut score, mut best, mut gaps) = (start, 0, 0, Vec::new());
    loop {
        let matches = run(at, usize::MAX);
        (at, score) = (at.map(|it| it + matches), score + MATCH * matches as i32);
        best = best.max(score);
        if room(at) == 0 {
            return Some(Overlap { start, end: at, gaps, score });
        }
        let after = |skip: Pair| [at[0] + skip[0], at[1] + skip[1]];
        let outlook = |(skip, cost): (Pair, i32)| MATCH * run(after(skip), LOOKAHEAD) as i32 - cost;
        let mut step = ([1, 1], MISMATCH);
        let mut value = outlook(step);
        for len in 1..=MAX_GAP {
            let cost = GAP + len as i32 - 1;
            if MATCH * LOOKAHEAD as i32 - cost <= value {
                break;
            }
            for gap in [([len, 0], cost), ([0, len], cost)] {
                let own = outlook(gap);
                if own > value {
                    (step, value) = (gap, own);
                }
            }
        }
        gaps.extend((step.0 != [1, 1]).then_some((at, step.0)));
        (at, score) = (after(step.0), score - step.1);
        if score < best - X_DROP {
            return None;
        }
    }
}

#[cfg(test)]
mod tests {
    use codes_channel::Rng;

    use super::*;

    #[test]
    fn a_gap_has_one_place_from_either_side_and_strangers_have_no_overlap() {
        let mut rng = Rng::new(1);
        let [left, right, other] = [(); 3].map(|()| rng.word::<[u8]>(40, 4));
        let contig = [&left[..], &[0, 1, 1, 1, 2], &right[..30]].concat();
        let piece = [&left[10..], &[0, 1, 1, 2], &right[..]].concat();
        for seed in [[12, 2], [60, 49]] {
            let found = overlap(&contig, &piece, seed).unwrap();
            assert_eq!((found.start, found.end), ([10, 0], [75, 64]));
            assert_eq!((found.gaps, found.score), (vec![([43, 33], [1, 0])], 64 * MATCH - GAP));
        }
        assert_eq!(overlap(&contig, &[&left[..20], &other].concat(), [0, 0]), None);
    }
}
