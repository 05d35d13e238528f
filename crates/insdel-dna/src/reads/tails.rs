//! Tails: the few bases of one or two kinds that a library preparation adds to each single strand.

use crate::store::Packed;

/// Longer runs are no tails of this kind.
const MAX_LEN: usize = 16;
/// Strands of a low rate can share their letters at fewer places than this.
const LEAST_LEN: usize = 4;
/// Fewer reads say nothing about shares.
const LEAST_READS: usize = 24;
/// A letter is a tail's if this share of the reads with a tail end in it.
const LETTER_SHARE: f64 = 0.1;
/// Every tail reaches as far as its letters have this share. Errors take the rest.
const SURE_SHARE: f64 = 0.9;
/// Some reach as far as they have this much more than by chance.
const EXCESS_SHARE: f64 = 0.08;
/// Beside reads of another library, those with a tail end in so many of its letters. They must have this
/// share, which is five times that of chance.
const TELLING_LEN: usize = 6;
const LEAST_SHARE: f64 = 0.08;
/// The middle half of them must differ in length by so much, since a few whole strands may end alike.
const LEAST_SPREAD: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tail {
    letters: [bool; 4],
    shortest: usize,
    longest: usize,
    /// Whether every read has one.
    is_in_all: bool,
}

impl Tail {
    /// The tail in which all `reads` end, or the pieces among them.
    pub fn learn(reads: &[&[u8]]) -> Option<Self> {
        Self::of_all(reads).or_else(|| {
            let pairs = (0..4).flat_map(|a| (0..a).map(move |b| [a, b]));
            let ending_in = |letters: [u8; 2]| {
                let is_tailed = |read: &&[u8]| {
                    read.last_chunk::<TELLING_LEN>()
                        .is_some_and(|end| end.iter().all(|it| letters.contains(it)))
                };
                Vec::from_iter(reads.iter().copied().filter(is_tailed))
            };
            let mut tailed = pairs.map(ending_in).max_by_key(Vec::len)?;
            tailed.sort_by_key(|read| read.len());
            let len_at = |quarter: usize| Some(tailed.get(quarter * tailed.len() / 4)?.len());
            let is_real = tailed.len() as f64 >= LEAST_SHARE * reads.len() as f64
                && len_at(3)? - len_at(1)? >= LEAST_SPREAD;
            Some(Self { is_in_all: false, ..Self::of_all(&tailed).filter(|_| is_real)? })
        })
    }

    fn of_all(reads: &[&[u8]]) -> Option<Self> {
        let share = |depth: usize, is_counted: &dyn Fn(u8) -> bool| {
            let bases = reads.iter().filter_map(|read| read.iter().nth_back(depth));
            bases.filter(|&&base| is_counted(base)).count() as f64 / reads.len() as f64
        };
        let letters = [0, 1, 2, 3].map(|letter| share(0, &|base| base == letter) > LETTER_SHARE);
        let chance = letters.iter().filter(|&&is_letter| is_letter).count() as f64 / 4.0;
        let reach = |least: f64| {
            let is_letter = |base: u8| letters.get(usize::from(base)) == Some(&true);
            (0..MAX_LEN).take_while(|&depth| share(depth, &is_letter) > least).count()
        };
        let shortest = (reads.len() >= LEAST_READS && chance <= 0.5).then(|| reach(SURE_SHARE))?;
        let longest = reach(chance + EXCESS_SHARE);
        (shortest >= LEAST_LEN).then_some(Self { letters, shortest, longest, is_in_all: true })
    }

    /// The bases that may be its own, before the last `cut` of `read`.
    #[inline(always)]
    pub fn len_in(&self, read: Packed<'_>, cut: usize) -> usize {
        let len = self.end_from(if self.is_in_all { self.shortest } else { 0 }, read, cut);
        if len < LEAST_LEN { 0 } else { len }
    }

    /// The same if `read` may have only a part of it, or none.
    pub fn run_in(&self, read: Packed<'_>, cut: usize) -> usize {
        self.end_from(0, read, cut)
    }

    #[inline(always)]
    fn end_from(&self, least: usize, read: Packed<'_>, cut: usize) -> usize {
        let base = read.bases_before(cut);
        (least..self.longest)
            .find(|&at| !self.letters[usize::from(base(at))])
            .unwrap_or(self.longest)
    }
}

#[cfg(test)]
mod tests {
    use codes_channel::Rng;

    use super::*;
    use crate::store::Store;

    #[test]
    fn a_tail_is_learnt_and_cut_and_plain_reads_have_none() {
        let mut rng = Rng::new(1);
        let plain = Vec::from_iter((0..1000).map(|_| [rng.word::<[u8]>(50, 4), vec![2]].concat()));
        let tail = |(read, len): (&Vec<u8>, usize)| {
            [read.clone(), rng.word::<[u8]>(len, 2).iter().map(|bit| 1 + 2 * bit).collect()]
                .concat()
        };
        let tailed = Vec::from_iter(plain.iter().zip((6..=8).cycle()).map(tail));
        let learn =
            |reads: &[Vec<u8>]| Tail::learn(&Vec::from_iter(reads.iter().map(Vec::as_slice)));
        assert_eq!(learn(&plain), None);
        let (tail, store) = (learn(&tailed).unwrap(), Store::from_iter(&tailed));
        let kept = |id| store.len_of(id) - tail.len_in(store.packed(id), 0);
        assert!((0..1000).all(|id| (51..=52).contains(&kept(id))), "{tail:?}");
    }
}
