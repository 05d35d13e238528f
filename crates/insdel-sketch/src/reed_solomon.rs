//! Decoding errors and erasures in a row, from the syndromes D(j) = Σ eᵢ·X(i)^j of its error e.

use codes_math::{Field, berlekamp_massey};

use crate::field;
use crate::polynomial::{derivative, locator, product, values_at};

/// Finding errors takes time quadratic in their number. They are false matches, and so far fewer.
const MAX_ERRORS: usize = 4096;
/// A recurrence that holds for so many terms beyond those that determine it is no chance.
const CONFIRMING_TERMS: usize = 4;

/// The places of the erasures and errors in rising order, each with its eᵢ.
///
/// There are no more `erasures` than `syndromes`. If `has_more`, the caller could give further
/// syndromes, and so gets only a result that spare ones confirm.
pub(crate) fn decode(
    syndromes: &[u32],
    erasures: &[usize],
    row_len: usize,
    has_more: bool,
) -> Option<Vec<(usize, u32)>> {
    if syndromes.is_empty() {
        return Some(Vec::new());
    }
    // Past the degree of the erasures' locator Λ, the terms of D·Λ depend on the errors alone.
    let mut locator = locator(erasures);
    let mut evaluator = product(syndromes, &locator);
    evaluator.truncate(syndromes.len());
    let terms = evaluator[erasures.len()..].iter().copied();
    let most = MAX_ERRORS.min(terms.len() / 2);
    let field = Field { one: 1, sub: field::sub, mul: field::mul, inverse: field::inverse };
    let (connection, is_confirmed) = berlekamp_massey(field, terms, most, CONFIRMING_TERMS)?;
    if has_more && !is_confirmed {
        return None;
    }
    let mut places = erasures.to_vec();
    if connection.len() > 1 {
        let reversed: Vec<u32> = connection.iter().rev().copied().collect();
        let values = values_at(&reversed, 0..row_len).enumerate();
        places.extend(values.filter(|&(_, value)| value == 0).map(|(place, _)| place));
        places.sort();
        places.dedup();
        if places.len() != erasures.len() + reversed.len() - 1 {
            return None;
        }
        locator = product(&locator, &connection);
        evaluator = product(&evaluator[..places.len()], &connection);
    }
    // Forney's formula: with W and L the evaluator and the locator reversed, eᵢ = W(X(i))/L′(X(i)).
    evaluator.truncate(places.len());
    evaluator.reverse();
    locator.reverse();
    let [mut values, slopes] = [evaluator, derivative(&locator)]
        .map(|polynomial| values_at(&polynomial, places.iter().copied()).collect::<Vec<_>>());
    field::divide_all(&mut values, &slopes);
    Some(places.into_iter().zip(values).collect())
}

#[cfg(test)]
mod tests {
    use codes_channel::Rng;

    use super::*;
    use crate::field::{P, add, mul, pow};
    use crate::transform::point;

    #[test]
    fn every_mix_of_errors_and_erasures_within_the_distance_is_found() {
        let mut rng = Rng::new(1);
        codes_cpu::for_each_path(|_| {
            for (erased, wrong) in [(0, 1), (1, 0), (15, 0), (16, 3), (0, 40), (500, 17)] {
                let mut error: Vec<(usize, u32)> = (0..erased + wrong)
                    .map(|i| (1000 * i + rng.position(1000), 1 + rng.below((P - 1).into()) as u32))
                    .collect();
                error.sort_by_cached_key(|_| rng.next_u64());
                let mut erasures: Vec<_> = error[..erased].iter().map(|entry| entry.0).collect();
                erasures.sort();
                error.sort();
                let syndrome =
                    |j| error.iter().fold(0, |sum, &(i, e)| add(sum, mul(e, pow(point(i), j))));
                let needed = erased + 2 * wrong;
                let syndromes: Vec<u32> = (0..needed + 4).map(syndrome).collect();
                let decode =
                    |count, has_more| decode(&syndromes[..count], &erasures, 599_187, has_more);
                assert_eq!(decode(needed, false).as_ref(), Some(&error));
                assert_eq!(decode(needed + 4, true).as_ref(), Some(&error));
                assert_eq!(decode(needed + 3, true), None);
            }
        });
    }
}
