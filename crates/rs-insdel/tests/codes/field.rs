//! The field, against schoolbook arithmetic.

use proptest::prelude::*;
use rs_insdel::CubicField;

use crate::{ORDERS, seeded};

/// The base field of this order.
#[derive(Clone, Copy)]
struct Schoolbook(u64);

impl Schoolbook {
    fn add(self, a: u64, b: u64) -> u64 {
        if self.0 == 256 { a ^ b } else { (a + b) % self.0 }
    }

    fn sub(self, a: u64, b: u64) -> u64 {
        if self.0 == 256 { a ^ b } else { (a + self.0 - b) % self.0 }
    }

    fn mul(self, a: u64, b: u64) -> u64 {
        if self.0 != 256 {
            return a * b % self.0;
        }
        (0..8).rev().fold(0, |sum, bit| (sum << 1) ^ ((sum >> 7) * 0x11D) ^ ((b >> bit & 1) * a))
    }

    fn product(self, a: [u64; 3], b: [u64; 3], cubic: [u64; 3]) -> [u64; 3] {
        let mut terms = [0; 5];
        for (i, j) in (0..9).map(|pair| (pair / 3, pair % 3)) {
            terms[i + j] = self.add(terms[i + j], self.mul(a[i], b[j]));
        }
        for (top, i) in [4, 3].into_iter().flat_map(|top| (0..3).map(move |i| (top, i))) {
            terms[top - 3 + i] = self.sub(terms[top - 3 + i], self.mul(terms[top], cubic[i]));
        }
        [terms[0], terms[1], terms[2]]
    }
}

#[test]
fn the_cubic_is_the_first_without_a_root() {
    let primes = (3..400).filter(|p| (2..*p).all(|factor| p % factor != 0));
    for p in primes.chain([256]) {
        let f = Schoolbook(p);
        let value = |x, [c, b, _]: [u64; 3]| f.add(f.mul(x, f.add(f.mul(x, x), b)), c);
        let mut cubics = (0..p * p).map(|index| [index % p, index / p, 0]);
        let first = cubics.find(|&cubic| (0..p).all(|x| value(x, cubic) != 0));
        assert_eq!(Some(CubicField::new(p).unwrap().cubic()), first, "p = {p}");
    }
}

#[test]
fn every_element_of_the_largest_base_field_has_its_inverse() {
    let (field, p) = (CubicField::new(CubicField::MAX_P).unwrap(), CubicField::MAX_P);
    assert!((1..p).all(|a| field.div(1, a).unwrap() * a % p == 1));
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn arithmetic_matches(p in prop::sample::select(&ORDERS), a: [u64; 3], b: [u64; 3], top: bool) {
        let (field, f) = (CubicField::new(p)?, Schoolbook(p));
        let [a, b] = [a, b].map(|x| x.map(|c| if top { p - 1 - c % 2 } else { c % p }));
        let (x, y) = (field.symbol(a)?, field.symbol(b)?);
        prop_assert_eq!(x, a[0] + a[1] * p + a[2] * p * p);
        prop_assert_eq!(field.coefficients(field.add(x, y)?)?, [0, 1, 2].map(|i| f.add(a[i], b[i])));
        prop_assert_eq!(field.coefficients(field.sub(x, y)?)?, [0, 1, 2].map(|i| f.sub(a[i], b[i])));
        prop_assert_eq!(field.coefficients(field.mul(x, y)?)?, f.product(a, b, field.cubic()));
        prop_assert!(y == 0 || field.mul(field.div(x, y)?, y)? == x);
    }
}
