//! The extended enumerator (Definition 3).

use codes_core::Error;
use codes_core::progress::Progress;
use num_bigint::BigUint;

use crate::brute::{self, Pairs, Shape, pair_count};
use crate::work::{COUNTING, Cost};
use crate::{CongruenceCode, Distance, listing};

/// The ordered pairs of codewords (x, y) that share a distance and the values of all congruences:
/// the term `count` z^`distance` u^`first` v^`second`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct ExtendedTerm {
    /// The distance between x and y.
    pub distance: usize,
    /// The value of each congruence at x, before it is reduced.
    pub first: Vec<i128>,
    /// The same at y.
    pub second: Vec<i128>,
    /// The number of pairs, never 0.
    pub count: BigUint,
}

const JOB: &str = "the extended enumerator";

pub fn terms(
    code: &CongruenceCode,
    distance: Distance,
    progress: Progress,
) -> Result<Vec<ExtendedTerm>, Error> {
    let shape = Shape::new(code, distance);
    let mut terms = match Expansion::new(code, shape) {
        Some(expansion) if expansion.cost().beats(shape.cost(listing::likely_size(code))) => {
            expansion.terms(progress)?
        }
        _ => by_brute_force(code, shape, progress)?,
    };
    terms.sort_unstable();
    Ok(terms)
}

fn add_terms<C: Copy + Default + PartialEq + Into<BigUint>>(
    terms: &mut Vec<ExtendedTerm>,
    (first, second): (&[i128], &[i128]),
    counts: &[C],
) {
    let occurring = counts.iter().enumerate().filter(|(_, count)| **count != C::default());
    terms.extend(occurring.map(|(distance, &count)| ExtendedTerm {
        distance,
        first: first.to_vec(),
        second: second.to_vec(),
        count: count.into(),
    }));
}

/// The most memory that the terms for this many values of the congruences take.
fn term_bytes(code: &CongruenceCode, values: f64, shape: Shape) -> f64 {
    const BYTES_PER_TERM: f64 = 128.0;
    const BYTES_PER_CONGRUENCE: f64 = 32.0;
    // A term for each pair of values and each distance.
    let each = BYTES_PER_TERM + BYTES_PER_CONGRUENCE * code.congruences().len() as f64;
    values * values * shape.width() as f64 * each
}

fn by_brute_force(
    code: &CongruenceCode,
    shape: Shape,
    progress: Progress,
) -> Result<Vec<ExtendedTerm>, Error> {
    let values_of = |word: &Vec<u64>| -> Vec<i128> {
        code.congruences().iter().map(|congruence| congruence.value(word)).collect()
    };
    let mut words =
        listing::codewords(code, progress, |size| shape.cost(size).check(brute::JOB, shape.n))?;
    words.sort_by_cached_key(values_of);
    let mut groups: Vec<(Vec<i128>, std::ops::Range<usize>)> = Vec::new();
    for (index, values) in words.iter().map(values_of).enumerate() {
        match groups.last_mut() {
            Some((last, range)) if *last == values => range.end += 1,
            _ => groups.push((values, index..index + 1)),
        }
    }
    Cost { steps: 0.0, bytes: term_bytes(code, groups.len() as f64, shape) }.check(JOB, shape.n)?;
    let (pairs, meter) =
        (Pairs::new(&words, shape), progress.meter(COUNTING, pair_count(words.len())));
    let mut terms = Vec::new();
    for (index, (values, range)) in groups.iter().enumerate() {
        add_terms(&mut terms, (values, values), &pairs.within(range.clone(), &meter)?);
        for (others, earlier) in &groups[..index] {
            let counts = pairs.between(range.clone(), earlier.clone(), &meter)?;
            add_terms(&mut terms, (values, others), &counts);
            add_terms(&mut terms, (others, values), &counts);
        }
    }
    Ok(terms)
}

/// Equation (2), multiplied out over all words. Theorem 1 then keeps the terms whose exponents
/// satisfy the congruences.
struct Expansion<'a> {
    code: &'a CongruenceCode,
    shape: Shape,
    weights: Vec<&'a [i64]>,
    /// For each congruence, its least value and the number of values from there to its greatest.
    ranges: Vec<(i128, i128)>,
}

