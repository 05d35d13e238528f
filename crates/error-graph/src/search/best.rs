//! Local search from the greedy code and the known codes.
//!
//! Changing single checks cannot leave a code with much structure, and cannot find one. So the
//! terms of each known code's formula are tuned first. Then all starts descend, and the two
//! lightest results are annealed. Effort is counted in steps, never in time, to keep results fixed.

use codes_core::progress::{Cancelled, Meter, Progress};
use rayon::prelude::*;

use super::local::Walk;
use super::{CLEARLY_LESS, Problem, STAGE, exact, greedy};
use crate::baseline::Formula;

/// The most steps for tuning one formula, for one descent, for all shifted starts together, and
/// for a try at a proof. A step is about a nanosecond.
const STAGE_STEPS: u64 = 200_000_000;
/// The most steps for annealing one code.
const ANNEALING_STEPS: u64 = 1_000_000_000;
/// The temperatures that annealing starts from in turn, as shares of what a change of one check
/// costs on average. Models whose weights span many powers of ten melt at the first.
const TEMPERATURES: [f64; 6] = [0.002, 0.008, 0.03, 0.1, 0.25, 0.6];
/// The codes that are annealed.
const FINALISTS: usize = 2;

type Result<T> = std::result::Result<T, Cancelled>;

#[derive(Clone)]
struct Candidate {
    weight: f64,
    codewords: Vec<u32>,
}

impl Candidate {
    fn new(problem: &Problem, codewords: Vec<u32>, meter: &Meter) -> Result<Self> {
        Ok(Self { weight: problem.weight(&codewords, meter)?, codewords })
    }

    /// Moves on to `codewords` if they miss less, by a fresh sum and not by the cached prices.
    fn consider(&mut self, problem: &Problem, codewords: Vec<u32>, meter: &Meter) -> Result<bool> {
        let other = Self::new(problem, codewords, meter)?;
        let better = other.weight < self.weight * CLEARLY_LESS;
        if better {
            *self = other;
        }
        Ok(better)
    }
}

/// The lightest code found, and whether it is proven to be the optimum.
pub fn search(
    problem: &Problem,
    known: &[Formula],
    seed: u64,
    progress: Progress,
) -> Result<(Vec<u32>, bool)> {
    let meter = &progress.meter(STAGE, 0);
    let textbook = known.iter().map(|f| Candidate::new(problem, f.codewords(&problem.data), meter));
    let mut starts = textbook.collect::<Result<Vec<_>>>()?;
    if let Some(perfect) = starts.iter().find(|start| start.weight == 0.0) {
        return Ok((perfect.codewords.clone(), false));
    }
    let greedy_steps = 2.0 * problem.graph.tried_edges() as f64;
    let share = greedy_steps / (greedy_steps + 3.0 * ANNEALING_STEPS as f64);
    let greedy = greedy::codewords(problem, progress.within(0.0..share))?;
    let rounds = known.len() + FINALISTS * TEMPERATURES.len();
    let meter = &progress.within(share..1.0).meter(STAGE, rounds as u64);
    starts.push(Candidate::new(problem, greedy, meter)?);

    let tuned = known.par_iter().map(|formula| tune(problem, formula.clone(), meter));
    starts.extend(tuned.collect::<Result<Vec<_>>>()?);
    starts.extend(shifted(problem, &known[0], meter)?);
    keep_distinct(&mut starts);
    starts.par_iter_mut().try_for_each(|start| {
        meter.advance(0)?;
        let mut walk = Walk::new(problem, start.codewords.clone(), meter)?;
        walk.descend(walk.steps + STAGE_STEPS);
        start.consider(problem, walk.codewords, meter).map(drop)
    })?;
    keep_distinct(&mut starts);
    if starts[0].weight > 0.0
        && exact::fits(problem)
        && let Some(optimum) = exact::optimum(problem, STAGE_STEPS, meter, 0)?
    {
        starts[0].consider(problem, optimum, meter)?;
        return Ok((starts.swap_remove(0).codewords, true));
    }
    starts.truncate(if starts[0].weight > 0.0 { FINALISTS } else { 1 });
    starts.par_iter_mut().try_for_each(|start| anneal(problem, start, seed, meter))?;
    keep_distinct(&mut starts);
    Ok((starts.swap_remove(0).codewords, false))
}

/// Sorts the lightest first, and drops a code that repeats the one before.
fn keep_distinct(candidates: &mut Vec<Candidate>) {
    candidates.sort_by(|a, b| a.weight.total_cmp(&b.weight));
    candidates.dedup_by(|later, earlier| later.codewords == earlier.codewords);
}

/// How many codes can be formed and weighed in `steps`.
fn weighings(problem: &Problem, steps: u64) -> usize {
    let forming = 5 * (problem.layout.data.size() + problem.choices()) as u64 + 500;
    (steps / (problem.graph.gather_steps(problem.data.len()) + forming)) as usize
}

/// Changes one term of `formula` at a time, for as long as that helps.
fn tune(problem: &Problem, mut formula: Formula, meter: &Meter) -> Result<Candidate> {
    let mut best = Candidate::new(problem, formula.codewords(&problem.data), meter)?;
    let (terms, choices) = (formula.terms.len(), problem.choices());
    let mut unchanged = 0;
    for trial in 0..weighings(problem, STAGE_STEPS) {
        if unchanged == terms * choices || best.weight == 0.0 {
            break;
        }
        let (term, value) = (trial % terms, scattered(trial / terms % choices, choices));
        let old = std::mem::replace(&mut formula.terms[term], value);
        if old != value && best.consider(problem, formula.codewords(&problem.data), meter)? {
            unchanged = 0;
        } else {
            formula.terms[term] = old;
            unchanged += 1;
        }
    }
    meter.advance(1).map(|()| best)
}

/// A permutation of the numbers below `count` that spreads its first values widely.
fn scattered(index: usize, count: usize) -> u32 {
    // A prime above every count, so that it shares no factor with one.
    const PRIME: u64 = 2_654_435_761;
    (index as u64 * PRIME % count as u64) as u32
}

/// `formula` with other constants. Some of these miss more at first, and less after a descent.
fn shifted(problem: &Problem, formula: &Formula, meter: &Meter) -> Result<Vec<Candidate>> {
    let count = (weighings(problem, 5 * STAGE_STEPS) / 4).min(problem.choices()).min(8);
    let with_constant = |index| {
        let mut formula = formula.clone();
        formula.terms[0] = scattered(index, problem.choices());
        Candidate::new(problem, formula.codewords(&problem.data), meter)
    };
    (0..count).map(with_constant).collect()
}

fn anneal(problem: &Problem, best: &mut Candidate, seed: u64, meter: &Meter) -> Result<()> {
    let words = (problem.data.len() * problem.choices()) as u64;
    let steps = (words * 200_000).min(ANNEALING_STEPS) / TEMPERATURES.len() as u64;
    for (round, temperature) in (0..).zip(TEMPERATURES) {
        // On a large graph, setting out would take more steps than the walk.
        if best.weight > 0.0 && weighings(problem, 3 * steps) >= 3 {
            let mut walk = Walk::new(problem, best.codewords.clone(), meter)?;
            let mean = walk.mean_rise();
            walk.anneal(
                temperature * mean,
                steps,
                seed.wrapping_mul(TEMPERATURES.len() as u64).wrapping_add(round),
            );
            walk.descend(walk.steps + steps);
            best.consider(problem, walk.codewords, meter)?;
        }
        meter.advance(1)?;
    }
    Ok(())
}
