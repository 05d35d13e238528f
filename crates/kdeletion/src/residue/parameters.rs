//! The functions of the parameters that stored codewords depend on. They use integers only, and
//! must never change.

use super::keys::MAX_MODULUS_LEN;
use crate::modular::Modulus;

/// The number of check bits in a codeword of `len` bits: the fewest for which the words confusable
/// with a codeword are at most 9/8 times the modulus. A seed then works with a chance of about
/// e^(−9/8), or better.
pub(super) fn check_len(len: usize, k: usize) -> usize {
    let (n, k) = (len as u128, k as u128);
    let supersequences: u128 = (0..=k).map(|i| binomial(n, i)).sum();
    // The mean over all words.
    let subsequences: u128 = (0..=k).map(|i| binomial(n - k - 1 + i, i) >> i).sum();
    // The last factor, fitted to measurements, allows for words that are reached in several ways.
    let confusable = subsequences * supersequences * n / (n + 8 * k * k);
    (MIN_CHECK_LEN..MAX_MODULUS_LEN)
        .find(|&bits| 9 * u128::from(ceiling(bits)) >= 8 * confusable)
        .unwrap_or(MAX_MODULUS_LEN)
}

/// Below this, safe primes are too sparse, and chance relations among the powers of two too common.
const MIN_CHECK_LEN: usize = 8;

fn binomial(n: u128, k: u128) -> u128 {
    (0..k).fold(1, |product, i| product * (n - i) / (i + 1))
}

/// 0.9069 · 2^`check_len`. A prime just below a power of two is a sum of few powers of two, so a
/// handful of changed bits would keep the residue, whatever the seed.
fn ceiling(check_len: usize) -> u64 {
    ((9069u128 << check_len) / 10_000) as u64
}

/// The greatest safe prime up to the ceiling. Modulo a safe prime, the powers of two do not repeat
/// within a codeword.
pub(super) fn modulus(check_len: usize) -> Modulus {
    let mut candidate = ceiling(check_len);
    // Safe primes above 7 are 11 modulo 12.
    while candidate % 12 != 11 || !is_prime(candidate / 2) || !is_prime(candidate) {
        candidate -= 1;
    }
    Modulus(candidate)
}

/// ⌊0.382 p⌋. With residue 0, a codeword shifted by one bit would have the same residue.
pub(super) fn residue(modulus: Modulus) -> u64 {
    (u128::from(modulus.0) * 382 / 1000) as u64
}

/// The Miller-Rabin test, with bases that make it exact for 64 bits.
fn is_prime(n: u64) -> bool {
    const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    if n < 2 || BASES.iter().any(|&base| n.is_multiple_of(base)) {
        return BASES.contains(&n);
    }
    let (modulus, twos) = (Modulus(n), (n - 1).trailing_zeros());
    BASES.iter().all(|&base| {
        let first = modulus.pow(base, (n - 1) >> twos);
        let squares = std::iter::successors(Some(first), |&x| Some(modulus.mul(x, x)));
        first == 1 || squares.take(twos as usize).any(|x| x == n - 1)
    })
}

/// The output of SplitMix64, started at `len`·2^16 + `k`·2^8 + `seed`.
pub(super) fn mask(len: usize, k: usize, seed: u64) -> impl Iterator<Item = u64> {
    let start = (len as u64) << 16 | (k as u64) << 8 | seed;
    (1u64..).map(move |step| {
        let state = start.wrapping_add(step.wrapping_mul(0x9E37_79B9_7F4A_7C15));
        let mixed = (state ^ state >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_prime_test_agrees_with_trial_division() {
        // 3,215,031,751 passes the bases 2, 3, 5 and 7.
        for n in (0..20_000).chain([3_215_031_751, 4_294_967_291u64]) {
            let expected = n >= 2 && (2..=n.isqrt()).all(|divisor| n % divisor != 0);
            assert_eq!(is_prime(n), expected, "{n}");
        }
    }
}
