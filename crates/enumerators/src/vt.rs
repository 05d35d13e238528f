//! The Hamming enumerators of VT codes (Section IV).
//!
//! With m = n + 1 and ω a primitive m-th root of unity, the distance enumerator of VT_a(n) is the
//! mean of ω^(-a(j+k)) A(j, k) over all j and k below m. Here (2 + 2z) A(j, k) = B(j, k) is the
//! product of 1 + ω^(i(j+k)) + (ω^(ij) + ω^(ik)) z over all i below m.

use std::collections::BTreeMap;

use codes_core::progress::{Cancelled, Meter, Progress};
use codes_math::prime_factors;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use crate::modular::{self, Field, Polynomials};
use crate::work::COUNTING;

/// The pairs (j, k) that share one polynomial, and those that share its mirror image.
struct Orbit {
    j: usize,
    k: usize,
    size: i64,
    /// Negative where the image changes sign; 0 if it is the orbit itself.
    mirror_size: i64,
}

/// One orbit for each B(j, k) that is not zero, up to swapping, mirroring (Lemma 2) and
/// multiplying by units (Lemma 3).
fn orbits(m: usize) -> Vec<Orbit> {
    let units: Vec<usize> = (1..m).filter(|t| t.gcd(&m) == 1).collect();
    let multiples = |x: usize| units.iter().map(move |t| (x * t) as u32 % m as u32);
    let mut seen = vec![false; m * m];
    let mut claim = |j: usize, k: usize| {
        if seen[j.min(k) * m + j.max(k)] {
            return 0;
        }
        let pairs =
            multiples(j).zip(multiples(k)).map(|(j, k)| (j.min(k) as usize, j.max(k) as usize));
        let fresh = pairs.filter(|&(j, k)| !std::mem::replace(&mut seen[j * m + k], true));
        fresh.map(|(j, k)| if j == k { 1 } else { 2 }).sum()
    };
    let mut orbits = Vec::new();
    // A unit takes any j to a divisor of m.
    for j in divisors(m).map(|divisor| divisor % m) {
        for k in 0..m {
            let d = m.gcd(&j).gcd(&k);
            let vanishes = (m / d).is_even() && ((j / d).is_even() || (k / d).is_even());
            let size = if vanishes { 0 } else { claim(j, k) };
            if size > 0 {
                let sign = if (k * (m + 1)).is_odd() { -1 } else { 1 };
                orbits.push(Orbit { j, k, size, mirror_size: sign * claim(j, (m - k) % m) });
            }
        }
    }
    orbits
}

fn divisors(m: usize) -> impl Iterator<Item = usize> {
    (1..=m).filter(move |&divisor| m.is_multiple_of(divisor))
}

/// The mean of the primitive `order`-th roots of unity, μ/φ, as a numerator and a denominator.
fn root_mean(order: usize) -> (i64, u64) {
    let primes: Vec<_> = prime_factors(order as u64).collect();
    if primes.iter().product::<u64>() != order as u64 {
        return (0, 1);
    }
    ((-1i64).pow(primes.len() as u32), primes.iter().map(|prime| prime - 1).product())
}

/// The polynomials A(j, k) in one field, as values at the points of a transform.
struct Terms {
    m: usize,
    field: Field,
    polynomials: Polynomials,
    points: Vec<u64>,
    /// 2 cos(πi/m) for i below 2m.
    cosines: Vec<u64>,
}

impl Terms {
    fn new(m: usize, field: Field) -> Self {
        let size = m.next_power_of_two();
        let (polynomials, roots) = (Polynomials::new(field, size), field.roots(2 * m));
        let cosines =
            (0..2 * m).map(|i| field.add(roots[i], roots[(2 * m - i) % (2 * m)])).collect();
        let points = polynomials.evaluate(vec![0, field.one()], size);
        Self { m, field, polynomials, points, cosines }
    }

    fn values(&self, j: usize, k: usize) -> Vec<u64> {
        let (field, d) = (self.field, self.m.gcd(&j).gcd(&k));
        let mut values = self.polynomials.evaluate(self.half_product(j, k, d), self.points.len());
        let two = field.montgomery(2);
        for (value, &z) in values.iter_mut().zip(&self.points) {
            let twice_z = field.add(z, z);
            *value = field.mul(*value, *value);
            if (self.m / d).is_even() {
                *value = field.mul(*value, field.sub(two, twice_z));
            }
            if d > 1 {
                // Lemma 5: B is the d-th power of the B of m/d, j/d and k/d.
                let reduced = field.mul(*value, field.add(two, twice_z));
                *value = field.mul(*value, field.pow(reduced, d as u64 - 1));
            }
        }
        values
    }

