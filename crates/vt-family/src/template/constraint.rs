//! The constraints that a template can keep, and where they put the balancing bits.

use alloc::vec::Vec;

use codes_core::{BitSlice, bits};

use super::balancer::Switch;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Constraint {
    /// As many ones as zeros.
    DcFree,
    /// At least this many zeros between ones: 1 or 2.
    Spaced(usize),
}

impl Constraint {
    /// The switches of a word of `len` bits, and the positions that stay zero around them.
    pub(crate) fn layout(self, len: usize) -> (Vec<Switch>, Vec<usize>) {
        match self {
            Self::DcFree => (pairs(len), Vec::new()),
            Self::Spaced(d) => spaced(len, d),
        }
    }

    /// The first position of `message` that breaks the constraint, and the rule.
    pub(crate) fn violation(self, message: &BitSlice) -> Option<(usize, &'static str)> {
        match self {
            Self::DcFree => {
                let (ones, half) = (message.count_ones(), message.len() / 2);
                let position = match ones.cmp(&half) {
                    core::cmp::Ordering::Equal => None,
                    core::cmp::Ordering::Greater => message.iter_ones().nth(half),
                    core::cmp::Ordering::Less => message.iter_zeros().nth(half),
                };
                Some((position?, "it needs as many ones as zeros"))
            }
            Self::Spaced(1) => Some((crowded_one(message, 1)?, "ones need a zero between them")),
            Self::Spaced(d) => Some((crowded_one(message, d)?, "ones need two zeros between them")),
        }
    }
}

fn crowded_one(message: &BitSlice, d: usize) -> Option<usize> {
    let mut before = 0;
    bits::to_words(message).into_iter().enumerate().find_map(|(index, word)| {
        let shadow = (1..=d).fold(0, |shadow, gap| shadow | word << gap | before >> (64 - gap));
        before = word;
        (word & shadow != 0).then(|| index * 64 + (word & shadow).trailing_zeros() as usize)
    })
}

/// Section V: complementary pairs, whose distances are the powers of two. Places count from 1
/// here, as in the paper. It leaves out the lengths 2^j and 2^j + 2, where the last pair collides.
fn pairs(len: usize) -> Vec<Switch> {
    let pair = |place: usize, distance: usize| Switch {
        weight: distance as u64,
        on: place + distance - 1,
        off: Some(place - 1),
    };
    let t = len.ilog2() as usize + 1;
    let (levels, neighbours) = match len - (1 << (t - 1)) {
        0 => (t - 1, [Some(len - 1), Some(t + 2)]),
        2 => (t, [Some(t + 3), None]),
        _ => (t, [Some(len - 1), None]),
    };
    let wide = (1..levels).map(|place| pair(place, 1 << (levels - place)));
    wide.chain(neighbours.into_iter().flatten().map(|place| pair(place, 1))).collect()
}

/// Section VI: places 1 to 5 carry the deficit modulo 8, and 8, 16, … the rest. Greedy choice
/// gives the paper's patterns for the first five, which set 5 with 1 or 2, or one bit alone.
fn spaced(len: usize, d: usize) -> (Vec<Switch>, Vec<usize>) {
    let powers = (3..=len.ilog2()).map(|exponent| 1usize << exponent);
    let switches = (1..=5).chain(powers.clone());
    let switches = switches.map(|place| Switch { weight: place as u64, on: place - 1, off: None });
    let around = powers.flat_map(|place| (1..=d).flat_map(move |gap| [place - gap, place + gap]));
    let zeros = [6, 7].into_iter().chain(around).filter(|&place| place <= len);
    (switches.collect(), zeros.map(|place| place - 1).collect())
}
