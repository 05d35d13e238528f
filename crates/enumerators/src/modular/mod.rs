//! Exact sums of roots of unity: computed modulo primes that have those roots, then joined by
//! Chinese remaindering.

mod field;
mod polynomials;

use codes_core::progress::{Cancelled, Meter};
pub use field::Field;
use num_bigint::BigUint;
use num_integer::Integer;
pub use polynomials::{Polynomials, product_steps};
use rayon::prelude::*;

/// How many primes it takes to tell apart the integers from 0 to 2^`bits`.
pub fn prime_count(bits: f64) -> usize {
    /// Each prime is just below 2^62.
    const BITS_PER_PRIME: f64 = 61.9;
    (bits / BITS_PER_PRIME) as usize + 1
}

/// Lists of integers up to 2^`bits`, from `compute`, which finds them in any field that has roots
/// of unity of the `order` (at most 2^32).
pub fn exactly(
    bits: f64,
    order: u64,
    meter: &Meter,
    compute: impl Fn(Field) -> Result<Vec<Vec<u64>>, Cancelled> + Sync,
) -> Result<Vec<Vec<BigUint>>, Cancelled> {
    let step = order.lcm(&2);
    let candidates = (1..(1 << 62) / step).rev().map(|multiple| multiple * step + 1);
    let primes = candidates.filter(|&candidate| codes_math::is_prime(candidate));
    let fields: Vec<_> = primes.map(Field::new).take(prime_count(bits)).collect();
    let images: Vec<_> =
        fields.par_iter().with_max_len(1).map(|&field| compute(field)).collect::<Result<_, _>>()?;

    // With P the product of the primes, x = Σ (P/p)·(x·(P/p)⁻¹ mod p) modulo P.
    let product: BigUint = fields.iter().map(Field::modulus).product();
    let basis = |field: &Field| {
        let others = fields.iter().filter(|other| other.modulus() != field.modulus());
        let cofactor = others
            .fold(field.one(), |all, other| field.mul(all, field.montgomery(other.modulus())));
        (&product / field.modulus(), field.inverse(cofactor))
    };
    let basis: Vec<_> = fields.iter().map(basis).collect();
    let join = |list: usize, index: usize| {
        let terms =
            fields.iter().zip(&images).zip(&basis).map(|((field, image), (cofactor, scale))| {
                cofactor * field.integer(field.mul(image[list][index], *scale))
            });
        meter.advance(0).map(|()| terms.sum::<BigUint>() % &product)
    };
    let join_list = |(list, first): (usize, &Vec<u64>)| {
        (0..first.len()).into_par_iter().map(|index| join(list, index)).collect()
    };
    images[0].par_iter().enumerate().map(join_list).collect()
}

/// The steps that [`exactly`] itself takes for `count` integers.
pub fn joining_steps(bits: f64, count: f64) -> f64 {
    const STEPS_TO_FIND_A_PRIME: f64 = 20_000.0;
    const STEPS_PER_TERM: f64 = 60.0;
    const STEPS_PER_LIMB: f64 = 2.0;
    // Each integer is a sum of one term for each prime, and a term has a limb for each prime.
    let primes = prime_count(bits) as f64;
    primes * (STEPS_TO_FIND_A_PRIME + count * (STEPS_PER_TERM + STEPS_PER_LIMB * primes))
}
