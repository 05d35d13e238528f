//! The congruences that define the three classes of codes, and the repairs that they allow.

use codes_core::{BitSlice, Error, ErrorClass, ErrorModel, WordError};

use crate::kernel::{Kernels, Sums};
use crate::locate::{Bits, difference, extra_bit, extra_bit_exactly, flipped_bit, lost_bit};
use crate::moment::Packed;
use crate::splice::Splice;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    /// Levenshtein's first class: the moment modulo n + 1 or more.
    Indel,
    /// His second class: modulo 2n or more.
    Edit,
    /// Tenengolts' code: the moment counted from 0, modulo 2n − 2 or more, and the parity.
    Tenengolts,
}

impl Class {
    pub(crate) fn least_modulus(self, len: usize) -> u64 {
        match self {
            Self::Indel => len as u64 + 1,
            Self::Edit => 2 * len as u64,
            Self::Tenengolts => 2 * len as u64 - 2,
        }
    }

    /// The weight of position 0.
    #[inline]
    pub(crate) fn first_weight(self) -> u64 {
        u64::from(self != Self::Tenengolts)
    }

    /// The moment as this class counts it.
    #[inline]
    pub(crate) fn moment(self, sums: Sums) -> u64 {
        sums.weighted - (1 - self.first_weight()) * sums.plain
    }

    pub(crate) fn model(self) -> ErrorModel {
        let indel = ErrorModel::from(ErrorClass::Indels(1));
        match self {
            Self::Indel => indel,
            Self::Edit => indel.or(ErrorClass::Substitutions(1)),
            Self::Tenengolts => indel.or(ErrorClass::Substitutions(1)).or(ErrorClass::TwoForOne),
        }
    }
}

/// What every word of one code satisfies.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Checks {
    pub(crate) class: Class,
    pub(crate) len: usize,
    pub(crate) modulus: u64,
    pub(crate) residue: u64,
    /// Whether the weight is odd, in Tenengolts' code.
    pub(crate) odd: bool,
}

impl Checks {
    /// The repair that makes `received`, whose length is within one of `len`, pass the checks.
    #[inline(always)]
    pub(crate) fn locate(
        &self,
        kernels: impl Kernels,
        received: &BitSlice,
    ) -> Result<Splice, Error> {
        let &Self { class, len, modulus, residue, .. } = self;
        let word = Packed::new(kernels, received);
        let sums = word.sums();
        let actual = class.moment(sums) % modulus;
        let excess = if actual >= residue { actual - residue } else { actual + modulus - residue };
        let deficit = if excess == 0 { 0 } else { modulus - excess };
        let splice = if class == Class::Tenengolts {
            self.locate_tenengolts(&word, received.len(), sums.plain, excess)
        } else if received.len() < len {
            lost_bit(&word, sums.plain, deficit).map(Splice::insert)
        } else if received.len() > len {
            extra_bit(&word, sums.plain, excess, modulus).map(|(at, _)| Splice::remove(at))
        } else if excess == 0 {
            Some(Splice::NONE)
        } else if class == Class::Edit {
            flipped_bit(&word, 1, excess, modulus).map(Splice::replace)
        } else {
            None
        };
        splice.ok_or_else(|| match excess {
            0 => WordError::Unexplained { reason: "no single error explains its checks" }.into(),
            _ => WordError::Check { check: "moment", expected: residue, actual }.into(),
        })
    }

    /// The parity tells a lone bit from its twin with the neighbour flipped: a lost 0 or 11 → 0
    /// keeps it, and a lost 1 or 00 → 1 changes it. With i the place, w the received weight and z
    /// and o the zeros and ones before i, the moment counted from 0 then moves as noted below.
    #[inline(always)]
    fn locate_tenengolts<K: Kernels>(
        &self,
        word: &Packed<'_, K>,
        len: usize,
        w: u64,
        excess: u64,
    ) -> Option<Splice> {
        let modulus = self.modulus;
        let parity_changed = (w % 2 == 1) != self.odd;
        let holds = |at: usize, bit, count| (at..at + count).all(|at| word.get(at) == Some(bit));
        // A run of `count` times `bit`, at the place where i + (the `counted` bits before) = goal.
        let run = |counted, goal, bit, count| {
            word.position_plus_count(counted, goal).filter(|&at| holds(at, bit, count))
        };
        if len == self.len {
            return match parity_changed {
                true => flipped_bit(word, 0, excess, modulus).map(Splice::replace),
                false => (excess == 0).then_some(Splice::NONE),
            };
        }
        if len < self.len {
            let deficit = difference(0, excess, modulus);
            let lone = lost_bit(word, w, deficit + u64::from(parity_changed));
            if let Some(lone) = lone.filter(|&(_, bit)| bit == parity_changed) {
                return Some(Splice::insert(lone));
            }
            return if parity_changed {
                // 1 back to 00 adds w − 1 − (i + o).
                let goal = (w + excess + modulus - 1) % modulus;
                run(true, goal, true, 1).map(|at| Splice::new(at, 1, 2, false))
            } else {
                // 0 back to 11 adds w + 1 + (i + z).
                let goal = deficit.checked_sub(w + 1)?;
                run(false, goal, false, 1).map(|at| Splice::new(at, 1, 2, true))
            };
        }
        let lone = extra_bit_exactly(word, w, excess + u64::from(parity_changed));
        if let Some((at, _)) = lone.filter(|&(_, bit)| bit == parity_changed) {
            return Some(Splice::remove(at));
        }
        // The longer word lets these sums pass the modulus once.
        if parity_changed {
            // 00 back to 1 takes off w − (i + o).
            let goal = (w + modulus - excess) % modulus;
            let at = run(true, goal, false, 2).or_else(|| run(true, goal + modulus, false, 2))?;
            Some(Splice::new(at, 2, 1, true))
        } else {
            // 11 back to 0 takes off w − 1 + (i + z).
            let goal = difference((excess + 1) % modulus, w, modulus);
            let at = run(false, goal, true, 2).or_else(|| run(false, goal + modulus, true, 2))?;
            Some(Splice::new(at, 2, 1, false))
        }
    }
}
