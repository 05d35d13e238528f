//! The known codes (Section V), and the family of formulas that they belong to.

use std::fmt;

use codes_core::{Error, ParameterError};

use crate::space::{Layout, Space};

/// Which bits the levels of a cell stand for (Table I).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Labelling {
    /// Level i stands for the number i.
    Binary,
    /// Neighbouring levels differ in one bit: 00, 01, 11, 10. q is a power of two.
    Gray,
}

impl Labelling {
    /// The labels of the cells of `word`, read as one number.
    fn labels(self, space: Space, word: u32) -> u32 {
        match self {
            Self::Binary => word,
            Self::Gray => {
                let bits = space.q.ilog2();
                let tops =
                    (1..=space.len as u32).fold(0, |tops, cell| tops | 1 << (cell * bits - 1));
                word ^ (word >> 1 & !tops)
            }
        }
    }
}

/// A textbook code, formed on the labels of the data and written as labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Baseline {
    /// Equations (1) and (2): how far the data cells lie below the top level, in sum, modulo the
    /// number of checks.
    Unidirectional(Labelling),
    /// Equation (3): the parity of all data bits, then that of every other bit. Further check bits
    /// take every other pair of bits, every other four, and so on. q is a power of two.
    Linear(Labelling),
}

impl fmt::Display for Baseline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Unidirectional(Labelling::Binary) => "unidirectional, binary",
            Self::Unidirectional(Labelling::Gray) => "unidirectional, Gray",
            Self::Linear(Labelling::Binary) => "linear, binary",
            Self::Linear(Labelling::Gray) => "linear, Gray",
        })
    }
}

/// A check that is a constant plus a multiple of each data cell, or a constant xor a column for
/// each data bit that is set.
#[derive(Clone, Debug)]
pub struct Formula {
    layout: Layout,
    family: Baseline,
    /// The constant, and then a term for each cell or bit, the last first.
    pub terms: Vec<u32>,
}

impl Formula {
    pub fn new(layout: Layout, family: Baseline) -> Result<Self, Error> {
        let (Space { len, q }, choices) = (layout.data, layout.checks.size() as u32);
        if family != Baseline::Unidirectional(Labelling::Binary) && !q.is_power_of_two() {
            let rule = format!("the code \"{family}\" needs a power of two");
            return Err(ParameterError::invalid("q", q, rule).into());
        }
        let terms = match family {
            Baseline::Unidirectional(_) => {
                [vec![(len * (q - 1)) as u32 % choices], vec![choices - 1; len]].concat()
            }
            Baseline::Linear(_) => {
                let column = |bit: u32| {
                    (0..choices.ilog2() - 1).fold(1, |column, row| column << 1 | !bit >> row & 1)
                };
                [0].into_iter().chain((0..len as u32 * q.ilog2()).rev().map(column)).collect()
            }
        };
        Ok(Self { layout, family, terms })
    }

    /// The codeword for each of `data`.
    pub fn codewords(&self, data: &[u32]) -> Vec<u32> {
        let (Layout { data: space, checks, .. }, choices) =
            (self.layout, self.layout.checks.size());
        let (labelling, radix) = match self.family {
            Baseline::Unidirectional(labelling) => (labelling, space.q),
            Baseline::Linear(labelling) => (labelling, 2),
        };
        let add = |sum: u32, term: u32| match self.family {
            Baseline::Linear(_) => sum ^ term,
            Baseline::Unidirectional(_) => {
                (sum + term).min((sum + term).wrapping_sub(choices as u32))
            }
        };
        // The sums for all labels, one more digit at a time.
        let mut sums = vec![self.terms[0]];
        for &term in &self.terms[1..] {
            let known = sums.len();
            (0..known * (radix - 1)).for_each(|below| sums.push(add(sums[below], term)));
        }
        let mut levels = vec![0; choices];
        (0..choices as u32)
            .for_each(|check| levels[labelling.labels(checks, check) as usize] = check);
        let check = |data: u32| levels[sums[labelling.labels(space, data) as usize] as usize];
        data.iter().map(|&data| data * choices as u32 + check(data)).collect()
    }
}
