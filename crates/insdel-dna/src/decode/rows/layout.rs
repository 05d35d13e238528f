//! Finding the layout of a block whose headers are all gone.
//!
//! The first data row has the index P, and starts with the length that gives K. If it is missing too,
//! each missing index is tried as P: only the right one makes the rows a word of the outer code, which
//! then gives that row back. K need not be exact for this, since rows beyond the data count as zeros.

use codes_core::progress::{Cancelled, Progress};
use rayon::prelude::*;

use super::block::Block;
use crate::decode::tuning::layout::*;
use crate::decode::tuning::rows::LAYOUTS;
use crate::format::{self, Group, Layout, MAX_GROUP_ROWS};

impl Block {
    /// The indices in rising order, without the stray high ones of wrong rows.
    fn indices(&self) -> Vec<usize> {
        let mut indices: Vec<usize> = self.rows().map(|(index, _)| index).collect();
        indices.sort_unstable();
        let mean_gap = 1 + 2 * indices.get(indices.len() / 2).unwrap_or(&0) / indices.len().max(1);
        while let [.., low, _, high] = indices[..]
            && high - low > WIDEST_GAP * mean_gap
        {
            indices.pop();
        }
        indices
    }

    /// The layout in which `row` is the first data row, and has the index `parity`.
    fn layout_from(&self, parity: usize, row: &[u8]) -> Option<Layout> {
        let data = Layout::data_rows(format::stated_len(row)?, self.fields.row_len);
        Some(Layout { data, parity, headers: 0 })
            .filter(|it| it.fits(&self.fields) && data <= self.len())
    }

    /// The layouts in which some row that is there could be the first data row.
    pub(super) fn implied_layouts(&self) -> Vec<Layout> {
        let mut layouts =
            Vec::from_iter(self.rows().filter_map(|(index, row)| self.layout_from(index, row)));
        if !layouts.is_empty() {
            let highest = self.indices().pop().unwrap_or(0);
            layouts.retain(|layout| layout.rows() > highest);
        }
        // Data can look like a length, but parity hardly, and it has the lower indices.
        layouts.sort_by_key(|layout| layout.parity);
        layouts.truncate(LAYOUTS);
        layouts
    }

    /// Whether only [`search_layout`](Self::search_layout) can tell its layout.
    pub(super) fn lacks_layout(&self) -> bool {
        self.restored.is_none() && self.len() > 0 && self.layout().is_none()
    }

    /// Restores the block if one of the lowest `tries` indices that could be P is the right one.
    pub(super) fn search_layout(
        &mut self,
        tries: usize,
        progress: Progress,
    ) -> Result<(), Cancelled> {
        let indices = self.indices();
        let (count, end) = (indices.len(), indices.last().map_or(0, |highest| highest + 1));
        let done = std::mem::replace(&mut self.searched, tries);
        if LEAST_ROWS_IN * count < end {
            return Ok(());
        }
        // With less parity there would be more data rows than there are rows. If only parity is left,
        // P matters only by its next power of two.
        let missing = ((end - count).max(1)..end).filter(|&index| self.row(index).is_none());
        let parities = [end, end.next_power_of_two() + 1].into_iter().chain(missing);
        let parities = Vec::from_iter(parities.enumerate().take(tries).skip(done));
        for wave in parities.chunks(LEAST_TRIES) {
            progress.report("decoding", wave[0].0, tries)?;
            let try_parity = |&(rank, parity): &(usize, usize)| {
                let seen = end.saturating_sub(parity);
                let unseen = count.saturating_sub(seen);
                let usual = (seen + (unseen / 2).min(UNSEEN_ROWS))
                    .min(seen.max(1).next_multiple_of(MAX_GROUP_ROWS));
                let bold = [count - unseen / WRONG_IN * 2, count]
                    .into_iter()
                    .filter(|_| rank < BOLD_TRIES);
                let mut counts = [usual].into_iter().chain(bold);
                counts.find_map(|data| self.layout_from(parity, &self.first_row(data, parity)?))
            };
            let layouts: Vec<Layout> = wave.par_iter().filter_map(try_parity).collect();
            if layouts.into_iter().any(|layout| self.restore(layout)) {
                break;
            }
        }
        Ok(())
    }

    /// The first data row, if there are `parity` rows and at most `data` others.
    fn first_row(&self, data: usize, parity: usize) -> Option<Vec<u8>> {
        let data = if self.fields.version > 1 { data.min(MAX_GROUP_ROWS) } else { data };
        let layout = Some(Layout { data, parity, headers: 0 })
            .filter(|it| it.data.min(parity) >= it.groups().max(1))?;
        let mut group = Group::new(&layout, 0, |index| self.row(index));
        group.data.truncate(group.data.len().saturating_add_signed(group.spare().min(0)));
        group.erase_wrong_rows(WRONG_IN.max(group.data.len() / WRONG_IN))?;
        group.restore(self.fields.row_len)
    }
}
