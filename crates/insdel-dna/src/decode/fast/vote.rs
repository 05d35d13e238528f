//! A vote along the reads of one cluster. Where all agree, it goes on a window at a time. Elsewhere a
//! base is chosen, and each dissenting read advances by what fits the others best.

use super::forest::Side;
use crate::align::MAX_LEN;
use crate::decode::tuning::vote::*;
use crate::format::Beam;
use crate::store::{Store, lowest};

pub const MAX_READS: usize = Beam::FIRST_READS;
/// A window starts at every so many bases, and holds 32. So a place sees more than this many.
const STRIDE: usize = 8;
pub const MAX_RUN: usize = 32 - STRIDE;
/// How far beyond its end a read may advance.
const OVERRUN: usize = 16;
const WINDOWS: usize = 64;
const _: () = assert!(STRIDE + MAX_LEN + OVERRUN < STRIDE * WINDOWS);
/// The planes of the bases after every read. Reads that end together agree on them.
const PAD: [u64; 2] = [0x9E37_79B9_7F4A_7C15, 0xBF58_476D_1CE4_E5B9];
/// The advances of a dissenter, from −1 on. The lanes beyond 3 are idle.
const ADVANCES: usize = 8;
const IDLE: i32 = 1000;
const ADVANCE_COSTS: [i32; ADVANCES] = [DOUBLE_ERROR, 0, 0, 0, DOUBLE_ERROR, IDLE, IDLE, IDLE];

/// Where each read stands, from [`STRIDE`] on.
pub type Places = [u16; MAX_READS];
pub const START: Places = [STRIDE as u16; MAX_READS];

/// The base that a window starts with. A window has its low plane in its low half.
#[inline(always)]
pub fn first_base(window: u64) -> u8 {
    (window & 1 | window >> 31 & 2) as u8
}

/// A base, and where the reads stand after it.
#[derive(Clone, Copy)]
pub struct Step {
    pub base: u8,
    pub places: Places,
    pub score: i32,
    /// Its votes, less those of the strongest other base.
    pub lead: i32,
}

/// The reads of a cluster, in one orientation.
pub struct Ballot {
    windows: [[u64; WINDOWS]; MAX_READS],
    ends: Places,
    pub count: usize,
}

impl Default for Ballot {
    fn default() -> Self {
        Self { windows: [[0; WINDOWS]; MAX_READS], ends: START, count: 0 }
    }
}

/// What the reads show at some places.
pub struct Poll {
    windows: [u64; MAX_READS],
    /// For each base, the set of reads that have it.
    voters: [u8; 4],
    most: u32,
}

impl Ballot {
    /// Takes the first of `members`, or their reverse complements.
    #[inline(always)]
    pub fn fill(&mut self, store: &Store, members: &[Side], reversed: bool) {
        (self.count, self.ends) = (members.len().min(MAX_READS), [0; MAX_READS]);
        for ((windows, end), &side) in self.windows.iter_mut().zip(&mut self.ends).zip(members) {
            let read = store.packed(side as usize / 2);
            *end = (STRIDE + read.len) as u16;
            let stretches =
                windows[1..].as_chunks_mut::<4>().0.iter_mut().zip((0..).step_by(4 * STRIDE));
            for (windows, at) in stretches.take((read.len + OVERRUN) / (4 * STRIDE) + 1) {
                let (planes, left) = (
                    read.oriented_window((side & 1 == 1) != reversed, at),
                    read.len.saturating_sub(at),
                );
                let [low, high] = [0, 1].map(|plane| {
                    let pad = PAD[plane].checked_shl(left as u32).unwrap_or(0)
                        >> at.saturating_sub(read.len);
                    planes[plane] & lowest(left) | pad
                });
                for (window, shift) in windows.iter_mut().zip([0, 8, 16, 24]) {
                    *window = low >> shift & lowest(32) | high >> shift << 32;
                }
            }
            windows[0] = windows[1] << STRIDE;
        }
    }

    /// The bases of `read`.
    pub fn len(&self, read: usize) -> usize {
        usize::from(self.ends[read]) - STRIDE
    }

    #[inline(always)]
    fn window(&self, read: usize, place: u16) -> u64 {
        let place = usize::from(place);
        self.windows[read % MAX_READS][place / STRIDE % WINDOWS] >> (place % STRIDE)
    }

