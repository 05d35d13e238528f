//! The checks of `insdel-dna`. A trial is one set of reads of a pool.

mod copies;
mod molecules;
mod trials;

use anyhow::{Result, anyhow, ensure};
use insdel_dna::progress::Progress;
use insdel_dna::{Options, Sequencer};
use rayon::prelude::*;

use self::trials::{
    bears_dropout, benchmark_pool, hard_reads, one_read, random_file, recovers, strands, tube,
};
use crate::suite::{Suite, run_trials};

const NAME: &str = "dna";

pub fn suite(deep: bool) -> Suite {
    let mut suite = Suite::new("insdel-dna");
    let mut files = vec![("19 kB, 1.15 bits a base", random_file(19_000, 0))];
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
            ensure!(file.len() < 19_000 || density >= 1.15, "only {density} bits a base");
            let trial = |seed| recovers(&file, &strands, Sequencer::new().with_seed(seed as u64));
            Ok(run_trials(if deep { 20 } else { 2 }, trial))
        });
    }
    suite.chance(NAME, "default plan, 1.5 MB: 1.26 bits a base", || {
        let density = Options::new().plan(1_500_000, Progress::NONE)?.density();
        ensure!(density >= 1.26, "only {density} bits a base");
        Ok(format!("{density:.3}"))
    });
    molecules::add(&mut suite, deep);
    let (files, largest) = if deep { (1000, 1_000_000) } else { (40, 20_000) };
    suite.chance(NAME, format!("{files} files of 0 to {largest} bytes in one tube"), move || {
        tube(files, largest)
    });
    let noisy: &[(u8, usize)] = if deep { &[(13, 10), (28, 10)] } else { &[(13, 1)] };
    for (version, tag, dropouts) in [(1, Some(1), [70, 43, 14]), (2, None, [67, 36, 4])] {
        for &(percent, pools) in noisy {
            suite.trials(
                NAME,
                format!("version {version}, 1.5 bits a base, 30 reads, {percent}% errors"),
                move || {
                    Ok(run_trials(pools, |seed| {
                        benchmark_pool(tag, f64::from(percent) / 100.0, seed as u64)
                    }))
                },
            );
        }
        for (density, percent) in [0.5, 1.0, 1.5].into_iter().zip(dropouts) {
            suite.trials(
                NAME,
                format!("version {version}, {density} bits a base, {percent}% dropout"),
                move || {
                    let trial =
                        |seed| bears_dropout(tag, density, f64::from(percent) / 100.0, seed as u64);
                    Ok(run_trials(if deep { 20 } else { 1 }, trial))
                },
            );
        }
    }
    if deep {
        let claim = "100 pools near their limit: 20 reads a molecule do as well as 1";
        suite.chance(NAME, claim, || copies::more_reads_do_no_harm(100));
        for (percent, density, dropout) in [(10, 0.6, 0.1), (20, 0.3, 0.25)] {
            let claim = format!("version 1, {density} bits a base, 1 read, {percent}% errors");
            let trial =
                move |seed| one_read(density, dropout, f64::from(percent) / 100.0, seed as u64);
            suite.trials(NAME, claim, move || Ok(run_trials(10, trial)));
        }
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
