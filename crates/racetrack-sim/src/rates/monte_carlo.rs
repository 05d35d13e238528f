//! Plain Monte Carlo: whole memories, written and read under random errors.

use codes_channel::{Rng, wilson_interval};
use codes_core::progress::{Cancelled, Meter};
use rayon::prelude::*;

use super::job::Job;
use super::tally::Total;
use super::trial::{DUE, SDC};
use super::{Estimate, Rate, ShiftsIn};
use crate::memory::Memory;
use crate::track::Faults;

/// About how many words a thread reads at once.
const BATCH_WORDS: usize = 1 << 16;
/// The most batches between two looks at the intervals.
const MAX_ROUND: u64 = 256;
/// The relative margin of both rates at which further trials are spared.
const ENOUGH: f64 = 0.02;

/// The failures of one kind: their sum over the runs, and the sum of each run's square.
#[derive(Clone, Copy, Default)]
struct Sums {
    failures: u64,
    squares: u64,
}

impl Sums {
    /// A lost track fails many reads of its run, so only the runs are independent. The Wilson
    /// interval is that of as many independent reads as would give the same variance:
    /// n = p(1 − p) / Var(p), which lies between the number of runs and that of reads.
    fn total(&self, runs: u64, reads: usize) -> Total {
        let (runs, reads) = (runs as f64, reads as f64);
        let value = self.failures as f64 / (runs * reads);
        // One more run that fails throughout stands for those that were too rare to show.
        let spread = self.squares as f64 / (reads * reads) - runs * value * value + 1.0;
        let independent = (value * (1.0 - value) * runs * runs / spread).clamp(runs, runs * reads);
        let count = self.failures as f64 * (independent.round() / (runs * reads));
        let interval = |count: f64| wilson_interval(count as u64, independent.round() as u64);
        Total { value, low: interval(count.floor()).0, high: interval(count.ceil()).1 }
    }
}

pub(super) fn run(job: &Job, meter: &Meter) -> Result<Estimate, Cancelled> {
    let reads = job.seek_every.unwrap_or(1);
    let all_runs = (job.trials / reads as u64).max(1);
    let size = (BATCH_WORDS / (reads * job.scheme.tracks())).max(1) as u64;
    let (mut runs, mut round, mut sums) = (0, 2, [Sums::default(); 2]);
    loop {
        let end = all_runs.min(runs + round * size);
        let batch = |start: u64| {
            let batch = start..end.min(start + size);
            let counts: Vec<_> = batch.map(|run| failures_in_run(job, run)).collect();
            meter.advance((counts.len() * reads) as u64).map(|()| counts)
        };
        let starts: Vec<u64> = (runs..end).step_by(size as usize).collect();
        let batches: Vec<_> = starts.into_par_iter().map(batch).collect::<Result<_, _>>()?;
        for counts in batches.iter().flatten() {
            for (sums, count) in sums.iter_mut().zip(counts) {
                sums.failures += count;
                sums.squares += count * count;
            }
        }
        (runs, round) = (end, MAX_ROUND.min(2 * round));
        let totals = sums.map(|sums| sums.total(runs, reads));
        let is_known = |total: &Total| total.high - total.low <= 2.0 * ENOUGH * total.value;
        if runs == all_runs || totals.iter().all(is_known) {
            return Ok(Estimate {
                rates: totals.map(|total| Rate { total, data_bits: job.scheme.data_bits() }),
                scenarios: Vec::new(),
                uncovered: 0.0,
                trials: runs * reads as u64,
                monte_carlo: true,
            });
        }
    }
}

fn failures_in_run(job: &Job, run: u64) -> [u64; 2] {
    let (scheme, mut rng) = (job.scheme, Rng::for_trial(2, job.seed).fork(run));
    let (uncounted, reads) = job.seek_every.map_or((1, 2), |reads| (0, reads));
    // Arrays on both sides, for ports that stray.
    let margin = 1 + reads / 32;
    let mut random_data =
        |_| (0..scheme.data_tracks()).map(|_| rng.bits(scheme.data_len())).collect();
    let arrays: Vec<Vec<u64>> = (0..reads + 2 * margin).map(&mut random_data).collect();
    let mut memory = Memory::new(scheme);
    let stored = arrays.iter().try_for_each(|data| memory.push(data));
    stored.and_then(|()| memory.seek(margin)).unwrap_or_else(|error| unreachable!("{error}"));

    let (mut faults, mut failures) = (vec![Faults::NONE; scheme.tracks()], [0; 2]);
    for (read, data) in arrays[margin..][..reads].iter().enumerate() {
        draw_faults(job, &mut faults, &mut rng);
        match memory.read_next(&faults) {
            _ if read < uncounted => {}
            Ok(found) => failures[SDC] += u64::from(found != *data),
            Err(_) => failures[DUE] += 1,
        }
    }
    failures
}

fn draw_faults(Job { scheme, noise, .. }: &Job, faults: &mut [Faults], rng: &mut Rng) {
    faults.fill(Faults::NONE);
    let shift_len = match noise.shifts_in() {
        ShiftsIn::Anywhere => scheme.word_len(),
        ShiftsIn::Codeword => scheme.vt_len(),
    };
    for (chance, len, are_shifts) in
        [(noise.p_shift(), shift_len, true), (noise.p_flip(), scheme.word_len(), false)]
    {
        let mut at = rng.wait(chance);
        while at < (len * faults.len()) as u64 {
            let (track, bit) = (&mut faults[at as usize / len], at as usize % len);
            *track = match (are_shifts, rng.bits(1)) {
                (true, 0) => track.skip(bit),
                (true, _) => track.repeat(bit),
                (false, _) => track.flip(bit),
            };
            at = rng.wait(chance).saturating_add(at + 1);
        }
    }
}
