//! The Reed-Solomon code across the strands.

use codes_erasure::{BLOCK, narrow, widen};
use rayon::prelude::*;
use reed_solomon_simd::engine::DefaultEngine;
// The default rate switches between two layouts, so the format names one.
use reed_solomon_simd::rate::{HighRateDecoder, HighRateEncoder, RateDecoder, RateEncoder};

use super::Layout;
use super::locator::erase_wrong_rows;

/// The parity rows of `data`, one after another. The layout must fit.
pub fn parity_rows(layout: &Layout, data: &[u8], row_len: usize) -> Vec<u8> {
    let groups = layout.groups();
    let encode = |group: usize| -> Result<Vec<u8>, reed_solomon_simd::Error> {
        let [data_rows, parity_rows] =
            [layout.data, layout.parity].map(|rows| (rows - group).div_ceil(groups));
        let mut shard = vec![0; row_len.next_multiple_of(BLOCK)];
        let mut encoder =
            HighRateEncoder::new(data_rows, parity_rows, shard.len(), DefaultEngine::new(), None)?;
        for row in data.chunks(row_len).skip(group).step_by(groups) {
            widen(row, &mut shard);
            encoder.add_original_shard(&shard)?;
        }
        let mut rows = vec![0; parity_rows * row_len];
        for (shard, row) in encoder.encode()?.recovery_iter().zip(rows.chunks_mut(row_len)) {
            narrow(shard, row);
        }
        Ok(rows)
    };
    let parts: Result<Vec<_>, _> = (0..groups).into_par_iter().map(encode).collect();
    let parts =
        parts.expect("a layout that fits has from 1 to 32,767 rows of each kind in a group");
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

    /// The data rows, one after another, and how many rows were wrong. It succeeds if
    /// missing + 2 · wrong ≤ parity. Beyond that it fails, or gives wrong rows.
    pub fn restore(mut self, row_len: usize) -> Option<(Vec<u8>, usize)> {
        let wrong = erase_wrong_rows(&mut self)?;
        let (data, parity) = (self.data.len(), self.parity.len());
        let mut shard = vec![0; row_len.next_multiple_of(BLOCK)];
        let mut decoder =
            HighRateDecoder::new(data, parity, shard.len(), DefaultEngine::new(), None).ok()?;
        let mut rows = vec![0; data * row_len];
        for (index, row) in self.data.iter().chain(&self.parity).enumerate() {
            let Some(row) = row else { continue };
            widen(row, &mut shard);
            if index < data {
                rows[index * row_len..][..row_len].copy_from_slice(row);
                decoder.add_original_shard(index, &shard).ok()?;
            } else {
                decoder.add_recovery_shard(index - data, &shard).ok()?;
            }
        }
        for (index, shard) in decoder.decode().ok()?.restored_original_iter() {
            narrow(shard, &mut rows[index * row_len..][..row_len]);
        }
        Some((rows, wrong))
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
                assert_eq!(
                    Group::new(&layout, 0, row).restore(row_len),
                    Some((rows.clone(), wrong))
                );
            }
        }
    }
}
