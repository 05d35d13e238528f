//! Benchmarks of `insdel-dna`: speed, memory and growth, and the density that a channel allows.

mod commands;

use std::time::Instant;

use anyhow::{Context, Result, ensure};
use benches::{Plot, Report, Scale, Target, duration};
use codes_channel::Rng;
use insdel_dna::{Options, Pool, Sequencer, decode, encode};

/// A random file, its pool, and its reads as lines of text.
struct Run {
    file: Vec<u8>,
    pool: Pool,
    lines: String,
}

impl Run {
    /// Without a `channel`, the one that the pool is planned for.
    fn new(len: usize, options: &Options, channel: Option<Sequencer>) -> Result<Self> {
        let file = Rng::new(len as u64).word::<[u8]>(len, 256);
        let pool = encode(&file, options)?;
        let channel = channel.or(pool.plan().channel().cloned()).context("no channel")?;
        let strands: Vec<String> = pool.strands().collect();
        let lines = channel.reads(&strands)?.map(|read| read + "\n").collect();
        Ok(Self { file, pool, lines })
    }

    /// The seconds of one decoding, which must succeed.
    fn decode(&self, threads: usize) -> Result<f64> {
        let threads = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
        let start = Instant::now();
        let (file, _) = threads.install(|| decode(self.lines.lines()))?;
        ensure!(file == self.file, "the file differs");
        Ok(start.elapsed().as_secs_f64())
    }
}

fn noisy_reads(report: &mut Report) -> Result<()> {
    let cases = [(0.13, Target::AtMost(5.0)), (0.24, Target::None), (0.28, Target::None)];
    let mut times = Vec::new();
    for &(rate, target) in &cases[..if report.quick() { 1 } else { 3 }] {
        let channel = Sequencer::new()
            .with_errors(0.45 * rate, 0.02 * rate, 0.53 * rate)?
            .with_coverage(30.0)?
            .with_dropout(0.0)?
            .with_even_coverage(true);
        let run = Run::new(19_000, &Options::new().with_density(1.5)?.with_tag(1)?, Some(channel))?;
        let (time, edits) = (run.decode(1)?, format!("{:.0}% edits", 100.0 * rate));
        report.checks.seconds(&format!("Decoding 19 kB from 30 reads with {edits}"), time, target);
        times.push(format!("{} at {edits}", duration(time)));
    }
    report.paragraph(format!(
        "One decoding of 19 kB in memory, in version 1 at 1.5 bits a base and from 30 reads a \
         strand, takes {}. Each point of the plot is the planner's pool, which was then recovered.",
        times.join(", ")
    ));
    Ok(())
}

fn densities(report: &mut Report) -> Result<()> {
    let mut plot = Plot::new(
        "A 19 kB file in strands of 150 bases, with 5% dropout",
        ("errors for each base, in %", Scale::Linear),
        ("net bits a base", Scale::Linear),
    );
    let percents: &[f64] =
        if report.quick() { &[1.0, 6.0, 12.0] } else { &[1.0, 3.0, 6.0, 9.0, 12.0, 15.0] };
    for coverage in [2.0, 5.0, 10.0, 30.0] {
        let point = |&percent: &f64| {
            let options =
                Options::new().with_error_rate(percent / 100.0)?.with_coverage(coverage)?;
            let run = Run::new(19_000, &options, None)?;
            run.decode(rayon::current_num_threads())
                .with_context(|| format!("{percent}% at coverage {coverage}"))?;
            Ok((percent, run.pool.plan().density()))
        };
        plot.curve(
            format!("{coverage} reads a strand"),
            percents.iter().map(point).collect::<Result<Vec<_>>>()?,
        );
    }
    report.plot("density", plot);
    Ok(())
}

fn main() -> Result<()> {
    let mut report = Report::new("insdel-dna");
    commands::speeds(&mut report)?;
    commands::growth(&mut report)?;
    noisy_reads(&mut report)?;
    densities(&mut report)?;
    report.finish()
}
