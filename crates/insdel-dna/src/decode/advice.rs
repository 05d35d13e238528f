//! Why a file is lost, and how much more to sequence.
//!
//! With uneven coverage, m useful reads a strand find the share s = c · (1 − (1 + m/4)^−4), where c
//! is the share that has not dropped out.

use super::backlog::Backlog;
use super::tuning::causes::*;
use crate::reads::Counts;
use crate::{Cause, Report};

/// The share of the strands that is taken to be there, unless the reads show fewer.
const USUALLY_PRESENT: f64 = 0.95;
/// The advice aims this far from the strands that are needed towards all of them.
const HEADROOM: f64 = 0.15;
/// A smaller step would be lost in the chance of the next run.
const LEAST_FACTOR: f64 = 1.2;

/// A cluster of several reads that the fast path has left.
pub struct Stuck {
    /// Its first read.
    pub first: usize,
    pub reads: usize,
    /// Whether they hardly differ, so that what spoils it is in the molecule.
    pub is_clean: bool,
}

/// What the reads that gave no strand are like.
#[derive(Clone, Copy, Debug, Default)]
pub struct Leftover {
    /// Those in clusters, and those in clean ones.
    clustered_reads: usize,
    pub clean_reads: usize,
    pub clean_clusters: usize,
    /// If they are pieces, the mean reads of each.
    pub reads_of_a_piece: Option<f64>,
}

impl Leftover {
    /// Of `stuck`, it counts those that no later stage has matched.
    pub fn new(stuck: &[Stuck], backlog: &Backlog, reads_of_a_piece: Option<f64>) -> Self {
        let left = stuck
            .iter()
            .filter(|it| backlog.marks.get(it.first).is_some_and(|marks| !marks.matched));
        let clean = left.clone().filter(|it| it.is_clean);
        Self {
            clustered_reads: left.map(|it| it.reads).sum(),
            clean_reads: clean.clone().map(|it| it.reads).sum(),
            clean_clusters: clean.count(),
            reads_of_a_piece,
        }
    }
}

/// What most of the reads are, if they show no pool.
pub fn no_pool(Counts { kept, dropped, .. }: Counts, left: Leftover) -> Cause {
    let clustered = left.clustered_reads as u64;
    let counts = [
        (dropped.too_short, Cause::TooShort),
        (dropped.too_long, Cause::TooLong),
        (dropped.one_base, Cause::OneBase),
        (clustered, Cause::Foreign),
        (kept.saturating_sub(clustered), Cause::Unrelated),
    ];
    counts.into_iter().max_by_key(|(count, _)| *count).map_or(Cause::Unrelated, |(_, cause)| cause)
}

/// The share of the strands to aim at, if at `least` this share is needed.
fn goal(report: &Report, least: f64) -> f64 {
    // A small pool also needs room for the chance of the next run: two standard deviations.
    let chance = 2.0 * (least * (1.0 - least) / report.strands as f64).sqrt();
    (least + HEADROOM * (1.0 - least) + chance).min(least.midpoint(1.0))
}

/// The factor in reads for broken strands, whose pieces have so many `reads` each. None if it would take
/// more pieces than the sample has.
///
/// Under uneven coverage, the odds that a strand has no gap grow as the square of the distinct pieces. That
/// was fitted to strands of 100 to 200 bases with one to five breaks.
pub fn more_pieces(report: &Report, needed: f64, reads: f64) -> Option<f64> {
    let found = (report.strands_found as f64 / report.strands as f64).clamp(0.01, 0.99);
    let odds = |share: f64| share / (1.0 - share);
    let to_read = |share: f64, power: f64| {
        (1.0 - (-reads).exp()) * (odds(share) / odds(found)).powf(power.recip())
    };
    let least = needed.max(found);
    let share_read = to_read(goal(report, least), 2.0).min(to_read(least, 2.0).midpoint(1.0));
    let factor = -(1.0 - share_read.min(MOST_PIECES_READ)).ln() / reads;
    // The fit is rough far from the goal, so hope is given up only if the cube would not do either.
    (to_read(least, 3.0) < MOST_PIECES_READ).then_some(factor.max(LEAST_FACTOR))
}

/// The share of the strands present that get a read at the `mean` coverage.
fn share_read(mean: f64) -> f64 {
    1.0 - (1.0 + mean / 4.0).powi(-4)
}

/// The reverse of [`share_read`].
fn mean_for(share: f64) -> f64 {
    4.0 * ((1.0 - share).powf(-0.25) - 1.0)
}

/// A generous estimate of c. The reads for each strand found give m, and so the strands that chance
/// has left unread. Each read that is unexplained may stand for one more.
fn most_present(report: &Report, unexplained: f64) -> f64 {
    let found = report.strands_found.max(1) as f64 + unexplained;
    let each = ((report.reads_used as f64 + unexplained) / found).max(1.0);
    let two_errors = 2.0 * (each * (1.0 + each / 4.0) / found).sqrt();
    let each = (each - two_errors).max(1.0);
    // This falls to the m at which m / share_read(m) = each.
    let mean = (0..64).fold(each, |mean, _| each * share_read(mean));
    found / share_read(mean) / report.strands as f64
}

/// What the advice needs beyond a [`Report`].
pub struct Sample {
    /// The share of the strands that the file takes.
    pub needed: f64,
    /// The share of those found that have one or two reads.
    pub thin: f64,
    /// The reads that gave no strand, and may be this file's.
    pub unexplained: f64,
}

/// The factor in reads that takes the share of strands found to above what is needed. None if the
/// missing ones are not in the sample.
pub fn more_sequencing(
    report: &Report,
    Sample { needed, thin, unexplained }: Sample,
) -> Option<f64> {
    let found = report.strands_found as f64 / report.strands as f64;
    // With enough strands, the fault lies in wrong ones, which more reads put right.
    let most = if found < needed { most_present(report, unexplained) } else { 1.0 };
    if most <= needed || thin < 0.01 && found >= 0.2 {
        return None;
    }
    let least = needed.max(found);
    let goal = goal(report, least);
    let present = (0.5 + goal / 2.0).max(USUALLY_PRESENT).min(most);
    let goal = goal.min(least.midpoint(present));
    Some((mean_for(goal / present) / mean_for(found.max(1e-6) / present)).max(LEAST_FACTOR))
}
