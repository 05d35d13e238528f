//! Polynomials over the field, as coefficients from the constant term up.

use crate::field::{self, mul, sub};
use crate::kernel::with_lanes;
use crate::transform::{self, chunk_len, point};

/// Products of this many factors fill transforms of every size all but exactly.
const LEAF_DEGREE: usize = 15;

/// The product of two polynomials, neither of them empty.
pub(crate) fn product(a: &[u32], b: &[u32]) -> Vec<u32> {
    let len = a.len() + b.len() - 1;
    let size = chunk_len(len);
    let [mut values, others] = [a, b].map(|factor| {
        let mut values = vec![0; size];
        values[..factor.len()].copy_from_slice(factor);
        transform::evaluate(&mut values, 0);
        values
    });
    // Over a whole group of roots, Σ f(X(i))·X(i)^j is w times the coefficient −j mod w of f. The
    // scale also makes up for the two Montgomery products.
    let reciprocal = field::P - (field::P - 1) / size as u32;
    let scale = field::to_montgomery(field::to_montgomery(reciprocal));
    with_lanes!(|cpu| {
        for (value, &other) in values.iter_mut().zip(&others) {
            *value = field::montgomery_mul(field::montgomery_mul(*value, other), scale);
        }
        transform::sum_powers(cpu, &mut values, 0);
    });
    values[1..].reverse();
    values.truncate(len);
    values
}

/// Π (1 − X(i)·z) over the `indices`, by a product tree.
pub(crate) fn locator(indices: &[usize]) -> Vec<u32> {
    if indices.len() > LEAF_DEGREE {
        let half = indices.len().div_ceil(LEAF_DEGREE).next_power_of_two() / 2 * LEAF_DEGREE;
        return product(&locator(&indices[..half]), &locator(&indices[half..]));
    }
    let mut locator = vec![0; indices.len() + 1];
    locator[0] = 1;
    for (degree, &index) in indices.iter().enumerate() {
        let point = field::to_montgomery(point(index));
        for at in (0..=degree).rev() {
            locator[at + 1] = sub(locator[at + 1], field::montgomery_mul(locator[at], point));
        }
    }
    locator
}

pub(crate) fn derivative(polynomial: &[u32]) -> Vec<u32> {
    polynomial.iter().zip(0..).skip(1).map(|(&term, degree)| mul(term, degree)).collect()
}

/// The values at X(i) for rising `indices`. Chunks of points that hold none of them are skipped.
pub(crate) fn values_at(
    polynomial: &[u32],
    indices: impl Iterator<Item = usize>,
) -> impl Iterator<Item = u32> {
    let (mut chunk, mut held) = (vec![0; chunk_len(polynomial.len())], None);
    indices.map(move |index| {
        let number = index >> chunk.len().ilog2();
        if held.replace(number) != Some(number) {
            chunk[..polynomial.len()].copy_from_slice(polynomial);
            chunk[polynomial.len()..].fill(0);
            transform::evaluate(&mut chunk, number);
        }
        chunk[index & (chunk.len() - 1)]
    })
}
