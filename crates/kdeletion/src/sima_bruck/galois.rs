//! GF(2^16) as pairs of elements of GF(256).

use std::ops::{Add, Mul};
use std::sync::LazyLock;

use galois_2p8::{Field, IrreducablePolynomial, PrimitivePolynomialField};

/// GF(256) modulo x^8 + x^4 + x^3 + x^2 + 1. The field is not `Send`, but a reference to it is.
static BYTES: LazyLock<&PrimitivePolynomialField> = LazyLock::new(|| {
    Box::leak(Box::new(PrimitivePolynomialField::new_might_panic(IrreducablePolynomial::Poly84320)))
});

/// γ² = γ + this. No byte is a root of that equation.
const GAMMA_NORM: u8 = 0x20;

/// The high byte plus γ times the low byte. Multiplying by an element of GF(256), whose low byte is
/// zero, treats the two bytes apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Element(pub(super) u16);

impl Element {
    pub(super) const ZERO: Self = Self(0);
    pub(super) const ONE: Self = Self(0x100);

    /// The elements in a fixed order: zero, the rest of GF(256), then all others.
    pub(super) fn numbered(number: u16) -> Self {
        Self(number.swap_bytes())
    }

    /// For an element that is not zero.
    pub(super) fn inverse(self) -> Self {
        let [a, b] = self.0.to_be_bytes();
        // The product with the conjugate lies in GF(256).
        let [norm, _] = (self * Self(u16::from_be_bytes([a ^ b, b]))).0.to_be_bytes();
        Self(u16::from_be_bytes([a ^ b, b].map(|part| BYTES.div(part, norm))))
    }
}

impl Add for Element {
    type Output = Self;

    #[expect(clippy::suspicious_arithmetic_impl, reason = "the characteristic is 2")]
    fn add(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
    }
}

impl Mul for Element {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let (field, [a, b], [c, d]) = (*BYTES, self.0.to_be_bytes(), other.0.to_be_bytes());
        let (plain, square) = (field.mult(a, c), field.mult(b, d));
        let cross = field.mult(field.add(a, b), field.add(c, d));
        let parts = [field.add(plain, field.mult(square, GAMMA_NORM)), field.add(cross, plain)];
        Self(u16::from_be_bytes(parts))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_element_but_zero_has_an_inverse() {
        for element in (1..=u16::MAX).map(Element) {
            assert_eq!(element * element.inverse(), Element::ONE, "{element:?}");
        }
    }
}
