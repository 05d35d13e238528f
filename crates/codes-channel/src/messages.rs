//! Words to try a code on.

use codes_core::{Owned, Symbols};

use crate::Rng;

/// Every word of `len` symbols below `alphabet`, in lexicographic order.
pub fn all_words<S: Symbols + ?Sized>(len: usize, alphabet: u64) -> impl Iterator<Item = Owned<S>> {
    let first = (alphabet > 0 || len == 0).then(|| S::zeros(len));
    std::iter::successors(first, move |word| {
        let carry = (0..len).rfind(|&position| word.symbol(position) + 1 < alphabet)?;
        let mut next = word.clone();
        next.set_symbol(carry, word.symbol(carry) + 1);
        (carry + 1..len).for_each(|position| next.set_symbol(position, 0));
        Some(next)
    })
}

/// An endless supply of words: random ones take turns with six degenerate ones (all zeros, all
/// highest, periods 2 and 3, a random half followed by zeros, a rising ramp), then all are random.
pub fn sample_words<S: Symbols + ?Sized>(
    len: usize,
    alphabet: u64,
    seed: u64,
) -> impl Iterator<Item = Owned<S>> {
    let mut rng = Rng::new(seed);
    let top = alphabet.saturating_sub(1);
    (0u64..).map(move |index| {
        let mut word = S::zeros(len);
        for position in 0..len {
            let symbol = match index {
                1 => 0,
                3 => top,
                5 => top * (position % 2) as u64,
                7 => top * u64::from(position % 3 != 2),
                9 if position >= len / 2 => 0,
                11 => (position as u128 * u128::from(alphabet) / len as u128) as u64,
                _ => rng.below(alphabet),
            };
            word.set_symbol(position, symbol);
        }
        word
    })
}
