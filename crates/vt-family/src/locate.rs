//! Levenshtein's rules that find one error from the moment. They serve every kind of bit string
//! here: packed bits, integers, and the ascents and bit planes of a byte word.

/// A bit string that can be searched.
pub(crate) trait Bits {
    /// The bit at `position`, if the string is that long.
    fn get(&self, position: usize) -> Option<bool>;

    /// The length of the shortest prefix that holds `bit` `count` times.
    fn after(&self, bit: bool, count: u64) -> Option<usize>;
}

/// `(a − b) mod modulus`, for `a` below the modulus.
#[inline(always)]
pub(crate) fn difference(a: u64, b: u64, modulus: u64) -> u64 {
    let b = b % modulus;
    if a >= b { a - b } else { a + modulus - b }
}

/// Where to insert which bit to raise the moment by `deficit`: the start of its run. A zero adds
/// the ones to its right; a one adds all ones, itself included, and the zeros to its left.
#[inline(always)]
pub(crate) fn lost_bit(word: &impl Bits, weight: u64, deficit: u64) -> Option<(usize, bool)> {
    let bit = deficit > weight;
    let count = weight.abs_diff(deficit) - u64::from(bit);
    Some((word.after(!bit, count)?, bit))
}

/// Which bit to remove to lower the moment by exactly `excess`: the first of its run.
#[inline(always)]
pub(crate) fn extra_bit_exactly(
    word: &impl Bits,
    weight: u64,
    excess: u64,
) -> Option<(usize, bool)> {
    let bit = excess > weight;
    let position = word.after(!bit, weight.abs_diff(excess))?;
    let found = word.get(position)?;
    (found == bit || excess == weight).then_some((position, found))
}

/// The same modulo `modulus`, which a one at the very end can equal.
#[inline(always)]
pub(crate) fn extra_bit(
    word: &impl Bits,
    weight: u64,
    excess: u64,
    modulus: u64,
) -> Option<(usize, bool)> {
    match extra_bit_exactly(word, weight, excess) {
        None if excess == 0 => extra_bit_exactly(word, weight, modulus),
        found => found,
    }
}

/// Which bit to flip, and to what, to lower by `excess` a moment in which position 0 weighs `first`.
#[inline(always)]
pub(crate) fn flipped_bit(
    word: &impl Bits,
    first: u64,
    excess: u64,
    modulus: u64,
) -> Option<(usize, bool)> {
    let deficit = if excess == 0 { 0 } else { modulus - excess };
    [(excess, false), (deficit, true)].into_iter().find_map(|(weight, restored)| {
        let position = usize::try_from(weight.checked_sub(first)?).ok()?;
        (word.get(position)? != restored).then_some((position, restored))
    })
}
