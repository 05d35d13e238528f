//! The checks of `racetrack-sim`.

mod delimiters;
mod guarantees;
mod heads;
mod paper;
mod rates;
mod study;
mod tables;

use anyhow::Result;
use codes_channel::Rng;
use racetrack_sim::{Faults, Memory, Scheme};

use crate::suite::Suite;

const PAPER: &str = "Archer et al.";
const DOC: &str = "docs/racetrack.md";

pub fn suite(deep: bool) -> Suite {
    let mut suite = Suite::new("racetrack-sim");
    guarantees::add(&mut suite, deep);
    heads::add(&mut suite, deep);
    suite.fact(PAPER, "Example delimiters", delimiters::examples);
    suite.fact(PAPER, "Figure 3, by the strict definition", delimiters::minimum_lengths);
    suite.fact(PAPER, "Table 3", move || paper::table_3(if deep { 100_000 } else { 10_000 }));
    suite.fact(PAPER, "A skip and a repeat fool FC1", paper::fc1_is_fooled);
    suite.fact(PAPER, "FC2 stays put after a skip in its delimiter", paper::fc2_stays_put);
    suite.fact(PAPER, "Figures 5 and 6: GreenFlag and FC1", rates::words);
    suite.fact(PAPER, "Figure 7: FC2", rates::arrays);
    suite.fact(PAPER, "FC2 with shifts anywhere", rates::shifts_anywhere);
    suite.fact(PAPER, "The main causes of FC2's failures", rates::scenarios);
    suite.fact(PAPER, "FC2's erasure decoder", rates::erasure_gain);
    suite.fact(PAPER, "Runs of reads, against plain Monte Carlo", move || rates::runs(deep));
    suite.table(DOC, "delimiter-lengths", delimiters::table);
    suite.table(DOC, "word-rates", tables::words);
    suite.table(DOC, "head-rates", tables::heads);
    suite.table(DOC, "erasure-rates", tables::erasure);
    suite.table(DOC, "run-rates", tables::runs);
    suite.table(DOC, "size-rates", tables::sizes);
    suite
}

const FAULT_KINDS: [fn(Faults, usize) -> Faults; 3] = [Faults::skip, Faults::repeat, Faults::flip];

fn random_data(scheme: &Scheme, rng: &mut Rng) -> Vec<u64> {
    (0..scheme.data_tracks()).map(|_| rng.below(1 << scheme.data_len())).collect()
}

fn memory_with(scheme: Scheme, arrays: &[Vec<u64>]) -> Result<Memory> {
    let mut memory = Memory::new(scheme);
    arrays.iter().try_for_each(|data| memory.push(data))?;
    Ok(memory)
}
