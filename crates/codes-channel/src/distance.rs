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

use codes_core::{Error, ParameterError, Symbols, check};
use codes_math::myers_step;

/// The number of positions at which two words differ.
///
/// # Errors
///
/// If their lengths differ.
pub fn hamming<S: Symbols + ?Sized>(a: &S, b: &S) -> Result<usize, Error> {
    same_len(a, b)?;
    Ok(a.mismatches(b))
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
        return Ok(a.mismatches(b) as u64);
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
        // V has a zero in each row at which the longest common subsequence grows. With M the rows
        // that match the column's symbol, the next column has V' = (V + (V & M)) | (V & !M).
        let mut v = u64::MAX;
        for (&symbol, carry) in grid.text.iter().zip(&mut carries) {
            let sum;
            (sum, *carry) = v.carrying_add(v & matches[symbol], *carry);
            v = sum | (v & !matches[symbol]);
        }
        common += v.count_zeros() as usize;
    });
    grid.pattern.len() + grid.text.len() - 2 * common
}

/// The fewest insertions, deletions and substitutions that turn one word into the other.
///
/// It costs what [`insdel`] does, in steps about twice as long (Myers, 1999).
pub fn levenshtein<S: Symbols + ?Sized>(a: &S, b: &S) -> usize {
    let grid = Grid::new(a, b);
    // Each column's horizontal difference, from the last row of one stripe into the next.
    let mut border = vec![(true, false); grid.text.len()];
    let mut distance = grid.text.len();
    grid.for_each_stripe(|matches, rows| {
        let (mut pv, mut mv) = (u64::MAX, 0);
        for (&symbol, carry) in grid.text.iter().zip(&mut border) {
            let above = (u64::from(carry.0), u64::from(carry.1));
            let (ph, mh) = myers_step(&mut pv, &mut mv, matches[symbol], above);
            *carry = (ph >> 63 == 1, mh >> 63 == 1);
        }
        distance += (pv & rows).count_ones() as usize;
        distance -= (mv & rows).count_ones() as usize;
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
