//! The errors at each base of the strands.

use crate::Position;
use crate::bases::reverse_complement;

/// Counts the edits of `read`, which shows all or part of `word` in either orientation.
pub fn count(positions: &mut Vec<Position>, word: &[u8], read: &[u8]) {
    positions.resize(word.len(), Position::default());
    let tables = [read.to_vec(), reverse_complement(read)].map(|read| Table::new(word, read));
    let Some(Table { read, edits, end }) =
        tables.into_iter().min_by_key(|it| it.edits[it.end][it.read.len()])
    else {
        return;
    };
    let (mut i, mut j) = (end, read.len());
    while i > 0 && j > 0 {
        let (position, differs) = (&mut positions[i - 1], word[i - 1] != read[j - 1]);
        if edits[i][j] == edits[i - 1][j - 1] + u16::from(differs) {
            (position.reads, position.substitutions) =
                (position.reads + 1, position.substitutions + u32::from(differs));
            (i, j) = (i - 1, j - 1);
        } else if edits[i][j] == edits[i - 1][j] + 1 {
            (position.reads, position.deletions, i) =
                (position.reads + 1, position.deletions + 1, i - 1);
        } else {
            (position.insertions, j) = (position.insertions + 1, j - 1);
        }
    }
}

/// The fewest edits between each start of a read and any stretch that ends at each base of a word.
struct Table {
    read: Vec<u8>,
    edits: Vec<Vec<u16>>,
    /// Where the whole read ends best.
    end: usize,
}

impl Table {
    fn new(word: &[u8], read: Vec<u8>) -> Self {
        let mut edits = vec![Vec::from_iter(0..=read.len() as u16)];
        for (&base, i) in word.iter().zip(0..) {
            let mut row = vec![0; read.len() + 1];
            for (j, &own) in read.iter().enumerate() {
                let above: &[u16] = &edits[i];
                row[j + 1] = (above[j] + u16::from(own != base)).min(above[j + 1].min(row[j]) + 1);
            }
            edits.push(row);
        }
        let end = (0..edits.len()).rev().min_by_key(|&i| edits[i][read.len()]).unwrap_or(0);
        Self { read, edits, end }
    }
}

#[cfg(test)]
mod tests {
    use codes_channel::Rng;

    use super::*;

    #[test]
    fn each_edit_of_a_piece_is_counted_at_its_base() {
        let mut word = Rng::new(1).word::<[u8]>(100, 4);
        word[29..32].copy_from_slice(&[0, 1, 2]);
        word[49..51].copy_from_slice(&[0, 1]);
        let read =
            [&word[10..30], &word[31..50], &[3], &word[50..70], &[word[70] ^ 1], &word[71..90]]
                .concat();
        let mut positions = Vec::new();
        count(&mut positions, &word, &reverse_complement(&read));
        let expected = |at: usize| Position {
            reads: (10..90).contains(&at).into(),
            deletions: (at == 30).into(),
            insertions: (at == 49).into(),
            substitutions: (at == 70).into(),
        };
        assert_eq!(positions, Vec::from_iter((0..100).map(expected)));
    }
}
