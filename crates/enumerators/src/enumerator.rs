//! The result, and what follows from it.

use std::cmp::Ordering;
use std::f64::consts::LN_10;

use codes_core::{Error, ParameterError};
use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use crate::Distance;

/// How many ordered pairs of codewords lie at each distance.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DistanceEnumerator {
    distance: Distance,
    q: u64,
    counts: Vec<BigUint>,
}

impl DistanceEnumerator {
    pub(crate) fn new(distance: Distance, q: u64, counts: Vec<BigUint>) -> Self {
        // One wrong residue modulo one prime would break this, and it costs next to nothing.
        assert_eq!(counts.iter().sum::<BigUint>(), counts[0].pow(2), "the pairs must add up");
        Self { distance, q, counts }
    }

    /// The distance that was measured.
    pub fn distance(&self) -> Distance {
        self.distance
    }

    /// The number of pairs, from distance 0 to the largest that words of this length allow: n for
    /// Hamming and Levenshtein, 2n for insdel, n·⌊q/2⌋ for Lee.
    pub fn counts(&self) -> &[BigUint] {
        &self.counts
    }

    /// The number of codewords.
    pub fn cardinality(&self) -> &BigUint {
        &self.counts[0]
    }

    /// The least distance between two codewords, if there are two.
    pub fn minimum_distance(&self) -> Option<usize> {
        (1..self.counts.len()).find(|&distance| !self.counts[distance].is_zero())
    }

    /// The average enumerator (Remark 1): how many codewords lie at each distance from a random
    /// one. It is all zero for an empty code. Values above 1e308 are infinite here, but not in
    /// [`Self::log10_average`].
    pub fn average(&self) -> Vec<f64> {
        let scale = |(ratio, shift): (f64, i32)| {
            ratio * 2f64.powi(shift / 2) * 2f64.powi(shift - shift / 2)
        };
        self.ratios().map(scale).collect()
    }

    /// The decimal logarithms of [`Self::average`]: minus infinity where there is no pair.
    pub fn log10_average(&self) -> Vec<f64> {
        self.ratios()
            .map(|(ratio, shift)| ratio.log10() + f64::from(shift) * 2f64.log10())
            .collect()
    }

    /// Each count over the cardinality, as a float and a power of two.
    fn ratios(&self) -> impl Iterator<Item = (f64, i32)> {
        let split = |value: &BigUint| {
            let shift = value.bits().saturating_sub(64);
            ((value >> shift).to_f64().unwrap_or(0.0), shift as i32)
        };
        let (size, size_shift) = split(self.cardinality());
        let ratio = move |(count, shift): (f64, i32)| (count / size.max(1.0), shift - size_shift);
        self.counts.iter().map(split).map(ratio)
    }

    /// The union bound on the chance that maximum-likelihood decoding fails, for a random codeword
    /// on a binary symmetric channel that flips each bit with probability `p`. Ties are broken at
    /// random, and a bound above 1 is given as 1.
    ///
    /// # Errors
    ///
    /// If `p` lies outside [0, 0.5], or this is not a binary code in the Hamming or Lee distance.
    pub fn union_bound(&self, p: f64) -> Result<f64, Error> {
        if self.q != 2 {
            return Err(ParameterError::invalid(
                "q",
                self.q,
                "the union bound is for binary codes",
            )
            .into());
        }
        if !self.distance.is_additive() {
            let rule = "the union bound needs the Hamming distance";
            return Err(ParameterError::invalid("distance", self.distance, rule).into());
        }
        if !(0.0..=0.5).contains(&p) {
            return Err(ParameterError::invalid(
                "p",
                p,
                "the flip probability lies between 0 and 0.5",
            )
            .into());
        }
        let averages = self.log10_average().into_iter().enumerate().skip(1);
        let occurring = averages.filter(|(_, average)| average.is_finite());
        let terms = occurring.map(|(d, average)| (average * LN_10 + ln_confusion(d, p)).exp());
        Ok(terms.fold(0.0, |sum, term| sum + term).min(1.0))
    }

    /// The order of [`DistanceCounter::count_residues`](crate::DistanceCounter::count_residues).
    pub(crate) fn rank(&self, other: &Self) -> Ordering {
        let (size, other_size) = (self.cardinality(), other.cardinality());
        let pairs = self.counts.iter().zip(&other.counts).skip(1);
        let mut averages = pairs.map(|(ours, theirs)| (ours * other_size).cmp(&(theirs * size)));
        (size.bits() < 2)
            .cmp(&(other_size.bits() < 2))
            .then_with(|| averages.find(|order| order.is_ne()).unwrap_or(Ordering::Equal))
            .then_with(|| other_size.cmp(size))
    }
}

/// The logarithm of the chance that more than half of `d` bits flip, with half the chance of a tie.
fn ln_confusion(d: usize, p: f64) -> f64 {
    let half = d.div_ceil(2);
    let ln_choices: f64 = (1..=half).map(|i| ((d - half + i) as f64 / i as f64).ln()).sum();
    let (mut term, mut tail) = (1.0, if 2 * half == d { 0.5 } else { 1.0 });
    for flips in half..d {
        term *= (d - flips) as f64 / (flips + 1) as f64 * p / (1.0 - p);
        tail += term;
    }
    ln_choices + half as f64 * p.ln() + (d - half) as f64 * (-p).ln_1p() + tail.ln()
}