    /// How many bases all reads agree on, up to [`MAX_RUN`], and a window of them.
    #[inline(always)]
    pub fn agreement(&self, places: &Places) -> (usize, u64) {
        let (first, mut differs) = (self.window(0, places[0]), 1 << MAX_RUN);
        for (read, &place) in places.iter().enumerate().take(self.count).skip(1) {
            differs |= first ^ self.window(read, place);
        }
        ((differs | differs >> 32).trailing_zeros() as usize, first)
    }

    #[inline(always)]
    fn within(&self, mut places: Places) -> Places {
        for (place, end) in places.iter_mut().zip(self.ends) {
            *place = (*place).min(end + OVERRUN as u16).max(1);
        }
        places
    }

    #[inline(always)]
    pub fn advanced(&self, places: Places, by: usize) -> Places {
        self.within(places.map(|place| place + by as u16))
    }

    #[inline(always)]
    pub fn poll(&self, places: &Places) -> Poll {
        let (mut windows, mut voters) = ([0; MAX_READS], 0u32);
        for (read, &place) in places.iter().enumerate().take(self.count) {
            // From one base back, for a dissenter that has got ahead.
            windows[read] = self.window(read, place - 1);
            voters |= 1 << (8 * first_base(windows[read] >> 1) + read as u8);
        }
        let voters = voters.to_le_bytes();
        Poll { windows, voters, most: voters.into_iter().map(u8::count_ones).fold(0, u32::max) }
    }

    /// The step that takes `base`, with the best advances.
    #[inline(always)]
    fn step(&self, poll: &Poll, mut places: Places, base: u8) -> Step {
        let (voters, mut score) = (poll.voters[usize::from(base & 3)], 0);
        let mut dissenters = !voters & lowest(self.count) as u8;
        places = places.map(|place| place + 1);
        while dissenters != 0 {
            let read = dissenters.trailing_zeros() as usize % MAX_READS;
            let (fit, lane) = best_of(poll.fits(read, base));
            // As a whole vector, since a load would have to wait for a store to one lane.
            for (place, own) in places.iter_mut().zip(0u16..) {
                *place =
                    place.wrapping_add(if own == read as u16 { lane.wrapping_sub(2) } else { 0 });
            }
            score += fit - DISSENT;
            dissenters &= dissenters - 1;
        }
        let others = (1..4).map(|other| poll.voters[usize::from((base ^ other) & 3)].count_ones());
        let lead = voters.count_ones() as i32 - others.fold(0, u32::max) as i32;
        Step { base, places: self.within(places), score, lead }
    }

    /// The best step among the bases with the most votes.
    #[inline(always)]
    pub fn best_step(&self, poll: &Poll, places: Places) -> Step {
        let mut bases = poll.bases_with(poll.most);
        let mut best = Step { base: 0, places, score: i32::MIN, lead: 0 };
        while bases != 0 {
            let step = self.step(poll, places, bases.trailing_zeros() as u8);
            best = if step.score > best.score { step } else { best };
            bases &= bases - 1;
        }
        best
    }

    /// Adds all steps that are worth trying: those of the bases within one vote of the most, and
    /// where one read stands against few, its other advances.
    #[inline(always)]
    pub fn steps(&self, poll: &Poll, places: Places, steps: &mut Vec<Step>) {
        let bases = poll.bases_with((poll.most - 1).max(1));
        for base in (0..4).filter(|base| bases >> base & 1 == 1) {
            let step = self.step(poll, places, base);
            steps.push(step);
            let dissenters = !poll.voters[usize::from(base)] & lowest(self.count) as u8;
            if dissenters.count_ones() == 1 && self.count <= 3 {
                let read = dissenters.trailing_zeros() as usize;
                let fits = poll.fits(read, base);
                let (best, best_lane) = best_of(fits);
                for (lane, fit) in (0..)
                    .zip(fits)
                    .filter(|&(lane, fit)| lane != best_lane && fit >= best - ADVANCE_SLACK)
                {
                    let mut other = step.places;
                    other[read] = places[read] + lane - 1;
                    steps.push(Step {
                        places: self.within(other),
                        score: step.score + fit - best,
                        ..step
                    });
                }
            }
        }
    }

