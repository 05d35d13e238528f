//! Failures against the rate of edits. The counts are seeded, so the plot is the same in every run.

use anyhow::Result;
use codes_channel::progress::Progress;
use codes_channel::{Sweep, Tally};
use insdel_report::{Plot, Point, Scale};
use tree_code::TreeCode;

/// A point takes batches of words until it has this many failures or this many words.
const ENOUGH_FAILURES: u64 = 30;
const MOST_WORDS: u64 = 5000;
const BATCH: u64 = 50;

fn point(code: &TreeCode, reads: usize, percent: f64) -> Result<Point> {
    let third = [percent / 300.0];
    let sweep = Sweep::new(&third, &third, &third, 1..=1)?.with_reads(reads)?;
    let mut tally = Tally::default();
    while tally.refused + tally.wrong < ENOUGH_FAILURES && tally.trials() < MOST_WORDS {
        tally = tally + sweep.run(code, tally.trials()..tally.trials() + BATCH, Progress::NONE)?[0];
    }
    let failures = tally.refused + tally.wrong;
    let (low, high) = tally.interval(failures);
    Ok(Point::new(percent, failures as f64 / tally.trials() as f64).within(low, high))
}

/// `code` has 225 bits in 150 bases.
pub fn plot(code: &TreeCode) -> Result<Plot> {
    let mut plot = Plot::new(
        "Tree code, 1.5 bits a base in 150 bases: words that fail",
        ("edits in each read, split equally (%)", Scale::Linear),
        ("share refused or wrong", Scale::Log),
    );
    for (name, reads, percents) in [
        ("1 read", 1, [0.5, 1.0, 2.0, 3.0, 5.0]),
        ("2 reads", 2, [5.0, 6.5, 8.0, 11.0, 14.0]),
        ("3 reads", 3, [11.0, 13.0, 15.0, 17.0, 20.0]),
        ("5 reads", 5, [18.0, 20.0, 22.0, 24.0, 26.0]),
    ] {
        let points = percents.into_iter().map(|percent| point(code, reads, percent));
        plot.curve(name, points.collect::<Result<Vec<_>>>()?);
    }
    Ok(plot)
}
