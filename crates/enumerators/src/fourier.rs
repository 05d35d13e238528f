//! Theorem 1 for linear congruences.
//!
//! The residues of a word form a group, and the mean over its characters picks out the codewords.
//! Summed over all words, a character times z to an additive distance splits into a factor for
//! each position. Characters and residues are both numbered in mixed radix.

use codes_core::Error;
use codes_core::progress::{Cancelled, Meter, Progress};
use num_bigint::BigUint;
use num_integer::Integer;
use rayon::prelude::*;

use crate::modular::{self, Field, Polynomials, product_steps};
use crate::work::{COUNTING, Cost};
use crate::{CongruenceCode, Distance};

pub const JOB: &str = "the sum over pairs of residues";

// The cost model, in the steps and bytes of `Cost`.
/// Preparing a product, for each congruence, position and coefficient.
const STEPS_PER_FACTOR_ENTRY: f64 = 10.0;
/// A geometric sum over the alphabet, for each bit of q.
const STEPS_PER_DOUBLING: f64 = 20.0;
/// Adding one scaled coefficient to a sum.
const STEPS_PER_COEFFICIENT: f64 = 2.0;
/// A phase, for each congruence.
const STEPS_PER_PHASE_DIGIT: f64 = 20.0;
/// A count takes this much for each prime: its residue and its limb.
const BYTES_PER_RESIDUE: f64 = 16.0;
/// A `BigUint` beside its limbs.
const BYTES_PER_COUNT: f64 = 48.0;
/// An entry of the tables of roots, in all the fields that are in use at once.
const BYTES_PER_ROOT: f64 = 64.0;
/// An entry of the phases and sums that are kept for each class.
const BYTES_PER_CLASS_ENTRY: f64 = 24.0;
/// The headers of a class's vectors, counted in such entries.
const CLASS_OVERHEAD: f64 = 8.0;

pub struct LinearCode {
    n: usize,
    q: u64,
    bits: f64,
    moduli: Vec<usize>,
    /// The product of the moduli.
    classes: usize,
    /// Their least common multiple: the order of the root of unity ω.
    order: usize,
    /// For each position, the residues of a 1 there.
    columns: Vec<usize>,
    /// The residues of the code.
    pub residue: usize,
}

impl LinearCode {
    /// `None` unless all congruences are linear and the product of the moduli is below 2^32.
    pub fn new(code: &CongruenceCode) -> Option<Self> {
        let (weights, congruences) = (code.weights()?, code.congruences());
        if code.class_count() > u32::MAX.into() {
            return None;
        }
        let moduli: Vec<usize> = congruences.iter().map(|c| c.modulus() as usize).collect();
        let number = |digit: &dyn Fn(usize) -> u64| {
            (0..moduli.len()).rev().fold(0, |number, c| number * moduli[c] + digit(c) as usize)
        };
        let column = |i: usize| number(&|c| congruences[c].reduce(weights[c][i]));
        Some(Self {
            n: code.codeword_len(),
            q: code.codeword_alphabet(),
            bits: code.word_bits(),
            classes: moduli.iter().product(),
            order: moduli.iter().fold(1, |order, modulus| order.lcm(modulus)),
            columns: (0..code.codeword_len()).map(column).collect(),
            residue: number(&|c| congruences[c].residue()),
            moduli,
        })
    }

    /// The character `j` takes the residues `a` to ω to this power.
    fn phase(&self, mut j: usize, mut a: usize) -> usize {
        let mut phase = 0;
        for &m in &self.moduli {
            phase += ((j % m) as u64 * (a % m) as u64 % m as u64) * (self.order / m) as u64;
            (j, a) = (j / m, a / m);
        }
        (phase % self.order as u64) as usize
    }

    /// The residues `a` less the residues `b`, each modulo its own modulus.
    fn difference(&self, mut a: usize, mut b: usize) -> usize {
        let (mut difference, mut place) = (0, 1);
        for &m in &self.moduli {
            difference += (a % m + m - b % m) % m * place;
            (a, b, place) = (a / m, b / m, place * m);
        }
        difference
    }

    /// The cost of `products` for each prime, with `lists` of integers up to 2^`bits` as the result.
    fn cost(&self, bits: f64, degree: usize, products: f64, lists: f64) -> Cost {
        let (primes, width) = (modular::prime_count(bits) as f64, degree as f64 + 1.0);
        let (classes, digits) = (self.classes as f64, self.moduli.len() as f64);
        let each =
            product_steps(degree) + STEPS_PER_FACTOR_ENTRY * (digits + self.n as f64 + width);
        let tables = self.order as f64 * STEPS_PER_DOUBLING * (self.q as f64).log2();
        let combining =
            lists * classes * (STEPS_PER_COEFFICIENT * width + STEPS_PER_PHASE_DIGIT * digits);
        Cost {
            steps: primes * (products * each + tables + combining)
                + modular::joining_steps(bits, lists * width),
            bytes: lists * width * (BYTES_PER_RESIDUE * primes + BYTES_PER_COUNT)
                + BYTES_PER_ROOT * (self.order as f64 + 2.0 * width),
        }
    }

