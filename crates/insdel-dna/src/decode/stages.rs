//! The order of the stages. Each takes what the ones before it have left.

use codes_core::progress::{Cancelled, Progress};

use super::advice::Leftover;
use super::assembly;
use super::backlog::Backlog;
use super::choice::Wanted;
use super::codes::Code;
use super::fast::{Clusters, Forest, Linker, Walk};
use super::policy::{self, Input};
use super::rounds::{self, LAST_ROUND, MAX_READS};
use super::rows::{Attempt, Block, Rows};
use super::tuning::{batches, clusters::*, layout, vote};
use super::work::{State, Work};
use crate::format::Beam;
use crate::store::Store;

impl State {
    /// Works on the backlog. If a large pool should rather wait for more reads, it says for how many
    /// in all, and does nothing else.
    pub fn advance(
        &mut self,
        wanted: &Wanted,
        input: Input,
        progress: Progress,
    ) -> Result<Option<usize>, Cancelled> {
        let Self { backlog, codes, rows, counts, left } = self;
        let mut work = Work { codes, rows, wanted, input, progress };
        progress.report("clustering", 0, 1)?;
        let mut linker = Linker::new(&backlog.store);
        if input == Input::Flowing {
            linker.pass();
            let awaited =
                batches::AWAITED_COVERAGE * survey(&linker.forest, &backlog.store, &work)?;
            if (counts.kept as usize) < awaited {
                return Ok(Some(awaited));
            }
        }
        let mut clusters = explain(&linker.finish(progress)?, backlog, &mut work, TRIMMINGS)?;
        let known = work.codes.len();
        let reads_of_a_piece = assembly::run(backlog, &mut work)?;
        let is_broken = reads_of_a_piece.is_some();
        if is_broken && input == Input::Flowing {
            return Ok(None);
        }
        clusters.drop_claimed(backlog);
        let ([unexplained, clustered], needs) = (clusters.unexplained(), work.needs());
        let hints = policy::hints_at_a_code(unexplained, clustered, backlog.store.len());
        // Every batch may bring another file, but a search at the end finds it too.
        let is_wanted = !needs.has_match || needs.is_searching && input != Input::Flowing;
        if (hints || is_wanted) && !is_broken {
            rounds::find_codes(backlog, &mut work)?;
        }
        if work.codes.len() > known && !is_broken {
            explain_large(&mut clusters, &backlog.store, &mut work, known)?;
            explain_small(&mut clusters, backlog, &mut work)?;
        }
        if matches!(input, Input::Paused | Input::Ended) {
            work.restore(Attempt::Search(0))?;
        }
        let is_lost = |work: &Work<'_>| input == Input::Ended && !work.needs().is_met;
        let large = if is_lost(&work) { clusters.large(&backlog.store) } else { Vec::new() };
        run_rounds(clusters, backlog, &mut work, is_broken)?;
        *left = Leftover::new(&large, backlog, reads_of_a_piece);
        if is_lost(&work) {
            work.restore(Attempt::Search(layout::TRIES))?;
        }
        Ok(None)
    }
}

/// The fast path on the clusters of `forest`. Returns those that it leaves. Reads that still have
/// primers, since too few showed them, are trimmed again up to so many `trimmings`.
fn explain(
    forest: &Forest,
    backlog: &mut Backlog,
    work: &mut Work<'_>,
    trimmings: usize,
) -> Result<Clusters, Cancelled> {
    let mut clusters = Clusters::new(forest, usize::MAX);
    explain_large(&mut clusters, &backlog.store, work, 0)?;
    explain_small(&mut clusters, backlog, work)?;
    if trimmings > 0 {
        let mut trimmed = Backlog::default();
        let with_rest = work.needs().is_searching || clusters.has_large();
        trimmed.append(clusters.trim_again(backlog, with_rest));
        if trimmed.store.len() > 0 {
            let (known, forest) =
                (work.codes.len(), Linker::new(&trimmed.store).finish(work.progress)?);
            explain(&forest, &mut trimmed, work, trimmings - 1)?;
            backlog.extend(trimmed);
            explain_large(&mut clusters, &backlog.store, work, known)?;
            explain_small(&mut clusters, backlog, work)?;
        }
    }
    Ok(clusters)
}

/// The strands of the wanted files, by the indices of a few clusters.
fn survey(forest: &Forest, store: &Store, work: &Work<'_>) -> Result<usize, Cancelled> {
    let (mut codes, mut rows) = (work.codes.clone(), Rows::default());
    let mut work = Work { codes: &mut codes, rows: &mut rows, ..*work };
    let (mut clusters, mut walked) = (Clusters::new(forest, batches::SURVEYED_CLUSTERS), 0);
    loop {
        clusters.walk(store, &mut work, walked.., Walk::Vote)?;
        walked = work.codes.len();
        if !clusters.find_code(store, &mut work, false)? {
            return Ok(work.needs().strands);
        }
    }
}

