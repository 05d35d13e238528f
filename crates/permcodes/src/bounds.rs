//! How much a permutation code can carry.

use codes_core::Error;

use crate::permutation::check_len;

/// log₂ (n - 1)!: no code of permutations that repairs a deletion has more than (n - 1)! words.
fn capacity(n: usize) -> f64 {
    // Exact where the factorial is a power of two, so that rounding down is safe.
    if n <= 3 { f64::from(n == 3) } else { libm::lgamma(n as f64) / core::f64::consts::LN_2 }
}

/// ⌊log₂ (n - 1)!⌋. A test holds it to integer arithmetic for every length of `PermCode`.
pub(crate) fn whole_bits(n: usize) -> usize {
    capacity(n) as usize
}

/// The least redundancy, in bits, of a code that repairs one deletion and whose words are
/// permutations of length `n`: n·log₂ n - log₂ (n - 1)!.
///
/// As for every other code, this counts log₂ n bits for a symbol. Of the bound, log₂ n bits pay for
/// the repair; the rest is the price of being a permutation.
///
/// # Errors
///
/// [`Error::Parameter`] if `n` is 0 or above [`Permutation::MAX_LEN`](crate::Permutation::MAX_LEN).
pub fn perm_redundancy_lower_bound(n: usize) -> Result<f64, Error> {
    check_len(n)?;
    Ok(n as f64 * libm::log2(n as f64) - capacity(n))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::PermCode;

    #[test]
    fn whole_bits_are_exact_at_every_length() {
        // (n - 1)! lies between `low` and `high`, times 2^shift.
        let (mut low, mut high, mut shift) = (1u128, 1u128, 0);
        for n in 1..=PermCode::MAX_LEN {
            let bits = [low, high].map(|bound| (bound.ilog2() + shift) as usize);
            assert_eq!(bits, [whole_bits(n); 2], "n = {n}");
            (low, high) = (low * n as u128, high * n as u128);
            let excess = high.ilog2().saturating_sub(100);
            (low, high, shift) = (low >> excess, high.div_ceil(1 << excess), shift + excess);
        }
    }
}
