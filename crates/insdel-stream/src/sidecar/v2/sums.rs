//! Adding up the rows of several groups at once.
//!
//! A group has every G-th block. So neighbouring groups are taken together, which lets a disk read
//! long runs.

use codes_core::progress::Progress;
use insdel_sketch::grid::{Erasures, Row, Syndromes};
use rayon::prelude::*;
use stream_format::jobs::should_offload;

use super::blocks::Blocks;
use super::layout::Layout;
use crate::sidecar::Error;

/// The memory for the sums of a batch and its rows. By default a run then has about 240 KB.
const BATCH_BYTES: usize = 128 << 20;

/// The `groups` in the fewest batches that fit the memory.
pub(super) fn batches<'g>(layout: &Layout, groups: &'g [usize]) -> std::slice::Chunks<'g, usize> {
    let each = (layout.shape.parity_rows() + layout.shape.chunk_rows()) * layout.shape.parity_len();
    let count = groups.len().div_ceil((BATCH_BYTES / each).max(1));
    groups.chunks(groups.len().div_ceil(count.max(1)).max(1))
}

/// Does `work` for all `items`, on rayon's threads if their `bytes` are worth that.
pub(super) fn share_out<T: Send>(items: Vec<T>, bytes: usize, work: impl Fn(T) + Send + Sync) {
    match items.len() > 1 && should_offload(bytes) {
        true => items.into_par_iter().for_each(work),
        false => items.into_iter().for_each(work),
    }
}

pub(super) struct Sums<'g> {
    layout: Layout,
    groups: &'g [usize],
    /// One for each of the `groups`.
    pub(super) syndromes: Vec<Syndromes>,
}

impl<'g> Sums<'g> {
    pub(super) fn new(layout: Layout, groups: &'g [usize]) -> Self {
        Self {
            layout,
            groups,
            syndromes: groups.iter().map(|_| Syndromes::new(layout.shape)).collect(),
        }
    }

    /// Adds the settled `blocks`, as rows of this `kind`.
    pub(super) fn add(
        &mut self,
        blocks: &mut Blocks,
        kind: fn(usize) -> Row,
        stage: &'static str,
        progress: Progress,
    ) -> Result<(), Error> {
        let (len, count, all) = (blocks.block_len, blocks.places.len(), self.layout.groups);
        let (chunk_rows, rows) = (self.layout.shape.chunk_rows(), count.div_ceil(all));
        let stride = self.groups.len() * len;
        let mut bytes = vec![0; chunk_rows.min(rows) * stride + Syndromes::SLACK];
        for first in (0..rows).step_by(chunk_rows) {
            progress.report(stage, first, rows)?;
            let chunk = first..rows.min(first + chunk_rows);
            let wanted = chunk
                .clone()
                .flat_map(|row| self.groups.iter().map(move |group| row * all + group));
            let wanted: Vec<usize> = wanted.take_while(|&block| block < count).collect();
            let mut rest = &mut bytes[..chunk.len() * stride];
            for run in wanted.chunk_by(|block, next| block + 1 == *next) {
                let out = rest.split_off_mut(..run.len() * len).expect("every block has room");
                blocks.read_settled(run[0], out)?;
            }
            rest.fill(0);
            let bands = self.syndromes.iter_mut().enumerate();
            let bands = bands.flat_map(|(slot, sums)| sums.bands().map(move |band| (slot, band)));
            share_out(bands.collect(), bytes.len(), |(slot, mut band)| {
                band.add(kind(first), chunk.len(), &bytes[slot * len..], stride);
            });
        }
        Ok(())
    }

    /// Finds the missing `rows` of the group in this `slot`, for [`Syndromes::solved`].
    pub(super) fn solve(&mut self, slot: usize, erasures: &Erasures) {
        let bytes = self.layout.shape.parity_rows() * self.layout.shape.block_len();
        share_out(self.syndromes[slot].bands().collect(), bytes, |mut band| band.solve(erasures));
    }
}