    /// The word of the best steps, up to where half the reads have ended.
    #[inline(always)]
    pub fn consensus(&self) -> Vec<u8> {
        let (mut places, mut word) = (START, Vec::with_capacity(MAX_LEN));
        loop {
            let mut left: Places =
                std::array::from_fn(|read| self.ends[read].saturating_sub(places[read]));
            let left = usize::from(*left[..self.count].select_nth_unstable(self.count / 2).1);
            let (run, window) = self.agreement(&places);
            word.extend((0..run.min(left)).map(|at| first_base(window >> at)));
            if run >= left || word.len() > MAX_LEN {
                return word;
            }
            places = self.advanced(places, run);
            if run < MAX_RUN {
                let step = self.best_step(&self.poll(&places), places);
                word.push(step.base);
                places = step.places;
            }
        }
    }
}

/// The highest fit, and the first lane that has it.
#[inline(always)]
fn best_of(fits: [i32; ADVANCES]) -> (i32, u16) {
    let mut best = i32::MIN;
    for (lane, fit) in fits.into_iter().enumerate() {
        best = best.max(fit << 3 | (7 - lane as i32));
    }
    (best >> 3, 7 - (best & 7) as u16)
}

impl Poll {
    /// The set of bases that have at least so many `votes`.
    #[inline(always)]
    fn bases_with(&self, votes: u32) -> u8 {
        (0..4).fold(0, |bases, base| {
            bases | u8::from(self.voters[base].count_ones() >= votes) << base
        })
    }

    /// How well `read` goes on like the first and the last voter for `base`, after each advance.
    #[inline(always)]
    fn fits(&self, read: usize, base: u8) -> [i32; ADVANCES] {
        let (own, voters) = (self.windows[read], self.voters[usize::from(base & 3)]);
        let others = [voters.trailing_zeros(), 7u32.wrapping_sub(voters.leading_zeros())];
        let (mut fits, mut bits) = ([0; ADVANCES], [[0; ADVANCES]; 2]);
        for (bits, other) in bits.iter_mut().zip(others) {
            let other = self.windows[other as usize % MAX_READS] >> 2;
            for (lane, bits) in bits.iter_mut().enumerate() {
                let differs = (own as u32 >> lane ^ other as u32)
                    | ((own >> 32) as u32 >> lane ^ (other >> 32) as u32);
                let run = differs.wrapping_sub(1) & !differs & ((1 << RUN_BONUS) - 1);
                *bits = !differs & ((1 << LOOKAHEAD) - 1) | run << LOOKAHEAD;
            }
        }
        let unfollowed = i32::from(first_base(own >> 2) != base) * UNFOLLOWED_INSERTION;
        for lane in 0..ADVANCES {
            let cost = ADVANCE_COSTS[lane] + if lane == 3 { unfollowed } else { 0 };
            fits[lane] = (bits[0][lane].count_ones() + bits[1][lane].count_ones()) as i32 - cost;
        }
        fits
    }
}

#[cfg(test)]
mod tests {
    use codes_channel::{Channel, Rng};

    use super::*;
    use crate::bases::reverse_complement;

    #[test]
    fn six_reads_mostly_vote_for_their_strand_alike_on_every_path() {
        let (mut rng, mut ballot, mut right) = (Rng::new(1), Ballot::default(), 0);
        let mut link = Channel::new(0.01, 0.01, 0.01).unwrap().link(1);
        for len in 60..=300 {
            let (word, mut store) = (rng.word::<[u8]>(len, 4), Store::default());
            for side in [0, 1, 1, 0, 0, 1] {
                let read = link.transmit(word.as_slice(), 4);
                store.push(&if side == 1 { reverse_complement(&read) } else { read });
            }
            ballot.fill(&store, &[3], true);
            assert_eq!(ballot.consensus(), store.get(1));
            ballot.fill(&store, &[0, 3, 5, 6, 8, 11], false);
            let voted = ballot.consensus();
            codes_cpu::for_each_path(|_| {
                assert_eq!(codes_cpu::dispatch!(Avx512, Avx2; |_| ballot.consensus()), voted);
            });
            right += usize::from(voted == word);
        }
        assert!(right > 215, "{right} of 241");
    }
}
