//! The edits between a word and a read of it.

use std::cell::Cell;

use codes_core::Repair;

/// A path is one integer, so that the furthest is a maximum, found without branches: the symbols of
/// the word that it has passed times this, plus its substitutions.
const STEP: i64 = 1 << 32;
const NO_PATH: i64 = i64::MIN / 2;

/// For each place of `symbols` and for their end, the next eight as one integer, padded with zeros.
fn octets(symbols: &[u8]) -> Vec<u64> {
    let padded = [symbols, &[0; 8]].concat();
    padded.array_windows().map(|&octet| u64::from_le_bytes(octet)).collect()
}

/// How many of at most `most` symbols agree, from `a[i]` and `b[j]` on. Both are [`octets`].
#[inline]
fn shared(a: &[u64], b: &[u64], [i, j]: [usize; 2], most: usize) -> usize {
    let mut count = 0;
    loop {
        let differences = a[i + count] ^ b[j + count];
        count += differences.trailing_zeros() as usize / 8;
        if differences != 0 || count >= most {
            return count.min(most);
        }
    }
}

/// The fewest deletions, insertions and substitutions that turn `word` into `read`.
///
/// For d edits it takes about d² steps (Ukkonen, 1985). Symbols of `read` beyond twice the word's
/// length count as inserted.
pub fn edits_between(word: &[u8], read: &[u8]) -> Repair {
    let (read, excess) = read.split_at(read.len().min(2 * word.len()));
    let found = fewest(word, read, usize::MAX, |_, _, _, _| ()).expect("there is no limit");
    Repair::new(found.deletions(), found.insertions() + excess.len(), found.substitutions())
}

/// The number of those edits, unless it is above `most`.
pub fn edits_within(word: &[u8], read: &[u8], most: usize) -> Option<usize> {
    fewest(word, read, most, |_, _, _, _| ()).map(|found| found.edits())
}

/// An edit at a place of the word, with the read's symbol. An insertion stands before its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edit {
    Substitute(usize, u8),
    Delete(usize),
    Insert(usize, u8),
}

/// The edits themselves, from the first on, unless there are more than `most`. Each stands as late
/// as it can, so that reads with the same error in a run agree on its place.
pub fn alignment(word: &[u8], read: &[u8], most: usize) -> Option<Vec<Edit>> {
    // For each round, where its diagonal 0 lies among the cells.
    let (mut cells, mut origins) = (Vec::new(), Vec::new());
    let found = fewest(word, read, most, |round, k, ways, path| {
        if round == origins.len() {
            origins.push(cells.len() as i64 - k);
        }
        cells.push((ways.iter().position(|&way| way == path), path / STEP));
    })?;
    let (mut k, mut edits) = (read.len() as i64 - word.len() as i64, Vec::new());
    for origin in origins[1..=found.edits()].iter().rev() {
        let (way, passed) = cells[(origin + k) as usize];
        let symbol = || read[(passed + k - 1) as usize];
        let (edit, step) = match way? {
            0 => (Edit::Substitute(passed as usize - 1, symbol()), 0),
            1 => (Edit::Delete(passed as usize - 1), 1),
            _ => (Edit::Insert(passed as usize, symbol()), -1),
        };
        edits.push(edit);
        k += step;
    }
    edits.reverse();
    Some(edits)
}

/// The search behind all three. For each round and diagonal, `note` is told the paths that a
/// substitution, a deletion and an insertion would make, and the one that is taken.
#[inline(always)]
fn fewest(
    word: &[u8],
    read: &[u8],
    most: usize,
    mut note: impl FnMut(usize, i64, [i64; 3], i64),
) -> Option<Repair> {
    if word.len().abs_diff(read.len()) > most {
        return None;
    }
    let (n, len) = (word.len() as i64, read.len() as i64);
    let [word, read] = [word, read].map(octets);
    // Diagonal k holds the furthest path that has passed k more symbols of the read than of the word.
    let slot = |k: i64| (k + n + 1) as usize;
    let mut paths = vec![NO_PATH; slot(len) + 2];
    // The first round's substitution turns this into the empty path.
    paths[slot(0)] = -STEP - 1;
    let mut edits = 0;
    while edits as usize <= most {
        let (first, last) = ((-edits).max(-n), edits.min(len));
        let (mut inserted, mut same) = (paths[slot(first - 1)], paths[slot(first)]);
        let round = Cell::from_mut(&mut paths[slot(first)..=slot(last + 1)]).as_slice_of_cells();
        for (k, [cell, next]) in (first..).zip(round.array_windows()) {
            let end = n.min(len - k);
            let is_within = |path: &i64| *path < (end + 1) * STEP;
            let ways = [same + STEP + 1, next.get() + STEP, inserted];
            let mut path = ways[0].max(ways[1]).max(ways[2]);
            // Only near an end can the furthest way overshoot.
            if !is_within(&path) {
                path = ways.into_iter().filter(is_within).fold(same, i64::max);
            }
            note(edits as usize, k, ways, path);
            if path >= 0 {
                let passed = path / STEP;
                let places = [passed as usize, (passed + k) as usize];
                path += STEP * shared(&word, &read, places, (end - passed) as usize) as i64;
            }
            cell.set(path);
            (inserted, same) = (same, next.get());
        }
        let (gap, path) = (len - n, paths[slot(len - n)]);
        if path >= n * STEP {
            // The indels that are no part of the difference in length come in pairs.
            let substitutions = path % STEP;
            let pairs = (edits - substitutions - gap.abs()) / 2;
            let (lost, gained) = (pairs + (-gap).max(0), pairs + gap.max(0));
            return Some(Repair::new(lost as usize, gained as usize, substitutions as usize));
        }
        edits += 1;
    }
    None
}

#[cfg(test)]
mod tests {
    use codes_textbook::distance::levenshtein;
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(2000))]

        #[test]
        fn an_alignment_is_shortest_and_spells_the_read(word in vec(0..3u8, 0..14), read in vec(0..3u8, 0..14), most in 0..14usize) {
            let expected = Some(levenshtein(&word, &read)).filter(|&edits| edits <= most);
            prop_assert_eq!(edits_within(&word, &read, most), expected);
            let edits = alignment(&word, &read, most);
            prop_assert_eq!(edits.as_ref().map(Vec::len), expected);
            let mut edited = word;
            for &edit in edits.iter().flatten().rev() {
                match edit {
                    Edit::Substitute(at, symbol) => edited[at] = symbol,
                    Edit::Delete(at) => _ = edited.remove(at),
                    Edit::Insert(at, symbol) => edited.insert(at, symbol),
                }
            }
            prop_assert!(edits.is_none() || edited == read);
        }
    }
}
