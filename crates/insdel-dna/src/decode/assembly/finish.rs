//! The strands that no contig spans, by turns with the outer code's columns.

use std::collections::BTreeMap;

use codes_core::progress::Cancelled;
use rayon::prelude::*;

use super::contig::{Assembler, Contig};
use super::judge::{Judge, spell};
use super::priors::Given;
use super::profile::Profile;
use super::{Assembly, Index};
use crate::decode::policy;
use crate::decode::rows::Columns;
use crate::decode::tuning::assembly::{ROUNDS, columns::*};
use crate::decode::work::Work;
use crate::format::{self, Fields};

/// A block by the number of its code and its id.
type Key = (usize, Option<u32>);

impl Assembly<'_> {
    /// Restores the blocks that lack a few rows, if the starts of those make up for them.
    pub(super) fn finish(&mut self, work: &mut Work<'_>) -> Result<(), Cancelled> {
        let (needs, mut blocks) = (work.needs(), BTreeMap::<Key, (Fields, Columns)>::new());
        for (number, shape) in
            work.shapes().into_iter().enumerate().filter(|(_, it)| needs.shapes.contains(it))
        {
            for (id, block) in work.rows.of(shape).blocks() {
                let is_near = !block.is_settled() && policy::is_near(block.lacking(), block.len());
                let columns = is_near.then(|| Columns::new(block)).flatten();
                blocks.extend(columns.map(|columns| ((number, id), (block.fields, columns))));
            }
        }
        if blocks.is_empty() || work.rows.is_held {
            return Ok(());
        }
        let round = &ROUNDS[ROUNDS.len() - 1];
        let index = Index::new(self.pieces, round, usize::MAX);
        self.sweep(work, &index, round, |assembly, work, contigs| {
            for (number, message) in
                assembly.with_judges(work, |judges| assembly.starts(judges, contigs))
            {
                let len = work.codes[number].inner.shape.message_len;
                for ((_, id), (fields, columns)) in
                    blocks.range_mut((number, None)..(number + 1, None))
                {
                    format::start_of_row(&message, len, *id, fields)
                        .into_iter()
                        .for_each(|(index, row)| columns.offer(index, &row));
                }
            }
            Ok(true)
        })?;

        let index = Index::new(self.pieces, &FROM_A_START, LONGEST_SEED);
        let assembler = index.assembler(self.pieces, &FROM_A_START, Self::longest(work));
        for ((number, id), (fields, mut columns)) in blocks {
            // For each row, the columns that were solved when it was last sought.
            let mut sought = BTreeMap::new();
            while columns.solve(SPARE_SYMBOLS) {
                work.progress.report("restoring", 0, 1)?;
                let has_news = |&index: &usize| {
                    sought.insert(index, columns.solved(index)).unwrap_or(0) < columns.solved(index)
                };
                let open = Vec::from_iter(columns.open().filter(has_news));
                let rows: Vec<_> = self.with_judges(work, |judges| {
                    let row = |&index: &usize| {
                        let given = Given::new(format::known_message(
                            &fields,
                            id,
                            index,
                            &columns.known(index),
                        ));
                        let message = self.go_on(&judges[number].given(&given), &given, assembler);
                        format::start_of_row(
                            &message,
                            judges[number].code.inner.shape.message_len,
                            id,
                            &fields,
                        )
                    };
                    open.par_iter().filter_map(row).collect()
                });
                rows.into_iter().for_each(|(index, row)| columns.offer(index, &row));
            }
            // Without any symbol to spare, only the hash tells whether a column is right.
            columns.solve(0);
            let rows = work.rows.of(work.codes[number].inner.shape);
            rows.block_mut(id).into_iter().for_each(|block| columns.restore(block));
        }
        work.learn();
        Ok(())
    }

    /// The first bytes of the messages that `contigs` start with, each after its code's number.
    fn starts(&self, judges: &[Judge<'_>], contigs: &[Contig]) -> Vec<(usize, Vec<u8>)> {
        let start = |contig: &Contig| {
            // The first column ends beyond the middle of a row.
            let is_long =
                |(_, judge): &(usize, &Judge<'_>)| 2 * contig.consensus.len() >= judge.strand_len();
            let mut judges = judges.iter().enumerate().filter(is_long).peekable();
            let profiles = judges.peek().map(|_| Profile::both(contig, self.rates))?;
            let starts = judges.map(|(number, judge)| {
                (number, self.searches.with(|search| judge.best_start(search, &profiles)))
            });
            starts
                .max_by(|a, b| a.1.1.total_cmp(&b.1.1))
                .map(|(number, (message, _))| (number, message))
        };
        contigs.par_iter().filter_map(start).collect()
    }

    /// The first bytes of the message that has the `given` ones, from the pieces that go on where those end.
    fn go_on(&self, judge: &Judge<'_>, given: &Given, assembler: Assembler<'_>) -> Vec<u8> {
        let from = |(root, chance): (usize, f64)| {
            let start = spell(&judge.code.walker, root, |at| given.bit(at));
            let contig =
                Some(assembler.grow_bases(&start)).filter(|it| it.consensus.len() > start.len())?;
            // The start would vouch for itself.
            let [profile, _] = Profile::both(&contig, self.rates);
            let profile = profile
                .shifted(-((contig.lead() + start.len()) as isize))
                .shifted(start.len() as isize);
            Some(self.searches.with(|search| judge.start(search, &profile, &[(root, chance)], 0)))
        };
        let starts = judge.roots.chances().filter_map(from);
        starts.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(Vec::new(), |(message, _)| message)
    }
}
