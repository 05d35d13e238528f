//! The shortest linear recurrence of a sequence (Massey, 1969).

use alloc::{vec, vec::Vec};

/// The arithmetic of a finite field whose zero is `E::default()`.
#[derive(Clone, Copy, Debug)]
pub struct Field<E, Sub, Mul, Inverse> {
    /// The identity of multiplication.
    pub one: E,
    /// a − b.
    pub sub: Sub,
    /// a·b.
    pub mul: Mul,
    /// 1/a, for a ≠ 0.
    pub inverse: Inverse,
}

/// The connection polynomial 1, σ₁, …, σ_L of the shortest recurrence Σ σᵢ·s(n−i) = 0 of the
/// `terms` s, or `None` as soon as L passes `max_len`.
///
/// 2L terms determine a recurrence. Once it has held for `spare` more, no further term is taken, and
/// the second result is true.
pub fn berlekamp_massey<E: Copy + Default + PartialEq>(
    field: Field<E, impl Fn(E, E) -> E, impl Fn(E, E) -> E, impl Fn(E) -> E>,
    mut terms: impl Iterator<Item = E>,
    max_len: usize,
    spare: usize,
) -> Option<(Vec<E>, bool)> {
    let (Field { one, sub, mul, inverse }, zero) = (field, E::default());
    let (mut connection, mut seen) = (vec![one], Vec::new());
    // The polynomial B and the discrepancy b at the last change of length, `shift` terms ago.
    let (mut previous, mut previous_inverse, mut shift) = (vec![one], sub(zero, one), 0);
    loop {
        let (len, n) = (connection.len() - 1, seen.len());
        if len > max_len {
            return None;
        } else if n >= spare.saturating_add(2 * len) {
            return Some((connection, true));
        }
        let Some(term) = terms.next() else { return Some((connection, false)) };
        seen.push(term);
        shift += 1;
        // Both d and b are negated, which cancels in d/b and spares the field an addition.
        let products = connection.iter().zip(seen.iter().rev()).map(|(&a, &b)| mul(a, b));
        let discrepancy = products.fold(zero, &sub);
        if discrepancy == zero {
            continue;
        }
        // σ(z) −= d/b · z^shift · B(z)
        let before = (2 * len <= n).then(|| connection.clone());
        connection.resize(len.max(n + 1 - len) + 1, zero);
        let factor = mul(discrepancy, previous_inverse);
        for (term, &old) in connection[shift..].iter_mut().zip(&previous) {
            *term = sub(*term, mul(old, factor));
        }
        if let Some(before) = before {
            (previous, previous_inverse, shift) = (before, inverse(discrepancy), 0);
        }
    }
}