impl<'a> Expansion<'a> {
    /// `None` unless the enumerator is such a product, and its coefficients fit a `u128`.
    fn new(code: &'a CongruenceCode, shape: Shape) -> Option<Self> {
        let weights =
            code.weights().filter(|_| shape.distance.is_additive() && code.word_bits() < 64.0)?;
        let range = |weights: &&[i64]| {
            let extremes = weights.iter().map(|&h| i128::from(h) * i128::from(shape.q - 1));
            (extremes.clone().map(|x| x.min(0)).sum(), extremes.map(i128::abs).sum::<i128>() + 1)
        };
        Some(Self { code, shape, ranges: weights.iter().map(range).collect(), weights })
    }

    fn cost(&self) -> Cost {
        let values: f64 = self.ranges.iter().map(|&(_, count)| count as f64).product();
        let cells = values * values * self.shape.width() as f64;
        const BYTES_PER_CELL: f64 = 32.0;
        let kept = term_bytes(self.code, values / self.code.class_count(), self.shape);
        Cost {
            steps: cells * self.shape.n as f64 * (self.shape.q as f64).powi(2),
            bytes: BYTES_PER_CELL * cells + kept,
        }
    }

    /// How far `symbol` at `position` moves a word in the mixed-radix numbering of the values.
    fn shift(&self, position: usize, symbol: u64) -> usize {
        let rise =
            |h: i64| if h < 0 { self.shape.q - 1 - symbol } else { symbol } * h.unsigned_abs();
        let digits = self.weights.iter().zip(&self.ranges).rev();
        digits
            .fold(0, |shift, (h, &(_, count))| shift * count as usize + rise(h[position]) as usize)
    }

    /// The values that have the number `index`, if they satisfy the congruences.
    fn values(&self, index: usize) -> Option<Vec<i128>> {
        let mut rest = index as i128;
        let digits = self.code.congruences().iter().zip(&self.ranges);
        let values = digits.map(|(congruence, &(least, count))| {
            let value = least + rest % count;
            rest /= count;
            (congruence.reduce(value) == congruence.residue()).then_some(value)
        });
        values.collect()
    }

    fn terms(&self, progress: Progress) -> Result<Vec<ExtendedTerm>, Error> {
        let Shape { n, q, distance, .. } = self.shape;
        self.cost().check(JOB, n)?;
        let side: usize = self.ranges.iter().map(|&(_, count)| count as usize).product();
        let width = self.shape.width();
        let cell = |x: usize, y: usize| (x * side + y) * width;
        let mut product = vec![1u128];
        for position in 0..n {
            let mut next = Vec::new();
            for (x, y) in (0..q).flat_map(|x| (0..q).map(move |y| (x, y))) {
                progress.report(COUNTING, position, n)?;
                let offset = cell(self.shift(position, x), self.shift(position, y))
                    + distance.between(&[x], &[y], q);
                next.resize(next.len().max(offset + product.len()), 0);
                next[offset..].iter_mut().zip(&product).for_each(|(sum, count)| *sum += count);
            }
            product = next;
        }
        product.resize(cell(side, 0), 0);
        let kept: Vec<_> =
            (0..side).filter_map(|index| Some((index, self.values(index)?))).collect();
        let mut terms = Vec::new();
        for (x, first) in &kept {
            for (y, second) in &kept {
                add_terms(&mut terms, (first, second), &product[cell(*x, *y)..][..width]);
            }
        }
        Ok(terms)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Congruence;

    #[test]
    fn the_expansion_equals_brute_force() {
        let first = Congruence::linear([1, -2, 3, 0], 3).unwrap().with_residue(2).unwrap();
        let second = Congruence::linear([-1, 1, 1, 1], 2).unwrap();
        for (q, distance) in [(2, Distance::Hamming), (4, Distance::Hamming), (4, Distance::Lee)] {
            let code = CongruenceCode::new(4, q, [first.clone(), second.clone()]).unwrap();
            let shape = Shape::new(&code, distance);
            let mut both = [
                Expansion::new(&code, shape).unwrap().terms(Progress::NONE),
                by_brute_force(&code, shape, Progress::NONE),
            ]
            .map(Result::unwrap);
            both.iter_mut().for_each(|terms| terms.sort());
            assert!(!both[0].is_empty() && both[0] == both[1], "{q} {distance}");
        }
    }
}
