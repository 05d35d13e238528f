//! The Reed-Solomon code across the strands.

use codes_erasure::ErasureCode;
use rayon::prelude::*;

use super::Layout;
use super::locator::erase_wrong_rows;

/// The parity rows of `data`, one after another. The layout must fit.
pub fn parity_rows(layout: &Layout, data: &[u8], row_len: usize) -> Vec<u8> {
    let groups = layout.groups();
    let encode = |group: usize| {
        let [data_rows, parity_rows] =
            [layout.data, layout.parity].map(|rows| (rows - group).div_ceil(groups));
        let code = ErasureCode::new(data_rows, parity_rows, row_len).expect("the layout fits");
        let rows: Vec<_> = data.chunks(row_len).skip(group).step_by(groups).collect();
        let mut parity = vec![0; parity_rows * row_len];
        code.encode(&rows.concat(), &mut parity);
        parity
    };
    let parts: Vec<_> = (0..groups).into_par_iter().map(encode).collect();
    gather(&parts, layout.parity, row_len)
}

/// `count` rows in their order, from the groups that they were dealt to in turn.
pub fn gather(groups: &[Vec<u8>], count: usize, row_len: usize) -> Vec<u8> {
    let mut rows = Vec::with_capacity(count * row_len);
    for index in 0..count {
        rows.extend_from_slice(
            &groups[index % groups.len()][index / groups.len() * row_len..][..row_len],
        );
    }
    rows
}

/// Where a row has the low and the high byte of each symbol. Each 64 bytes, and the rest, hold low bytes
/// and then as many high bytes.
pub fn symbol_places(row_len: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..row_len).step_by(64).flat_map(move |start| {
        let half = (row_len - start).min(64) / 2;
        (start..start + half).map(move |low| [low, low + half])
    })
}

/// The rows of one group, as far as they were read.
pub struct Group<'a> {
    pub parity: Vec<Option<&'a [u8]>>,
    pub data: Vec<Option<&'a [u8]>>,
}

impl<'a> Group<'a> {
    /// Group `number`, from the rows of a pool by their index.
    pub fn new(layout: &Layout, number: usize, row: impl Fn(usize) -> Option<&'a [u8]>) -> Self {
        let groups = layout.groups();
        Self {
            parity: (number..layout.parity).step_by(groups).map(&row).collect(),
            data: (layout.parity + number..layout.rows()).step_by(groups).map(&row).collect(),
        }
    }

    /// The rows beyond the fewest that could do. It is negative if some are lacking.
    pub fn spare(&self) -> isize {
        self.parity.iter().chain(&self.data).flatten().count() as isize - self.data.len() as isize
    }

    /// Erases up to `most` wrong rows, and counts them. It succeeds if missing + 2 · wrong ≤ parity.
    /// Beyond that it fails, or leaves wrong rows.
    pub fn erase_wrong_rows(&mut self, most: usize) -> Option<usize> {
        erase_wrong_rows(&mut self.parity, &mut self.data, most)
    }

    /// The data rows, one after another, if there are enough rows. All must be right.
    pub fn restore(&self, row_len: usize) -> Option<Vec<u8>> {
        let code = ErasureCode::new(self.data.len(), self.parity.len(), row_len)?;
        let numbered = (0..=u16::MAX).zip(self.data.iter().chain(&self.parity));
        let (numbers, rows): (Vec<_>, Vec<_>) =
            numbered.filter_map(|(number, row)| Some((number, (*row)?))).unzip();
        let mut rows = rows.get(..self.data.len())?.concat();
        code.restore(&numbers[..self.data.len()], &mut rows);
        Some(rows)
    }
}

#[cfg(test)]
mod tests {
    use codes_channel::Rng;

    use super::*;

    #[test]
    fn restores_up_to_the_bound_and_counts_the_wrong_rows() {
        let mut rng = Rng::new(1);
        for (data, parity, row_len) in [(1, 2, 8), (3, 10, 14), (50, 16, 64), (300, 37, 70)] {
            let layout = Layout { data, parity, headers: 1 };
            let rows = rng.word::<[u8]>(data * row_len, 256);
            let sent = [parity_rows(&layout, &rows, row_len), rows.clone()].concat();
            for wrong in [0, 1, parity / 2] {
                let mut order: Vec<usize> = (0..layout.rows()).collect();
                order.sort_by_cached_key(|_| rng.next_u64());
                let (changed, rest) = order.split_at(wrong);
                let mut received = sent.clone();
                changed
                    .iter()
                    .for_each(|row| received[row * row_len + rng.position(row_len)] ^= 0x10);
                let missing = &rest[..parity - 2 * wrong];
                let row = |index| {
                    (!missing.contains(&index)).then(|| &received[index * row_len..][..row_len])
                };
                let mut group = Group::new(&layout, 0, row);
                assert_eq!(group.erase_wrong_rows(usize::MAX), Some(wrong));
                assert_eq!(group.restore(row_len).as_ref(), Some(&rows));
            }
        }
    }
}
