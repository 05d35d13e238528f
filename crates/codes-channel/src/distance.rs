//! Distances between words.
//!
//! ```
//! use codes_channel::distance::{hamming, insdel, lee, levenshtein};
//!
//! let (a, b) = ([0u8, 1, 2, 3].as_slice(), [1u8, 2, 3, 0].as_slice());
//! assert_eq!((hamming(a, b)?, lee(a, b, 4)?), (4, 4));
//! assert_eq!((insdel(a, b), levenshtein(a, b)), (2, 2));
//! # Ok::<(), codes_channel::Error>(())
//! ```

use std::any::Any;

use codes_core::{BitVec, Error, ParameterError, Symbols, bits, check};

/// The number of positions at which two words differ.
///
/// # Errors
///
/// If their lengths differ.
pub fn hamming<S: Symbols + ?Sized>(a: &S, b: &S) -> Result<usize, Error> {
    same_len(a, b)?;
    Ok(mismatches(a, b))
}

/// The sum over all positions of the shorter way from one symbol to the other around a cycle of
/// `q` symbols.
///
/// # Errors
///
/// If the lengths differ, a symbol is not below `q`, or the distance does not fit a `u64`.
pub fn lee<S: Symbols + ?Sized>(a: &S, b: &S, q: u64) -> Result<u64, Error> {
    same_len(a, b)?;
    check::range("q", q, 1..=u64::MAX)?;
    for word in [a, b] {
        if let Some(position) = word.first_outside(q) {
            let rule = format!("position {position} holds the symbol {}", word.symbol(position));
            return Err(ParameterError::invalid("q", q, rule).into());
        }
    }
    if q <= 3 || S::MAX_SYMBOL == 1 {
        return Ok(mismatches(a, b) as u64);
    }
    let gaps = (0..a.symbol_count()).map(|at| a.symbol(at).abs_diff(b.symbol(at)));
    let total: u128 = gaps.map(|gap| u128::from(gap.min(q - gap))).sum();
    u64::try_from(total)
        .map_err(|_| ParameterError::invalid("q", q, "the distance exceeds 64 bits").into())
}

/// The fewest insertions and deletions that turn one word into the other.
///
/// It takes one step for each symbol of one word and each 64 of the other (Crochemore, Iliopoulos,
/// Pinzon and Reid, 2001), after dropping what they share at either end, and linear memory.
pub fn insdel<S: Symbols + ?Sized>(a: &S, b: &S) -> usize {
    let grid = Grid::new(a, b);
    let mut carries = vec![false; grid.text.len()];
    let mut common = 0;
    grid.for_each_stripe(|matches, _| {
        // A zero marks each row at which the longest common subsequence grows.
        let mut flat = u64::MAX;
        for (&symbol, carry) in grid.text.iter().zip(&mut carries) {
            let sum;
            (sum, *carry) = flat.carrying_add(flat & matches[symbol], *carry);
            flat = sum | (flat & !matches[symbol]);
        }
        common += flat.count_zeros() as usize;
    });
    grid.pattern.len() + grid.text.len() - 2 * common
}

/// The fewest insertions, deletions and substitutions that turn one word into the other.
///
/// It costs what [`insdel`] does, in steps about twice as long (Myers, 1999).
pub fn levenshtein<S: Symbols + ?Sized>(a: &S, b: &S) -> usize {
    let grid = Grid::new(a, b);
    // Whether the table rises or falls into each column, along the row above the stripe.
    let mut border = vec![(true, false); grid.text.len()];
    let mut distance = grid.text.len();
    grid.for_each_stripe(|matches, rows| {
        let (mut rises, mut falls) = (u64::MAX, 0);
        for (&symbol, edge) in grid.text.iter().zip(&mut border) {
            let (rise_in, fall_in) = (u64::from(edge.0), u64::from(edge.1));
            let down = matches[symbol] | falls;
            let free = matches[symbol] | fall_in;
            let across = ((free & rises).wrapping_add(rises) ^ rises) | free;
            let (row_rises, row_falls) = (falls | !(across | rises), rises & across);
            *edge = (row_rises >> 63 == 1, row_falls >> 63 == 1);
            let (row_rises, row_falls) = (row_rises << 1 | rise_in, row_falls << 1 | fall_in);
            (rises, falls) = (row_falls | !(down | row_rises), row_rises & down);
        }
        distance += (rises & rows).count_ones() as usize;
        distance -= (falls & rows).count_ones() as usize;
    });
    distance
}

fn same_len<S: Symbols + ?Sized>(a: &S, b: &S) -> Result<(), ParameterError> {
    if a.symbol_count() == b.symbol_count() {
        return Ok(());
    }
    let rule = format!("this distance needs equal lengths, and one is {}", a.symbol_count());
    Err(ParameterError::invalid("n", b.symbol_count(), rule))
}

fn mismatches<S: Symbols + ?Sized>(a: &S, b: &S) -> usize {
    if let Some((a, b)) = packed(a).zip(packed(b)) {
        return a.iter().zip(b).map(|(a, b)| (a ^ b).count_ones() as usize).sum();
    }
    (0..a.symbol_count()).filter(|&at| a.symbol(at) != b.symbol(at)).count()
}

/// The bits of `word`, 64 to an integer, if it is a bit string.
fn packed<S: Symbols + ?Sized>(word: &S) -> Option<Vec<u64>> {
    (S::MAX_SYMBOL == 1).then_some(())?;
    // Only the owned form is sized, and so can be asked for its type.
    let mut copy = S::zeros(word.symbol_count());
    copy.write_at(0, word);
    (&copy as &dyn Any).downcast_ref::<BitVec>().map(|copy| bits::to_words(copy))
}

/// The alignment table of two words, with their symbols renamed to small numbers.
struct Grid {
    /// The rows: the longer word.
    pattern: Vec<usize>,
    /// The columns.
    text: Vec<usize>,
    labels: usize,
}

impl Grid {
    fn new<S: Symbols + ?Sized>(a: &S, b: &S) -> Self {
        let (long, short) = if a.symbol_count() >= b.symbol_count() { (a, b) } else { (b, a) };
        let prefix = long.common_prefix(short);
        let suffix = long.common_suffix(short).min(short.symbol_count() - prefix);
        let middle = |word: &S| word.part(prefix..word.symbol_count() - suffix).to_symbols();
        let (pattern, text) = (middle(long), middle(short));
        let top = pattern.iter().chain(&text).copied().max().unwrap_or(0);
        if top < 256 {
            let keep = |word: Vec<u64>| word.into_iter().map(|symbol| symbol as usize).collect();
            return Self { pattern: keep(pattern), text: keep(text), labels: top as usize + 1 };
        }
        let mut known = text.clone();
        known.sort_unstable();
        known.dedup();
        // Symbols that the text lacks match nothing, so they can share a label.
        let label = |symbol| known.binary_search(&symbol).unwrap_or(known.len());
        let rename = |word: Vec<u64>| word.into_iter().map(label).collect();
        Self { pattern: rename(pattern), text: rename(text), labels: known.len() + 1 }
    }

    /// Visits 64 rows at a time, with the rows that hold each label and the rows that exist.
    fn for_each_stripe(&self, mut visit: impl FnMut(&[u64], u64)) {
        let mut matches = vec![0; self.labels];
        for stripe in self.pattern.chunks(64) {
            stripe.iter().enumerate().for_each(|(row, &label)| matches[label] |= 1 << row);
            visit(&matches, u64::MAX >> (64 - stripe.len()));
            stripe.iter().for_each(|&label| matches[label] = 0);
        }
    }
}
