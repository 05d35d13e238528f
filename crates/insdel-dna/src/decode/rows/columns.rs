//! The outer code column by column. Each column needs only two bytes of a row, so it can use the rows of
//! which only the start is known. Once it is solved, every row has two more bytes to find the rest by.

use rayon::prelude::*;

use super::block::{Block, Restored};
use crate::format::{self, Group, Layout};

/// The rows of a block that lacks some.
pub struct Columns {
    layout: Layout,
    row_len: usize,
    /// Where in a row each column has its low and its high byte.
    places: Vec<[usize; 2]>,
    bytes: Vec<u8>,
    /// For each row, how many of its first bytes were read.
    lens: Vec<usize>,
    /// For each group: the columns that are solved, and the least parity that one has left.
    solved: Vec<(usize, usize)>,
    /// The rows that were whole and proved wrong.
    wrong: usize,
}

impl Columns {
    /// None without a layout.
    pub fn new(block: &Block) -> Option<Self> {
        let (layout, row_len) = (block.layout()?, block.fields.row_len);
        let mut columns = Self {
            layout,
            row_len,
            places: format::symbol_places(row_len).collect(),
            bytes: vec![0; layout.rows() * row_len],
            lens: vec![0; layout.rows()],
            solved: vec![(0, usize::MAX); layout.groups()],
            wrong: 0,
        };
        block.rows().for_each(|(index, row)| columns.offer(index, row));
        Some(columns)
    }

    fn group_of(&self, index: usize) -> usize {
        index.checked_sub(self.layout.parity).unwrap_or(index) % self.solved.len()
    }

    /// The columns of row `index` that are solved.
    pub fn solved(&self, index: usize) -> usize {
        self.solved[self.group_of(index)].0
    }

    /// The indices of the rows that are not all there.
    pub fn open(&self) -> impl Iterator<Item = usize> {
        (0..self.lens.len()).filter(|&index| {
            self.lens[index] < self.row_len && self.solved(index) < self.places.len()
        })
    }

    /// The bytes of row `index` that are sure: those of solved columns, and those that were read before
    /// one of them. A wrong byte would have scrambled all that follow.
    pub fn known(&self, index: usize) -> Vec<Option<u8>> {
        let (row, mut known) =
            (&self.bytes[index * self.row_len..][..self.row_len], vec![None; self.row_len]);
        for &at in self.places[..self.solved(index)].as_flattened() {
            let from = if at < self.lens[index] { 0 } else { at };
            (from..=at).for_each(|at| known[at] = Some(row[at]));
        }
        known
    }

    /// Takes the `start` of row `index`, if it is the longest so far. It must agree with what is known.
    pub fn offer(&mut self, index: usize, start: &[u8]) {
        if self.lens.get(index).is_some_and(|&len| len < start.len()) {
            self.bytes[index * self.row_len..][..start.len()].copy_from_slice(start);
            self.lens[index] = start.len();
        }
    }

    /// Solves the next columns that leave so many parity symbols to `spare`, and says whether there were any.
    pub fn solve(&mut self, spare: usize) -> bool {
        let mut is_open = vec![true; self.solved.len()];
        let before = self.solved.clone();
        while is_open.contains(&true) {
            let solve = |(group, &is_open): (usize, &bool)| {
                is_open.then(|| self.next_column(group, spare))?
            };
            let columns: Vec<_> = is_open.par_iter().enumerate().map(solve).collect();
            for (group, column) in columns.into_iter().enumerate() {
                is_open[group] =
                    column.map(|(symbols, left)| self.fill(group, &symbols, left)).is_some();
            }
        }
        self.solved != before
    }

