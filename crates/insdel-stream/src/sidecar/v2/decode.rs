//! Restoring the blocks that were not found intact.

use codes_core::progress::{Cancelled, Progress};
use insdel_sketch::grid::{Erasures, Row, Sweep, Syndromes};

use super::blocks::{Blocks, Place};
use super::layout::Layout;
use super::sums::{Sums, batches, share_out};
use crate::sidecar::Error;

/// Groups are swept together until they and the sums of their batch hold so many bytes.
const SWEEP_BYTES: usize = 100 << 20;
/// The bytes by which a damaged row may have grown or moved, and still be held whole.
const MARGIN: usize = 256;
/// With fewer stray blocks than one for so many rows of parity, moves are not why a repair failed.
const ROWS_PER_STRAY: usize = 8;

/// The rows of a group that are not settled, each with its block.
pub(super) type Damage = Vec<(Row, usize)>;

pub(super) struct Decoder<'a> {
    pub(super) layout: Layout,
    pub(super) data: Blocks<'a>,
    pub(super) parity: Blocks<'a>,
    /// In a folder every file starts at its own offset, whatever came before.
    pub(super) is_folder: bool,
    /// Whether bytes may have moved between blocks that have not.
    pub(super) has_short_moves: bool,
    /// The most rows of parity that a repaired column took.
    pub(super) most_used: usize,
}

struct Job {
    slot: usize,
    damage: Damage,
    sweep: Sweep,
    used: Result<Option<usize>, Cancelled>,
}

impl Decoder<'_> {
    /// The groups in which some data is not settled.
    pub(super) fn damaged_groups(&self) -> Vec<usize> {
        let mut is_damaged = vec![false; self.layout.groups];
        self.data.unsettled().for_each(|block| is_damaged[block % self.layout.groups] = true);
        (0..self.layout.groups).filter(|&group| is_damaged[group]).collect()
    }

    pub(super) fn damage(&self, group: usize) -> Damage {
        let mut damage = Vec::new();
        for (blocks, kind) in [(&self.parity, Row::Parity as fn(_) -> _), (&self.data, Row::Data)] {
            let rows = (group..blocks.places.len()).step_by(self.layout.groups).enumerate();
            damage.extend(
                rows.filter(|row| !blocks.is_settled(row.1)).map(|(row, block)| (kind(row), block)),
            );
        }
        damage
    }

    pub(super) fn place(&self, (row, block): (Row, usize)) -> Place {
        if matches!(row, Row::Data(_)) {
            self.data.places[block]
        } else {
            self.parity.places[block]
        }
    }

    /// Rows without a place start erased, and only some rejoin by their anchors' bytes.
    fn has_hope(&self, group: usize) -> bool {
        let unplaced =
            self.damage(group).into_iter().filter(|&row| self.place(row) == Place::Unknown);
        unplaced.count() <= 3 * self.layout.shape.parity_rows()
    }

    /// Sets `has_short_moves` if many blocks have turned up away from their neighbours, and returns it.
    pub(super) fn allow_for_short_moves(&mut self) -> bool {
        let has_strayed = |&block: &usize| {
            matches!(self.data.places[block], Place::Guessed(_))
                && self.data.leads(block, false).is_unmoved
        };
        self.has_short_moves = self.data.unsettled().filter(has_strayed).count()
            > self.layout.parity_blocks() / ROWS_PER_STRAY;
        self.has_short_moves
    }

    /// Restores what it can, and says whether that is everything.
    pub(super) fn decode(&mut self, progress: Progress) -> Result<bool, Error> {
        let mut groups = self.damaged_groups();
        groups.retain(|&group| self.has_hope(group));
        let batches = batches(&self.layout, &groups);
        for (number, batch) in batches.clone().enumerate() {
            self.decode_batch(batch, progress.part(number, batches.len()))?;
        }
        Ok(self.data.unsettled().next().is_none())
    }

    fn decode_batch(&mut self, groups: &[usize], progress: Progress) -> Result<(), Error> {
        let mut sums = Sums::new(self.layout, groups);
        sums.add(&mut self.parity, Row::Parity, "repairing", progress.within(0.0..0.0))?;
        sums.add(&mut self.data, Row::Data, "repairing", progress.part(0, 2))?;
        let (mut jobs, mut bytes) = (Vec::<Job>::new(), Vec::new());
        let sums_len = self.layout.parity_len() as usize / self.layout.groups * groups.len();
        for (slot, &group) in groups.iter().enumerate() {
            let progress = progress.part(1, 2).part(slot, groups.len());
            progress.report_share("repairing", 0.0)?;
            let damage = self.damage(group);
            if damage.len() <= self.layout.shape.parity_rows() {
                let rows: Vec<Row> = damage.iter().map(|row| row.0).collect();
                sums.solve(slot, &Erasures::new(&rows));
                self.most_used = self.most_used.max(rows.len());
                for (number, (row, block)) in damage.into_iter().enumerate().filter(is_data) {
                    sums.syndromes[slot].solved(number, row, &mut bytes);
                    self.data.restore(block, &bytes)?;
                }
            } else {
                jobs.push(Job { slot, sweep: self.gather(&damage)?, damage, used: Ok(None) });
            }
            if slot + 1 == groups.len()
                || sums_len + jobs.iter().map(|job| job.sweep.held()).sum::<usize>() > SWEEP_BYTES
            {
                self.sweep(std::mem::take(&mut jobs), &sums.syndromes, progress)?;
            }
        }
        Ok(())
    }

    fn gather(&mut self, damage: &Damage) -> Result<Sweep, Error> {
        // Rows that have all moved equally far would reach the ends of their windows in one column.
        let wider = if self.has_short_moves { self.layout.shape.block_len() / 2 } else { 0 };
        let mut sweep = Sweep::new(self.layout.shape, MARGIN + wider);
        for &(row, block) in damage {
            let blocks =
                if matches!(row, Row::Data(_)) { &mut self.data } else { &mut self.parity };
            let (mark, mut leads) = (blocks.marks[block], blocks.leads(block, self.is_folder));
            leads.is_unmoved &= !self.has_short_moves;
            let read = |offset, out: &mut [u8]| blocks.source.read(offset, out);
            sweep.push((row, mark), leads, read)?;
        }
        Ok(sweep)
    }

    fn sweep(
        &mut self,
        mut jobs: Vec<Job>,
        syndromes: &[Syndromes],
        progress: Progress,
    ) -> Result<(), Error> {
        share_out(jobs.iter_mut().collect(), SWEEP_BYTES, |job| {
            job.used = job.sweep.run(&syndromes[job.slot], progress);
        });
        let mut bytes = Vec::new();
        for Job { damage, sweep, used, .. } in jobs {
            let used = used?;
            self.most_used = self.most_used.max(used.unwrap_or(0));
            // After a failed column, the rows whose damage lay before it are right too.
            for (number, (_, block)) in damage.into_iter().enumerate().filter(is_data) {
                if used.is_some() || sweep.has_corrected(number) {
                    sweep.decoded(number, &mut bytes);
                    self.data.restore(block, &bytes)?;
                }
            }
        }
        Ok(())
    }
}

fn is_data((_, (row, _)): &(usize, (Row, usize))) -> bool {
    matches!(row, Row::Data(_))
}
