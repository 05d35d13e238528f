//! Overhangs: what a read shows of its tail and its adapter if it ends within them.

use super::flanks::Flank;
use super::tails::Tail;
use crate::store::Packed;

/// Chance ends one read in 770 in so many bases of a flank, or more.
const TELLING_LEN: usize = 5;
/// Reads end within a flank if one in so many of those without it does that, and a few at least.
const ENDING_IN: usize = 32;
const LEAST_ENDING: usize = 4;
/// An overhang is cut if it agrees in so many bits. A piece can spare the bases that chance then costs.
const LEAST_BITS: usize = 6;

/// A closing flank within which reads end, and the tail before it.
pub struct Overhang {
    /// The flank as the read has it.
    bases: Vec<u8>,
    tail: Option<Tail>,
}

impl Overhang {
    /// That of the closing `flank`, if many of the `reads` without a whole flank have one.
    pub fn learn(flank: &Flank, tail: Option<Tail>, reads: &[&[u8]]) -> Option<Self> {
        let bases = crate::bases::reverse_complement(&flank.bases);
        let has_one =
            |read: &&&[u8]| (TELLING_LEN..bases.len()).any(|len| read.ends_with(&bases[..len]));
        let ending = reads.iter().filter(has_one).count();
        (ending >= LEAST_ENDING && ENDING_IN * ending >= reads.len())
            .then_some(Self { bases, tail })
    }

    /// Its length in `read`.
    pub fn len_in(&self, read: Packed<'_>) -> usize {
        let base = read.bases_before(0);
        let is_start =
            |&len: &usize| self.bases[..len].iter().rev().zip(0..).all(|(&it, at)| it == base(at));
        let tail = |len: usize| self.tail.map_or(0, |tail| tail.run_in(read, len));
        let mut starts = (1..self.bases.len().min(read.len)).rev().filter(is_start);
        let len = starts.find(|&len| 2 * len + tail(len) >= LEAST_BITS).unwrap_or(0);
        len + tail(len)
    }
}

#[cfg(test)]
mod tests {
    use codes_channel::Rng;

    use super::*;
    use crate::bases::reverse_complement;
    use crate::store::Store;

    #[test]
    fn any_start_of_the_adapter_is_cut_if_reads_end_in_it() {
        let (mut rng, adapter) = (Rng::new(1), [0, 2, 0, 3, 1, 2, 2, 0, 0, 2, 0, 2, 1]);
        let flank = Flank::new(&reverse_complement(&adapter), usize::MAX);
        let plain =
            Vec::from_iter((0..200).map(|_| [rng.word::<[u8]>(50, 4), vec![3, 3]].concat()));
        let ended =
            plain.iter().zip((3..13).cycle()).map(|(it, len)| [it, &adapter[..len]].concat());
        let ended = Vec::from_iter(ended);
        let learn = |reads: &[Vec<u8>]| {
            Overhang::learn(&flank, None, &Vec::from_iter(reads.iter().map(Vec::as_slice)))
        };
        assert!(learn(&plain).is_none());
        let (overhang, store) =
            (learn(&ended).unwrap(), Store::from_iter(ended.iter().chain(&plain)));
        assert!((0..400).all(|id| store.len_of(id) - overhang.len_in(store.packed(id)) == 52));
    }
}