    /// The polynomial that Lemmas 6 and 7 square, for m/d, j/d and k/d.
    fn half_product(&self, j: usize, k: usize, d: usize) -> Vec<u64> {
        let (field, period) = (self.field, 2 * self.m);
        let degree = (self.m / d - 1) / 2;
        if j == 0 || k == 0 {
            return self.polynomials.product(&vec![field.one(); 2 * degree], 2);
        }
        if j == k {
            return self.chebyshev(degree, (self.m / d).is_odd());
        }
        let cosine = |angle: usize| self.cosines[(angle as u32 % period as u32) as usize];
        let lines = (1..=degree).flat_map(|i| [cosine(i * (j + k)), cosine(i * j.abs_diff(k))]);
        self.polynomials.product(&lines.collect::<Vec<_>>(), 2)
    }

    /// Lemma 4: the Chebyshev polynomial of the second kind, U, or of the third, V.
    fn chebyshev(&self, degree: usize, third_kind: bool) -> Vec<u64> {
        let field = self.field;
        let (mut before, mut current) = (vec![0; degree + 1], vec![0; degree + 1]);
        (before[0], current[0]) = (field.montgomery(third_kind.into()), field.one());
        // Pₖ₊₁ = 2z·Pₖ − Pₖ₋₁, from P₀ = 1, and U₋₁ = 0 or V₋₁ = 1.
        for top in 1..=degree {
            before[0] = field.sub(0, before[0]);
            for (next, &lower) in before[1..=top].iter_mut().zip(&current) {
                *next = field.sub(field.add(lower, lower), *next);
            }
            std::mem::swap(&mut before, &mut current);
        }
        current
    }

    /// The sum of A(j, k) for each gcd(j + k, m), on which alone the weight of an orbit depends.
    fn sums(&self, orbits: &[Orbit], meter: &Meter) -> Result<Vec<(usize, Vec<u64>)>, Cancelled> {
        let (m, field) = (self.m, self.field);
        let mut sums = BTreeMap::new();
        for &Orbit { j, k, size, mirror_size } in orbits {
            let values = self.values(j, k);
            for (total, mirrored, size) in [(j + k, false, size), (j + m - k, true, mirror_size)] {
                let sum =
                    sums.entry((total.gcd(&m), mirrored)).or_insert_with(|| vec![0; values.len()]);
                field.add_scaled(sum, &values, field.signed(size));
            }
            meter.advance(1)?;
        }
        let coefficients = sums.into_iter().map(|((gcd, mirrored), values)| {
            let mut sum = self.polynomials.interpolate(values);
            sum.truncate(m);
            if mirrored {
                sum.reverse();
            }
            (gcd, sum)
        });
        Ok(coefficients.collect())
    }
}

/// The distance enumerator for each of `residues` (Algorithm 2).
pub fn distance_enumerators(
    n: usize,
    residues: &[u64],
    progress: Progress,
) -> Result<Vec<Vec<BigUint>>, Cancelled> {
    let (m, bits) = (n + 1, 2.0 * n as f64);
    let orbits = orbits(m);
    let meter = progress.meter(COUNTING, (orbits.len() * modular::prime_count(bits)) as u64);
    modular::exactly(bits, (2 * m).lcm(&m.next_power_of_two()) as u64, &meter, |field| {
        let sums = Terms::new(m, field).sums(&orbits, &meter)?;
        let enumerator = |&a: &u64| {
            let mut counts = vec![0; m];
            for (gcd, sum) in &sums {
                let (sign, share) = root_mean(m / m.gcd(&(a as usize * gcd)));
                let scale = field.inverse(field.montgomery(share * (m * m) as u64));
                field.add_scaled(&mut counts, sum, field.mul(field.signed(sign), scale));
            }
            counts
        };
        Ok(residues.iter().map(enumerator).collect())
    })
}

/// The weight enumerator: the mean of ω^(-aj) (1 - (-z)^r)^(m/r) / (1 + z) over all j below m,
/// where r is the order of ω^j.
pub fn weight_enumerator(n: usize, a: u64) -> Vec<BigUint> {
    let m = n + 1;
    let mut sums = vec![BigInt::ZERO; m + 1];
    for r in divisors(m) {
        let (sign, share) = root_mean(r / r.gcd(&(a as usize)));
        let totient = (1..=r).filter(|t| t.gcd(&r) == 1).count() as i64;
        let mut term = BigInt::from(sign * totient / share as i64);
        // (1 − (−z)^r)^(m/r) = Σ C(m/r, i)·(−(−1)^r)^i·z^(ir).
        for i in 0..=m / r {
            sums[i * r] += &term;
            term = term * (m / r - i) / (i + 1) * if r.is_even() { -1 } else { 1 };
        }
    }
    // Synthetic division by 1 + z.
    let mut quotient = BigInt::ZERO;
    let divide = |sum: &BigInt| {
        quotient = sum - &quotient;
        quotient.magnitude() / m
    };
    sums[..m].iter().map(divide).collect()
}
