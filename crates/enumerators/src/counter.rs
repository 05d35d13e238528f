//! Choosing and running a method.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt;

use codes_core::progress::Progress;
use codes_core::{Error, ParameterError, Symbols, check};
use num_bigint::BigUint;
use num_integer::Integer;

use crate::brute::{self, Pairs, Shape, pair_count};
use crate::fourier::{self, LinearCode};
use crate::work::{self, COUNTING, Cost};
use crate::{CongruenceCode, Distance, DistanceEnumerator, listing, vt};

/// A way to count the pairs of a [`CongruenceCode`]. All give the same integers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The fastest that applies. For a VT code in the Hamming distance that is Algorithm 2, with
    /// the paper's symmetries and closed forms, in about n³ log² n steps.
    #[default]
    Auto,
    /// Theorem 1, for linear congruences in the Hamming or Lee distance. The time is polynomial in
    /// n and q, and quadratic in the product of the moduli.
    CharacterSum,
    /// Lists the codewords and measures every pair.
    BruteForce,
}

/// The residues that give a code one and the same enumerator.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ResidueClass {
    /// In rising order.
    pub residues: Vec<u64>,
    /// Their enumerator.
    pub enumerator: DistanceEnumerator,
}

/// Computes distance enumerators, on all threads of the current rayon pool.
#[derive(Clone, Copy, Debug)]
pub struct DistanceCounter<'a> {
    distance: Distance,
    method: Method,
    progress: Progress<'a>,
}

impl<'a> DistanceCounter<'a> {
    /// A job that is estimated to take more steps is refused. A step is about a nanosecond of one
    /// core. VT codes in the Hamming distance are limited by [`CongruenceCode::MAX_LEN`] alone.
    pub const MAX_STEPS: u64 = work::MAX_STEPS;
    /// A job that is estimated to take more memory is refused.
    pub const MAX_BYTES: u64 = work::MAX_BYTES;

    /// A counter for `distance`, with [`Method::Auto`].
    pub fn new(distance: Distance) -> Self {
        Self { distance, method: Method::Auto, progress: Progress::NONE }
    }

    /// The same with another method.
    ///
    /// # Errors
    ///
    /// If the method does not apply to the distance.
    pub fn with_method(self, method: Method) -> Result<Self, Error> {
        if method == Method::CharacterSum && !self.distance.is_additive() {
            let rule = "the character sum needs the Hamming or the Lee distance";
            return Err(ParameterError::invalid("distance", self.distance, rule).into());
        }
        Ok(Self { method, ..self })
    }

    /// Reports to `progress`, which can end a count with [`Error::Cancelled`].
    #[must_use]
    pub fn with_progress(self, progress: Progress<'a>) -> Self {
        Self { progress, ..self }
    }

    /// The enumerator of `code`.
    ///
    /// # Errors
    ///
    /// If the job is beyond [`Self::MAX_STEPS`] or [`Self::MAX_BYTES`], or the method does not
    /// apply to the code.
    pub fn count(&self, code: &CongruenceCode) -> Result<DistanceEnumerator, Error> {
        let mut lists = match self.plan(code, 1)? {
            Plan::Vt => {
                let residue = code.congruences()[0].residue();
                vt::distance_enumerators(code.codeword_len(), &[residue], self.progress)?
            }
            Plan::Characters(linear) => {
                linear.distance_enumerators(self.distance, &[linear.residue], self.progress)?
            }
            Plan::BruteForce => {
                self.brute_force([Ok(code.clone())].into_iter(), Shape::new(code, self.distance))?
            }
        };
        Ok(DistanceEnumerator::new(self.distance, code.codeword_alphabet(), lists.remove(0)))
    }

    /// The enumerators of `code` for every residue of its only congruence, the best first.
    ///
    /// The better code has fewer neighbours to a codeword, on average, at the least distance where
    /// the averages differ. Then the larger is better. Codes without two words come last.
    ///
    /// # Errors
    ///
    /// As for [`Self::count`], or if the code does not have exactly one congruence.
    pub fn count_residues(&self, code: &CongruenceCode) -> Result<Vec<ResidueClass>, Error> {
        let modulus = code.only_congruence()?.modulus();
        let plan = self.plan(code, modulus)?;
        // The Hamming enumerator of a VT code depends on gcd(a, m) alone.
        let model = |a: u64| if matches!(plan, Plan::Vt) { a.gcd(&modulus) % modulus } else { a };
        let mut alike: BTreeMap<u64, Vec<u64>> = BTreeMap::new();
        (0..modulus).for_each(|a| alike.entry(model(a)).or_default().push(a));
        let models: Vec<u64> = alike.keys().copied().collect();
        let lists = match plan {
            Plan::Vt => vt::distance_enumerators(code.codeword_len(), &models, self.progress)?,
            Plan::Characters(linear) => {
                let all: Vec<usize> = (0..models.len()).collect();
                linear.distance_enumerators(self.distance, &all, self.progress)?
            }
            Plan::BruteForce => {
                let codes = models.iter().map(|&a| code.clone().with_residue(a));
                self.brute_force(codes, Shape::new(code, self.distance))?
            }
        };
        let mut merged: HashMap<Vec<BigUint>, Vec<u64>> = HashMap::new();
        for (counts, residues) in lists.into_iter().zip(alike.into_values()) {
            merged.entry(counts).or_default().extend(residues);
        }
        let class = |(counts, mut residues): (_, Vec<u64>)| {
            residues.sort_unstable();
            let enumerator =
                DistanceEnumerator::new(self.distance, code.codeword_alphabet(), counts);
            ResidueClass { residues, enumerator }
        };
        let mut classes: Vec<_> = merged.into_iter().map(class).collect();
        classes.sort_by(|a, b| a.enumerator.rank(&b.enumerator));
        Ok(classes)
    }

