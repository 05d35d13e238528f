//! The Reed-Solomon protection of the block hashes (equation 14).
//!
//! The checks reach the decoder intact, so they are kept as syndromes: check j is the sum of the
//! hashes, the i-th multiplied by x_i^j. Hashes are cut into lanes that are coded apart. The first
//! 255 points x_i lie in GF(256), so up to that many blocks each byte is a lane of its own. With
//! more blocks a lane has two bytes.

use std::ops::{Add, Mul};

use codes_math::{Field, berlekamp_massey};

use super::fields::{field, padded_value};
use super::galois::Element;

const LANE_LEN: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct ReedSolomon {
    /// The length of a hash, padded to whole lanes.
    symbol_len: usize,
    checks: usize,
}

fn point(block: usize) -> Element {
    Element::numbered(block as u16 + 1)
}

fn lanes(symbol: &[bool]) -> impl Iterator<Item = Element> {
    symbol.chunks(LANE_LEN).map(|lane| Element(padded_value(lane, LANE_LEN) as u16))
}

/// For coefficients from the constant term up.
fn evaluate(polynomial: &[Element], x: Element) -> Element {
    polynomial.iter().rfold(Element::ZERO, |high, &coefficient| high * x + coefficient)
}

impl ReedSolomon {
    /// Corrects `errors` wrong hashes of up to `hash_len` bits, among `max_blocks` below 2^16.
    pub(super) fn new(hash_len: usize, max_blocks: usize, errors: usize) -> Self {
        let lane_len = if max_blocks <= 255 { 8 } else { LANE_LEN };
        Self { symbol_len: hash_len.next_multiple_of(lane_len), checks: 2 * errors }
    }

    /// The length of all checks together.
    pub(super) fn checks_len(self) -> usize {
        self.checks * self.symbol_len
    }

    /// By lane, then by power.
    fn syndromes(self, hashes: &[Vec<bool>]) -> Vec<Vec<Element>> {
        let mut syndromes =
            vec![vec![Element::ZERO; self.checks]; self.symbol_len.div_ceil(LANE_LEN)];
        for (block, hash) in hashes.iter().enumerate() {
            for (sums, mut term) in syndromes.iter_mut().zip(lanes(hash)) {
                for sum in sums {
                    (*sum, term) = (*sum + term, term * point(block));
                }
            }
        }
        syndromes
    }

    /// Bits missing at the end of a hash count as zeros.
    pub(super) fn checks(self, hashes: &[Vec<bool>]) -> Vec<bool> {
        let syndromes = self.syndromes(hashes);
        let check = |power: usize| {
            let bits = syndromes.iter().flat_map(move |lane| field(lane[power].0.into(), LANE_LEN));
            bits.take(self.symbol_len)
        };
        (0..self.checks).flat_map(check).collect()
    }

    /// Corrects `hashes` so that they have `checks`. It may pad them with zeros.
    pub(super) fn correct(self, hashes: &mut [Vec<bool>], checks: &[bool]) -> Option<()> {
        let mut differences = self.syndromes(hashes);
        for (power, check) in checks.chunks(self.symbol_len).enumerate() {
            for (lane, value) in differences.iter_mut().zip(lanes(check)) {
                lane[power] = lane[power] + value;
            }
        }
        for (lane, syndromes) in differences.iter().enumerate() {
            for (block, error) in errors(syndromes, hashes.len())? {
                hashes[block].resize(self.symbol_len, false);
                let bits = hashes[block][lane * LANE_LEN..].iter_mut();
                bits.zip(field(error.0.into(), LANE_LEN)).for_each(|(bit, flip)| *bit ^= flip);
            }
        }
        Some(())
    }
}

/// The blocks and values of the errors that have `syndromes`, if half as many errors explain them.
fn errors(syndromes: &[Element], blocks: usize) -> Option<Vec<(usize, Element)>> {
    let field = Field {
        one: Element::ONE,
        sub: Element::add,
        mul: Element::mul,
        inverse: Element::inverse,
    };
    let most = syndromes.len() / 2;
    let (mut locator, _) = berlekamp_massey(field, syndromes.iter().copied(), most, usize::MAX)?;
    let count = locator.len() - 1;
    // Reversed, its roots are the points of the wrong blocks.
    locator.reverse();
    let is_root = |&block: &usize| evaluate(&locator, point(block)) == Element::ZERO;
    let wrong: Vec<usize> = (0..blocks).filter(is_root).take(count).collect();
    if wrong.len() < count {
        return None;
    }
    // Dividing out one root leaves a polynomial that cancels all errors but that one.
    let value = |x: Element| {
        let mut others = locator[1..].to_vec();
        (1..count).rev().for_each(|i| others[i - 1] = others[i - 1] + others[i] * x);
        let dot = others.iter().zip(syndromes).fold(Element::ZERO, |sum, (&a, &b)| sum + a * b);
        dot * evaluate(&others, x).inverse()
    };
    Some(wrong.into_iter().map(|block| (block, value(point(block)))).collect())
}

#[cfg(test)]
mod tests {
    use codes_channel::Rng;

    use super::*;

    fn random_hash(rng: &mut Rng, len: usize) -> Vec<bool> {
        (0..len).map(|_| rng.below(2) == 1).collect()
    }

    #[test]
    fn wrong_hashes_are_corrected_among_few_and_many_blocks() {
        let mut rng = Rng::new(1);
        for (blocks, padded_len) in [(1, 40), (3, 40), (255, 40), (256, 48), (3000, 48)] {
            for errors in [2, 4, 6, 8] {
                let code = ReedSolomon::new(35, blocks, errors);
                let hashes: Vec<_> = (0..blocks).map(|_| random_hash(&mut rng, 35)).collect();
                let checks = code.checks(&hashes);
                assert_eq!(checks.len(), 2 * errors * padded_len);
                for count in 0..=errors {
                    let mut damaged = hashes.clone();
                    for turn in 0..count {
                        let block = if turn == 0 { blocks - 1 } else { rng.position(blocks) };
                        damaged[block] = random_hash(&mut rng, 35 - 5 * turn);
                    }
                    assert_eq!(code.correct(&mut damaged, &checks), Some(()));
                    damaged.iter_mut().for_each(|hash| hash.resize(35, false));
                    assert_eq!(damaged, hashes, "{count} errors in {blocks} blocks");
                }
            }
        }
    }

    #[test]
    fn too_many_wrong_hashes_are_refused() {
        let mut rng = Rng::new(2);
        let mut hashes = || (0..40).map(|_| random_hash(&mut rng, 64)).collect::<Vec<_>>();
        let code = ReedSolomon::new(64, 40, 4);
        let checks = code.checks(&hashes());
        assert_eq!(code.correct(&mut hashes(), &checks), None);
    }
}