    pub fn distances_cost(&self, distance: Distance, residues: usize) -> Cost {
        let (classes, degree) = (self.classes as f64, distance.largest(self.n, self.q));
        let products = (classes / 2.0 + 1.0).powi(2);
        let Cost { steps, bytes } = self.cost(2.0 * self.bits, degree, products, residues as f64);
        Cost {
            steps,
            bytes: bytes + BYTES_PER_CLASS_ENTRY * classes * (degree as f64 + CLASS_OVERHEAD),
        }
    }

    pub fn weights_cost(&self) -> Cost {
        self.cost(self.bits, self.n, self.classes as f64, 1.0)
    }

    pub fn cardinality_cost(&self) -> Cost {
        self.cost(self.bits, 0, self.classes as f64, 1.0)
    }

    fn exactly(
        &self,
        bits: f64,
        degree: usize,
        meter: &Meter,
        compute: impl Fn(Characters) -> Result<Vec<Vec<u64>>, Cancelled> + Sync,
    ) -> Result<Vec<Vec<BigUint>>, Cancelled> {
        let size = degree.next_power_of_two();
        let order = (self.order as u64).lcm(&(size as u64));
        modular::exactly(bits, order, meter, |field| compute(Characters::new(self, field, size)))
    }

    /// The mean over the characters of `term`, which gets the sum over the symbols at each position.
    fn over_words(
        &self,
        degree: usize,
        progress: Progress,
        term: impl Fn(&Characters, Vec<u64>) -> Vec<u64> + Sync,
    ) -> Result<Vec<BigUint>, Error> {
        /// The characters between two reports.
        const STRIDE: usize = 16;
        let reports = self.classes.div_ceil(STRIDE) * modular::prime_count(self.bits);
        let meter = progress.meter(COUNTING, reports as u64);
        let lists = self.exactly(self.bits, degree, &meter, |characters| {
            let field = characters.field;
            let share = field.inverse(field.montgomery(self.classes as u64));
            let zeros = || vec![0; degree + 1];
            let add_term = |mut sum: Vec<u64>, j: usize| {
                if j.is_multiple_of(STRIDE) {
                    meter.advance(1)?;
                }
                let sums = self.columns.iter().map(|&h| characters.sums[self.phase(j, h)]);
                let scale = characters.conjugate(self.phase(j, self.residue));
                field.add_scaled(
                    &mut sum,
                    &term(&characters, sums.collect()),
                    field.mul(scale, share),
                );
                Ok(sum)
            };
            let parts = (0..self.classes).into_par_iter().try_fold(zeros, add_term);
            let total = parts.try_reduce(zeros, |mut sum, part| {
                field.add_scaled(&mut sum, &part, field.one());
                Ok(sum)
            });
            Ok(vec![total?])
        });
        Ok(lists?.remove(0))
    }

    pub fn cardinality(&self) -> Result<BigUint, Error> {
        self.cardinality_cost().check("the sum over residues", self.n)?;
        let product = |Characters { field, .. }: &Characters, sums: Vec<u64>| {
            vec![sums.into_iter().fold(field.one(), |product, sum| field.mul(product, sum))]
        };
        Ok(self.over_words(0, Progress::NONE, product)?.remove(0))
    }

    pub fn weight_enumerator(&self, progress: Progress) -> Result<Vec<BigUint>, Error> {
        self.weights_cost().check("the sum over residues", self.n)?;
        self.over_words(self.n, progress, |Characters { field, polynomials, .. }, sums| {
            let lines = sums.into_iter().flat_map(|sum| [field.one(), field.sub(sum, field.one())]);
            polynomials.product(&lines.collect::<Vec<_>>(), 2)
        })
    }

