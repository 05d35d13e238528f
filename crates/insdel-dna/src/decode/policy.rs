//! When the decoder goes on, and when it stops. These rules see only counts.

use super::tuning::{assembly, batches, clusters, keys, rounds, search, vote};
use crate::format::Beam;

/// Whether more reads may come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    /// They are coming, so slow work can wait for them.
    Flowing,
    /// Not now. Whatever could finish a file is worth doing.
    Paused,
    Ended,
    /// The same, and other machines have the other strands.
    Shard,
}

/// What a sweep over some clusters has done so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub tried: usize,
    pub decoded: usize,
    /// The new rows.
    pub gained: usize,
}

impl Tally {
    pub fn plus(self, other: Self) -> Self {
        Self {
            tried: self.tried + other.tried,
            decoded: self.decoded + other.decoded,
            gained: self.gained + other.gained,
        }
    }
}

/// Whether enough of a sample of contigs were strands in pieces for the rest to be worth assembling.
pub fn shows_pieces(tally: Tally) -> bool {
    tally.decoded >= (tally.tried / assembly::LEAST_DECODED_IN).max(2)
}

/// The reads of the next batch, after `taken` reads of which `awaited` are wanted in all.
pub fn batch_len(taken: usize, awaited: usize, [first, largest]: [usize; 2]) -> usize {
    awaited.saturating_sub(taken).max(taken).clamp(first, largest)
}

/// The most unexplained reads to keep, for unfinished files of so many `strands`.
pub fn most_kept(strands: usize, largest: usize) -> usize {
    (batches::KEPT_COVERAGE * strands).clamp(largest, 1 << 30)
}

/// Whether keys have done what they can, if the last of `passes` has `joined` so many of the `reads`.
pub fn is_clustered(passes: usize, joined: usize, reads: usize) -> bool {
    let is_barren = joined * keys::LEAST_JOINED_IN <= reads;
    passes >= *keys::PASSES.end() || passes >= *keys::PASSES.start() && is_barren
}

/// The length of the next wave, in a sweep that has `tried` so many of all the `clusters`.
pub fn wave_len(tried: usize, clusters: usize, factor: usize) -> usize {
    let (least, most) = clusters::LONGEST_WAVE.into_inner();
    tried.clamp(clusters::FIRST_WAVE, factor * (clusters / clusters::WAVES).clamp(least, most))
}

/// The reads of a cluster that vote, at this `error_rate`.
pub fn voters(error_rate: f64) -> usize {
    vote::VOTERS
        .iter()
        .find(|(most, _)| error_rate <= *most)
        .map_or(Beam::FIRST_READS, |(_, voters)| *voters)
}

/// Whether `left` clusters are worth a beam, for a block that is `lacking` so many rows. At the end
/// they are in any case, so that a loss is stated truly.
pub fn could_finish(left: usize, lacking: usize, input: Input) -> bool {
    left >= lacking || matches!(input, Input::Ended | Input::Shard)
}

/// Whether under one cluster in `one_in` decodes.
pub fn is_fruitless(tally: Tally, one_in: usize) -> bool {
    tally.tried >= clusters::JUDGED_AT * one_in && tally.decoded * one_in < tally.tried
}

/// Whether a later round will not find the rows that are `lacking`, after `done` of its `centres`.
pub fn is_hopeless(tally: Tally, [done, centres]: [usize; 2], lacking: usize) -> bool {
    // As if two more had been found, since none at all proves little.
    let hope = rounds::HOPE_FACTOR * (tally.gained + 2) * centres / done.max(1);
    tally.tried >= rounds::JUDGED_AT && hope < lacking
}

/// Whether a round that `gained` so many of the rows that were `lacking` should be repeated.
pub fn is_fertile(gained: usize, lacking: usize) -> bool {
    rounds::HOPE_FACTOR * gained > lacking
}

/// Whether a block that is `lacking` so many, beside its `rows`, may be lost to wrong ones.
pub fn is_near(lacking: usize, rows: usize) -> bool {
    lacking <= (rows / rounds::REVISED_SHARE).max(rounds::REVISED_ROWS)
}

/// Whether `reads` may hold an unknown code, if so many are `unexplained`, and `clustered` too.
pub fn hints_at_a_code(unexplained: usize, clustered: usize, reads: usize) -> bool {
    search::UNEXPLAINED_IN * unexplained > reads || search::CLUSTERED_IN * clustered > reads
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn batches_double_and_reach_what_is_awaited() {
        let next = |taken, awaited| batch_len(taken, awaited, [100, 1000]);
        assert_eq!(
            [next(0, 0), next(200, 0), next(100, 700), next(100, 9000)],
            [100, 200, 600, 1000]
        );
    }

    #[test]
    fn no_sweep_is_judged_by_its_first_few_clusters() {
        let barren = |tried| Tally { tried, decoded: 0, gained: 0 };
        assert!(!is_fruitless(barren(249), 50) && is_fruitless(barren(250), 50));
        assert!(!is_hopeless(barren(31), [31, 62], 1000) && is_hopeless(barren(32), [32, 64], 17));
        assert!(!is_hopeless(barren(32), [32, 64], 16));
    }
}