/// Finds the codes of the clusters, walks all of them, and runs a beam on the large ones that are left.
/// The codes from `walked` on are new to them.
fn explain_large(
    clusters: &mut Clusters,
    store: &Store,
    work: &mut Work<'_>,
    mut walked: usize,
) -> Result<(), Cancelled> {
    loop {
        clusters.walk(store, work, walked.., Walk::Vote)?;
        walked = work.codes.len();
        if clusters.find_code(store, work, false)? {
            continue;
        }
        for width in Beam::FIRST_WIDTHS {
            clusters.beam(store, work, (LARGE..=usize::MAX, width), LEAST_DECODED_IN)?;
        }
        if !clusters.find_code(store, work, true)? {
            return Ok(());
        }
    }
}

/// Gives the small clusters a beam, as far as rows are needed. Single reads are slow, so they wait
/// for company while more are coming.
fn explain_small(
    clusters: &mut Clusters,
    backlog: &mut Backlog,
    work: &mut Work<'_>,
) -> Result<(), Cancelled> {
    let least = if work.input == Input::Flowing { 2 } else { 1 };
    let is_clean =
        |code: &Code| code.error_rate() * code.inner.shape.strand_len as f64 <= vote::EDITED_ERRORS;
    if least == 1 && work.codes.iter().any(is_clean) && work.needs().lacking > Some(1) {
        clusters.walk(&backlog.store, work, 0.., Walk::OneEdit)?;
    }
    for width in Beam::FIRST_WIDTHS {
        for reads in (least..LARGE).rev() {
            clusters.beam(&backlog.store, work, (reads..=reads, width), LEAST_DECODED_IN)?;
        }
    }
    if work.restore(Attempt::Last)?.lacking.is_some() && work.input != Input::Flowing {
        clusters.walk(
            &backlog.store,
            work,
            0..,
            Walk::AllRoots { unexplained: clusters.open_share() },
        )?;
        work.restore(Attempt::Last)?;
    }
    clusters.claim(backlog);
    Ok(())
}

/// The rounds on an index of seeds, which find the company that keys have missed.
fn run_rounds(
    mut clusters: Clusters,
    backlog: &mut Backlog,
    work: &mut Work<'_>,
    is_broken: bool,
) -> Result<(), Cancelled> {
    let is_small = backlog.store.len() <= MAX_READS;
    if work.input == Input::Flowing {
        drop(clusters);
        // Only reads that are too noisy for keys gain by it now.
        return if work.codes.iter().any(|code| code.first_round > 0) {
            rounds::run(backlog, work, 1..LAST_ROUND)
        } else {
            Ok(())
        };
    }
    if is_small {
        rounds::run(backlog, work, 0..1)?;
        clusters.drop_claimed(backlog);
    }
    if !work.needs().is_met {
        for width in Beam::FIRST_WIDTHS {
            clusters.beam(&backlog.store, work, (1..=1, width), LEAST_SINGLES_IN)?;
        }
        clusters.claim(backlog);
        work.restore(Attempt::Last)?;
    }
    drop(clusters);
    let is_short =
        |code: &Code| work.rows.get(&code.inner.shape).is_some_and(|it| it.covered.is_some());
    // Reads that need more would not have reached one machine together, nor could they be assembled.
    // And no effort makes up for bases that no read covers.
    if work.input == Input::Shard || is_broken || work.codes.iter().all(is_short) {
        return Ok(());
    }
    // The widest rounds would take minutes to add a few strands to a count.
    let counted =
        work.codes.iter().map(|code| code.first_round + 1).max().filter(|_| work.rows.is_held);
    let last = counted.map_or(LAST_ROUND, |last| last.min(LAST_ROUND));
    rounds::run(backlog, work, usize::from(is_small)..last + 1)?;

    // A walk takes the first word that fits, and a beam the likeliest.
    let is_near =
        |block: &Block| !block.is_settled() && policy::is_near(block.least_lacking(), block.len());
    let block = |(number, id): (u8, u32)| {
        work.rows.get(&work.codes.get(usize::from(number))?.inner.shape)?.owner(id)
    };
    let is_lost = !work.needs().is_met && !work.rows.is_held;
    if is_lost && backlog.release(|owner| block(owner).is_some_and(is_near)) {
        let before = work.needs().lacking;
        rounds::run(backlog, work, 0..1)?;
        // The later rounds have had the other reads, so they can only help with wrong rows or new ones.
        if before == Some(1) || work.needs().lacking < before {
            rounds::run(backlog, work, 1..LAST_ROUND + 1)?;
        }
    }
    Ok(())
}
