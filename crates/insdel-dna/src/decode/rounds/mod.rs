//! The rounds of rising effort that gather clusters by shared seeds, and decode them by a beam.

mod index;
mod probes;
mod search;
mod sweep;

use std::ops::Range;

use codes_core::progress::Cancelled;

pub use self::index::MAX_READS;
use self::index::{Counters, Index};
use self::search::Search;
use self::sweep::Sweep;
use super::backlog::Backlog;
use super::cluster::PerThread;
use super::policy::{self, Input};
use super::tuning::rounds::ROUNDS;
use super::work::Work;
use crate::format::Beam;

pub const LAST_ROUND: usize = ROUNDS.len() - 1;

/// The memory that one thread reuses.
#[derive(Default)]
struct Scratch {
    beam: Beam,
    counters: Counters,
}

/// Adds the codes that the unclaimed reads are in.
pub fn find_codes(backlog: &Backlog, work: &mut Work<'_>) -> Result<(), Cancelled> {
    let mut ids = backlog.unclaimed();
    if ids.is_empty() {
        return Ok(());
    }
    // The latest reads, since an earlier search has seen the others.
    ids.drain(..ids.len().saturating_sub(MAX_READS / 2));
    let (store, workers) = (&backlog.store.subset(&ids), &PerThread::new());
    let search =
        Search { store, workers, progress: work.progress, strand_len: work.wanted.strand_len };
    let found = search.run(work.codes, work.wanted.tag)?;
    found.into_iter().for_each(|code| work.add_code(code));
    Ok(())
}

/// Runs the rounds with these `numbers`, as far as they are of use.
pub fn run(
    backlog: &mut Backlog,
    work: &mut Work<'_>,
    numbers: Range<usize>,
) -> Result<(), Cancelled> {
    let (mut number, workers) = (numbers.start, &PerThread::new());
    while number < numbers.end {
        let needs = work.needs();
        let Some(lacking) = needs.lacking.filter(|_| !needs.is_met) else { break };
        let mut starts = work.starts(&needs);
        starts.retain(|&(code, _)| work.codes[usize::from(code)].first_round <= number);
        if starts.is_empty() {
            number += 1;
            continue;
        }
        if backlog.store.len() > MAX_READS {
            // Reads are only dropped once no more will come.
            if work.input == Input::Flowing && backlog.unclaimed().len() > MAX_READS {
                break;
            }
            backlog.shrink(MAX_READS, |_| 1);
        }
        // What is to be salvaged is worth every row. So is a first round at the end, for a true report.
        let is_thorough = work.wanted.partial && work.input == Input::Ended;
        let ids = backlog.unclaimed();
        if !is_thorough
            && !policy::could_finish(
                ids.len(),
                lacking,
                if number == 0 { work.input } else { Input::Paused },
            )
        {
            break;
        }
        let index = &Index::new(&backlog.store, &ids, &ROUNDS[number], work.progress)?;
        let lacking_to_judge = (number > 0 && !is_thorough).then_some(lacking);
        let gained = Sweep { backlog, index, starts, workers }.run(
            work,
            ROUNDS[number],
            ids,
            lacking_to_judge,
        )?;
        number += usize::from(!(ROUNDS[number].is_repeated && policy::is_fertile(gained, lacking)));
    }
    Ok(())
}