    /// The symbols of the next column of `group`, the parity first, and the parity that was left.
    fn next_column(&self, group: usize, spare: usize) -> Option<(Vec<u8>, usize)> {
        let places = *self.places.get(self.solved[group].0)?;
        let symbol = |index: usize| places.map(|at| self.bytes[index * self.row_len + at]);
        let symbols = Vec::from_iter(self.layout.indices_of(group).map(symbol));
        let read = self.layout.indices_of(group).zip(&symbols);
        let mut parity = Vec::from_iter(
            read.map(|(index, it)| (self.lens[index] > places[1]).then_some(&it[..])),
        );
        let data = parity.split_off((self.layout.parity - group).div_ceil(self.solved.len()));
        let mut word = Group { parity, data };
        let room = usize::try_from(word.spare()).ok()?;
        let wrong = word.erase_wrong_rows(room.checked_sub(spare)? / 2)?;
        let data = word.restore(2)?;
        let layout = Layout { data: word.data.len(), parity: word.parity.len(), headers: 0 };
        Some((
            [format::parity_rows(&layout, &data, 2), data].concat(),
            room.saturating_sub(2 * wrong),
        ))
    }

    fn fill(&mut self, group: usize, symbols: &[u8], left: usize) {
        let (solved, least) = self.solved[group];
        for (index, symbol) in self.layout.indices_of(group).zip(symbols.chunks(2)) {
            for (&at, &byte) in self.places[solved].iter().zip(symbol) {
                if std::mem::replace(&mut self.bytes[index * self.row_len + at], byte) != byte
                    && at < self.lens[index]
                {
                    self.wrong += usize::from(self.lens[index] == self.row_len);
                    self.lens[index] = 0;
                }
            }
        }
        self.solved[group] = (solved + 1, least.min(left));
    }

    /// Restores `block` if all columns are solved and the hash matches.
    pub fn restore(&mut self, block: &mut Block) {
        let Self { layout, row_len, ref mut bytes, ref solved, wrong, ref places, .. } = *self;
        if solved.iter().all(|&(columns, _)| columns == places.len())
            && let Some(content) = format::unwrap(bytes.split_off(layout.parity * row_len), row_len)
        {
            let left = solved.iter().map(|&(_, left)| left).min().unwrap_or(0);
            let margin = left as f64 / layout.parity.div_ceil(solved.len()) as f64;
            let rows_found = block.rows().filter(|&(index, _)| index < layout.rows()).count();
            block.settle(Restored {
                hash: format::hash(&content),
                content,
                layout,
                rows_found,
                wrong,
                margin,
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use codes_channel::Rng;

    use super::*;
    use crate::decode::rows::Evidence;
    use crate::format::Fields;

    #[test]
    fn rows_that_lack_their_start_or_their_end_make_up_for_each_other() {
        for row_len in [8, 32, 70] {
            let (fields, file) =
                (Fields { version: 1, index_len: 2, row_len }, Rng::new(1).word::<[u8]>(2000, 256));
            let data = format::wrap(&file, &format::hash(&file), row_len);
            let layout = Layout { data: data.len() / row_len, parity: 10, headers: 1 };
            let rows = [format::parity_rows(&layout, &data, row_len), data].concat();
            let (mut block, evidence) = (Block::new(fields), Evidence { odds: 9.0, reads: 1 });
            block.add(
                &fields.join(fields.first_header(), &layout.header(&[0; 16], &fields)),
                evidence,
            );
            // Rows 0 to 11 are missing, and row 12 is wrong.
            let row = |index: usize| &rows[index * row_len..][..row_len];
            block.add(&fields.join(12, row(13)), evidence);
            (13..layout.rows())
                .for_each(|index| _ = block.add(&fields.join(index, row(index)), evidence));

            let mut columns = Columns::new(&block).unwrap();
            assert!(!columns.solve(0));
            (0..6).for_each(|index| columns.offer(index, &row(index)[..row_len - 1]));
            assert!(columns.solve(2) && columns.open().count() == 13);
            for index in 6..12 {
                let known = columns.known(index);
                assert!(
                    known[0].is_some()
                        && known
                            .iter()
                            .zip(row(index))
                            .all(|(it, byte)| it.is_none_or(|it| it == *byte))
                );
                columns.offer(index, row(index));
            }
            assert!(columns.solve(2));
            columns.restore(&mut block);
            assert_eq!(block.restored.map(|it| (it.content, it.wrong)), Some((file, 1)));
        }
    }
}
