//! Exact sums of roots of unity: computed modulo primes that have those roots, then joined by
//! Chinese remaindering.

mod field;
mod polynomials;

pub use field::Field;
use num_bigint::BigUint;
use num_integer::Integer;
pub use polynomials::{Polynomials, product_steps};
use rayon::prelude::*;

/// How many primes it takes to tell apart the integers from 0 to 2^`bits`.
pub fn prime_count(bits: f64) -> usize {
    (bits / 61.9) as usize + 1
}

/// Lists of integers up to 2^`bits`, from `compute`, which finds them in any field that has roots
/// of unity of the `order` (at most 2^32).
pub fn exactly(
    bits: f64,
    order: u64,
    compute: impl Fn(Field) -> Vec<Vec<u64>> + Sync,
) -> Vec<Vec<BigUint>> {
    let step = order.lcm(&2);
    let candidates = (1..(1 << 62) / step).rev().map(|multiple| Field::new(multiple * step + 1));
    let fields: Vec<_> = candidates.filter(Field::is_prime).take(prime_count(bits)).collect();
    let images: Vec<_> = fields.par_iter().with_max_len(1).map(|&field| compute(field)).collect();

    let product: BigUint = fields.iter().map(Field::modulus).product();
    let basis = |field: &Field| {
        let others = fields.iter().filter(|other| other.modulus() != field.modulus());
        let cofactor =
            others.fold(field.one(), |all, other| field.mul(all, field.of(other.modulus())));
        (&product / field.modulus(), field.inverse(cofactor))
    };
    let basis: Vec<_> = fields.iter().map(basis).collect();
    let join = |list: usize, index: usize| {
        let terms =
            fields.iter().zip(&images).zip(&basis).map(|((field, image), (cofactor, scale))| {
                cofactor * field.integer(field.mul(image[list][index], *scale))
            });
        terms.sum::<BigUint>() % &product
    };
    let join_list = |(list, first): (usize, &Vec<u64>)| {
        (0..first.len()).into_par_iter().map(|index| join(list, index)).collect()
    };
    images[0].par_iter().enumerate().map(join_list).collect()
}

/// The steps that [`exactly`] itself takes for `count` integers.
pub fn joining_steps(bits: f64, count: f64) -> f64 {
    let primes = prime_count(bits) as f64;
    primes * (20_000.0 + count * (60.0 + 2.0 * primes))
}

/// The primes that divide `n`.
pub fn prime_factors(mut n: u64) -> Vec<u64> {
    let mut primes = Vec::new();
    let mut divisor = 2;
    while divisor * divisor <= n {
        if n.is_multiple_of(divisor) {
            primes.push(divisor);
        }
        while n.is_multiple_of(divisor) {
            n /= divisor;
        }
        divisor += 1;
    }
    primes.extend((n > 1).then_some(n));
    primes
}