    /// The enumerator in an additive `distance` for each of `residues`.
    pub fn distance_enumerators(
        &self,
        distance: Distance,
        residues: &[usize],
        progress: Progress,
    ) -> Result<Vec<Vec<BigUint>>, Cancelled> {
        let (bits, degree) = (2.0 * self.bits, distance.largest(self.n, self.q));
        let row = |j| self.columns.iter().map(move |&h| self.phase(j, h) as u32);
        let phases: Vec<Vec<u32>> = (0..self.classes).map(|j| row(j).collect()).collect();
        // Complementing both words keeps their distance, so the sum for -s follows from that for s.
        let totals: Vec<usize> =
            (0..self.classes).filter(|&s| s <= self.difference(0, s)).collect();
        let meter = progress.meter(COUNTING, (totals.len() * modular::prime_count(bits)) as u64);
        self.exactly(bits, degree, &meter, |characters| {
            let field = characters.field;
            let sum_for = |&s: &usize| {
                let (mut sum, mut factors) = (vec![0; degree + 1], Vec::new());
                for (j, k) in
                    (0..self.classes).map(|j| (j, self.difference(s, j))).filter(|(j, k)| j <= k)
                {
                    let product =
                        characters.over_pairs(distance, &phases[j], &phases[k], &mut factors);
                    field.add_scaled(
                        &mut sum,
                        &product,
                        field.montgomery(if j == k { 1 } else { 2 }),
                    );
                }
                meter.advance(1)?;
                let ones: u64 = phases[s].iter().map(|&phase| u64::from(phase)).sum();
                Ok((sum, characters.conjugate(characters.times(ones, self.q - 1))))
            };
            let sums: Vec<_> = totals.par_iter().map(sum_for).collect::<Result<_, Cancelled>>()?;
            let share = field.inverse(field.pow(field.montgomery(self.classes as u64), 2));
            let enumerator = |&a: &usize| {
                let mut counts = vec![0; degree + 1];
                for (&s, (sum, complement)) in totals.iter().zip(&sums) {
                    let phase = self.phase(s, a);
                    let mut scale = characters.conjugate(phase);
                    if s != self.difference(0, s) {
                        scale = field.add(scale, field.mul(characters.roots[phase], *complement));
                    }
                    field.add_scaled(&mut counts, sum, field.mul(scale, share));
                }
                meter.advance(0).map(|()| counts)
            };
            residues.par_iter().map(enumerator).collect()
        })
    }
}

/// The powers of ω in one field, and their sums over the alphabet.
struct Characters {
    field: Field,
    polynomials: Polynomials,
    q: u64,
    roots: Vec<u64>,
    /// For each α, the sum of ω^(αx) over all symbols x.
    sums: Vec<u64>,
}

impl Characters {
    fn new(code: &LinearCode, field: Field, size: usize) -> Self {
        let (q, one, roots) = (code.q, field.one(), field.roots(code.order));
        // S(k) = 1 + r + … + r^(k−1), by S(2k) = S(k)·(1 + r^k) and S(k + 1) = S(k) + r^k.
        let geometric = |&root: &u64| {
            let double = |(sum, power): (u64, u64), bit: u32| {
                let (sum, power) = (field.dot(sum, one, sum, power), field.mul(power, power));
                if q >> bit & 1 == 1 {
                    (field.add(sum, power), field.mul(power, root))
                } else {
                    (sum, power)
                }
            };
            (0..q.ilog2()).rev().fold((one, root), double).0
        };
        let sums = roots.iter().map(geometric).collect();
        Self { field, polynomials: Polynomials::new(field, size), q, roots, sums }
    }

    /// ω^(−phase).
    fn conjugate(&self, phase: usize) -> u64 {
        self.roots[if phase == 0 { 0 } else { self.roots.len() - phase }]
    }

    /// `phase` · `factor` modulo the order of ω.
    fn times(&self, phase: u64, factor: u64) -> usize {
        let order = self.roots.len() as u64;
        (phase % order * factor % order) as usize
    }

    /// The product over positions of the sum of ω^(αx + βy) z^d(x, y) over all symbols x and y.
    fn over_pairs(
        &self,
        distance: Distance,
        alphas: &[u32],
        betas: &[u32],
        factors: &mut Vec<u64>,
    ) -> Vec<u64> {
        let (field, width) = (self.field, distance.largest(1, self.q) + 1);
        factors.clear();
        factors.resize(width * alphas.len(), 0);
        for ((factor, &alpha), &beta) in factors.chunks_exact_mut(width).zip(alphas).zip(betas) {
            let (alpha, beta) = (alpha as usize, beta as usize);
            let both = (alpha + beta).min((alpha + beta).wrapping_sub(self.roots.len()));
            factor[0] = self.sums[both];
            if width == 2 {
                factor[1] = field.sub(field.mul(self.sums[alpha], self.sums[beta]), factor[0]);
                continue;
            }
            // Symbols `gap` apart: the lower one runs below q - gap.
            let power = |phase: usize, factor: u64| self.roots[self.times(phase as u64, factor)];
            let mut lower = 0;
            for gap in (1..self.q).rev() {
                lower = field.add(lower, power(both, self.q - 1 - gap));
                let pairs = field.dot(lower, power(alpha, gap), lower, power(beta, gap));
                let coefficient = &mut factor[gap.min(self.q - gap) as usize];
                *coefficient = field.add(*coefficient, pairs);
            }
        }
        self.polynomials.product(factors, width)
    }
}