    /// The enumerator of any list of `words` with symbols below `q`, always by brute force.
    ///
    /// # Errors
    ///
    /// If a word is repeated or has a symbol out of range, if the lengths differ in the Hamming or
    /// Lee distance, or if the job is beyond [`Self::MAX_STEPS`] or [`Self::MAX_BYTES`].
    pub fn count_words<'w, S: Symbols + ?Sized>(
        &self,
        words: impl IntoIterator<Item = &'w S>,
        q: u64,
    ) -> Result<DistanceEnumerator, Error> {
        check::range("q", q, 2..=u64::MAX)?;
        let bad = |index: usize, rule: &dyn fmt::Display| {
            Err(ParameterError::invalid("word", format_args!("number {index}"), rule).into())
        };
        let mut shape = Shape { n: 0, q, distance: self.distance, equal_lengths: true };
        let mut list = Vec::new();
        for (index, word) in words.into_iter().enumerate() {
            shape.equal_lengths &= index == 0 || word.symbol_count() == shape.n;
            if !shape.equal_lengths && self.distance.is_additive() {
                return bad(
                    index,
                    &format_args!("the {} distance needs equal lengths", self.distance),
                );
            }
            if let Some(position) = word.first_outside(q) {
                return bad(
                    index,
                    &format_args!("its symbol at position {position} is not below {q}"),
                );
            }
            shape.n = shape.n.max(word.symbol_count());
            shape.cost(index as f64 + 1.0).check(brute::JOB, shape.n)?;
            list.push(word.to_symbols());
        }
        let mut seen = HashSet::new();
        if let Some(index) = list.iter().position(|word| !seen.insert(word)) {
            return bad(index, &"it repeats an earlier word");
        }
        let meter = self.progress.meter(COUNTING, pair_count(list.len()));
        Ok(DistanceEnumerator::new(self.distance, q, Pairs::new(&list, shape).counts(&meter)?))
    }

    /// The method for this many `residues` of `code`.
    fn plan(&self, code: &CongruenceCode, residues: u64) -> Result<Plan, Error> {
        let (n, additive) = (code.codeword_len(), self.distance.is_additive());
        if self.method == Method::Auto && additive && code.is_vt() {
            return Ok(Plan::Vt);
        }
        let brute_force = self.brute_force_cost(code, residues);
        if self.method != Method::BruteForce
            && additive
            && let Some(linear) = LinearCode::new(code)
        {
            let cost = linear.distances_cost(self.distance, residues as usize);
            if self.method == Method::CharacterSum || cost.beats(brute_force) {
                return cost.check(fourier::JOB, n).map(|()| Plan::Characters(linear));
            }
        }
        if self.method == Method::CharacterSum {
            let rule = "it needs linear congruences whose moduli multiply to less than 2^32";
            return Err(ParameterError::invalid("method", "character sum", rule).into());
        }
        if code.is_vt() && !brute_force.fits() {
            let fits = |shorter: &usize| {
                let all = if residues > 1 { *shorter as u64 + 1 } else { 1 };
                CongruenceCode::vt(*shorter)
                    .is_ok_and(|code| self.brute_force_cost(&code, all).fits())
            };
            let most = (1..n).take_while(fits).count() as u64;
            let job = format!("brute force in the {} distance", self.distance);
            return Err(ParameterError::too_large("n", n as u64, most).given(job).into());
        }
        brute_force.check(brute::JOB, n).map(|()| Plan::BruteForce)
    }

    fn brute_force_cost(&self, code: &CongruenceCode, residues: u64) -> Cost {
        let size = if residues == 1 { listing::likely_size(code) } else { code.typical_size() };
        let pairs = Shape::new(code, self.distance).cost(size);
        let (listing, residues) = (listing::cost_of(code, size), residues as f64);
        Cost {
            steps: residues * (pairs.steps + listing.steps),
            bytes: listing.bytes + residues * pairs.bytes,
        }
    }

    fn brute_force(
        &self,
        codes: impl ExactSizeIterator<Item = Result<CongruenceCode, Error>>,
        shape: Shape,
    ) -> Result<Vec<Vec<BigUint>>, Error> {
        // The plan may have guessed the sizes; this is what they really cost.
        let (mut lists, mut spent) = (Vec::new(), Cost { steps: 0.0, bytes: 0.0 });
        let count = codes.len();
        for (index, code) in codes.enumerate() {
            let with = |size: f64| {
                let Cost { steps, bytes } = shape.cost(size);
                Cost { steps: spent.steps + steps, bytes: spent.bytes + bytes }
            };
            let words = listing::codewords(&code?, self.progress.part(index, count), |size| {
                with(size).check(brute::JOB, shape.n)
            })?;
            spent = with(words.len() as f64);
            lists.push(words);
        }
        let pairs = lists.iter().map(|list| pair_count(list.len())).sum();
        let meter = self.progress.meter(COUNTING, pairs);
        lists.iter().map(|words| Ok(Pairs::new(words, shape).counts(&meter)?)).collect()
    }
}

enum Plan {
    Vt,
    Characters(LinearCode),
    BruteForce,
}
