//! Arithmetic modulo a prime below 2^62.

use super::prime_factors;

/// The integers modulo an odd number. Elements are in Montgomery form: x is held as x·2^64.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    p: u64,
    /// 1/p modulo 2^64.
    p_inverse: u64,
    /// 2^128 modulo p.
    shift: u64,
}

impl Field {
    pub fn new(p: u64) -> Self {
        let newton = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(p.wrapping_mul(x)));
        let shift = ((u128::MAX % u128::from(p) + 1) % u128::from(p)) as u64;
        Self { p, p_inverse: (0..5).fold(p, newton), shift }
    }

    pub fn modulus(&self) -> u64 {
        self.p
    }

    /// Miller and Rabin's test, with bases that decide every number from 41 to 2^64.
    pub fn is_prime(&self) -> bool {
        const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
        let twos = (self.p - 1).trailing_zeros();
        let passes = |base: u64| {
            let start = self.pow(self.of(base), self.p >> twos);
            let squares = std::iter::successors(Some(start), |&x| Some(self.mul(x, x)));
            start == self.one() || squares.take(twos as usize).any(|x| x == self.signed(-1))
        };
        !BASES.iter().any(|&base| self.p.is_multiple_of(base)) && BASES.into_iter().all(passes)
    }

    pub fn of(&self, integer: u64) -> u64 {
        self.mul(integer, self.shift)
    }

    pub fn signed(&self, integer: i64) -> u64 {
        let size = self.of(integer.unsigned_abs());
        if integer < 0 { self.sub(0, size) } else { size }
    }

    pub fn one(&self) -> u64 {
        self.of(1)
    }

    pub fn integer(&self, element: u64) -> u64 {
        self.reduce(element.into())
    }

    #[inline]
    pub fn add(&self, a: u64, b: u64) -> u64 {
        self.lift(a.wrapping_add(b).wrapping_sub(self.p))
    }

    #[inline]
    pub fn sub(&self, a: u64, b: u64) -> u64 {
        self.lift(a.wrapping_sub(b))
    }

    #[inline]
    pub fn mul(&self, a: u64, b: u64) -> u64 {
        self.reduce(u128::from(a) * u128::from(b))
    }

    /// a·b + c·d, with one reduction.
    #[inline]
    pub fn dot(&self, a: u64, b: u64, c: u64, d: u64) -> u64 {
        self.reduce(u128::from(a) * u128::from(b) + u128::from(c) * u128::from(d))
    }

    /// Adds `scale` times `terms` to `sums`.
    pub fn add_scaled(&self, sums: &mut [u64], terms: &[u64], scale: u64) {
        for (sum, &term) in sums.iter_mut().zip(terms) {
            *sum = self.add(*sum, self.mul(term, scale));
        }
    }

    pub fn pow(&self, base: u64, exponent: u64) -> u64 {
        let Some(top) = exponent.checked_ilog2() else { return self.one() };
        (0..top).rev().fold(base, |power, bit| {
            let square = self.mul(power, power);
            if exponent >> bit & 1 == 1 { self.mul(square, base) } else { square }
        })
    }

    pub fn inverse(&self, element: u64) -> u64 {
        self.pow(element, self.p - 2)
    }

    /// The powers of a primitive root of unity, whose `order` must divide p - 1.
    pub fn roots(&self, order: usize) -> Vec<u64> {
        let primes = prime_factors(order as u64);
        let root = (2..)
            .map(|base| self.pow(self.of(base), (self.p - 1) / order as u64))
            .find(|&root| primes.iter().all(|r| self.pow(root, order as u64 / r) != self.one()))
            .expect("a prime field has a generator");
        std::iter::successors(Some(self.one()), |&x| Some(self.mul(x, root))).take(order).collect()
    }

    /// `wide`/2^64, for `wide` below p·2^64.
    #[inline]
    fn reduce(&self, wide: u128) -> u64 {
        let multiple = u128::from((wide as u64).wrapping_mul(self.p_inverse)) * u128::from(self.p);
        self.sub((wide >> 64) as u64, (multiple >> 64) as u64)
    }

    /// Adds p to a negative number. A branch would be guessed wrong half of the time.
    #[inline]
    fn lift(&self, value: u64) -> u64 {
        value.min(value.wrapping_add(self.p))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn primes_are_told_from_strong_pseudoprimes() {
        for n in (41..5000).step_by(2) {
            assert_eq!(Field::new(n).is_prime(), prime_factors(n) == [n], "{n}");
        }
        assert!(Field::new((1 << 61) - 1).is_prime());
        assert!(!Field::new(149_491 * 747_451 * 34_233_211).is_prime());
    }
}
