//! Algorithm 1, one symbol at a time.

use enumerators::Distance;

/// Wagner and Fischer's table, in one row. At a price of 2, a substitution is two indels.
fn edit_distance(a: &[u64], b: &[u64], substitution: usize, row: &mut Vec<usize>) -> usize {
    row.clear();
    row.extend(0..=b.len());
    for (i, x) in a.iter().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], i + 1);
        for (j, y) in b.iter().enumerate() {
            let aligned = diagonal + usize::from(x != y) * substitution;
            diagonal = row[j + 1];
            row[j + 1] = aligned.min(diagonal + 1).min(row[j] + 1);
        }
    }
    row[b.len()]
}

/// The ordered pairs of binary `words`, by distance.
pub fn count(words: &[Vec<u64>], distance: Distance) -> Vec<u64> {
    let (mut counts, mut row) = (vec![0; 2 * words[0].len() + 1], Vec::new());
    counts[0] = words.len() as u64;
    for (index, a) in words.iter().enumerate() {
        for b in &words[..index] {
            counts[match distance {
                Distance::Insdel => edit_distance(a, b, 2, &mut row),
                Distance::Levenshtein => edit_distance(a, b, 1, &mut row),
                _ => a.iter().zip(b).filter(|(x, y)| x != y).count(),
            }] += 2;
        }
    }
    counts
}
