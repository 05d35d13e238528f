//! The checks of `insdel-dna`. A trial is one set of reads of a pool.

mod trials;

use anyhow::{Result, anyhow, ensure};
use insdel_dna::{Options, Sequencer};
use rayon::prelude::*;

use self::trials::{benchmark_pool, hard_reads, random_file, recovers, strands};
use crate::suite::{Suite, run_trials};

const NAME: &str = "dna";

pub fn suite(deep: bool) -> Suite {
    let mut suite = Suite::new("insdel-dna");
    let mut files = vec![("19 kB, 1.2 bits a base", random_file(19_000, 0))];
    if deep {
        files.extend([
            ("0 B", Vec::new()),
            ("19 B", random_file(19, 0)),
            ("1 kB", random_file(1000, 0)),
            ("19 kB of zeros", vec![0; 19_000]),
        ]);
    }
    for (name, file) in files {
        suite.trials(NAME, format!("default plan and channel, {name}"), move || {
            let strands = strands(&file, &Options::new())?;
            let density = 8.0 * file.len() as f64 / (150 * strands.len()) as f64;
            ensure!(file.len() < 19_000 || density >= 1.2, "only {density} bits a base");
            let trial = |seed| recovers(&file, &strands, Sequencer::new().with_seed(seed as u64));
            Ok(run_trials(if deep { 20 } else { 2 }, trial))
        });
    }
    let noisy: &[(u8, usize)] = if deep { &[(13, 10), (28, 10)] } else { &[(13, 1)] };
    for &(percent, pools) in noisy {
        suite.trials(NAME, format!("1.5 bits a base, 30 reads, {percent}% errors"), move || {
            Ok(run_trials(pools, |seed| benchmark_pool(f64::from(percent) / 100.0, seed as u64)))
        });
    }
    suite.chance(NAME, "starved, mixed or too noisy: never wrong", move || {
        let trials = if deep { 2000 } else { 12 };
        let trial = |trial| hard_reads(trial).map_err(|what| anyhow!("trial {trial}: {what}"));
        let outcomes = (0..trials).into_par_iter().map(trial).collect::<Result<Vec<bool>>>()?;
        let right = outcomes.iter().filter(|&&is_right| is_right).count() as u64;
        let found = format!("{right} right and {} refused", trials - right);
        // The reads lie on both sides of the decoder's limit, or "never wrong" would say nothing.
        ensure!(
            (trials / 4..trials).contains(&right),
            "{found}: a quarter must be right, but not all"
        );
        Ok(found)
    });
    suite
}
