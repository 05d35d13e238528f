//! Pools whose reads are copies of a few molecules.

use anyhow::{Result, ensure};
use codes_channel::Rng;
use insdel_dna::{Options, Sequencer, decode, encode};
use rayon::prelude::*;

use super::trials::random_file;

/// The reads of each molecule that are compared.
const DEPTHS: [f64; 2] = [1.0, 20.0];
const SEQUENCING_ERRORS: f64 = 0.005;
/// The molecules of a strand, their errors, and a density whose strand code just bears those.
const KINDS: [(f64, f64, f64); 4] =
    [(1.0, 0.03, 0.6), (1.0, 0.015, 1.0), (2.0, 0.06, 1.0), (3.0, 0.09, 1.2)];
/// The most strands that are kept, over the fewest that could do. The limit lies below it.
const MOST_SPARE: f64 = 0.25;

/// Exactly `count` copies of each original, whose errors are 60% deletions and 30% substitutions.
fn copies(originals: &[String], count: f64, rate: f64, seed: u64) -> Result<Vec<String>> {
    let channel = Sequencer::new().with_errors(0.6 * rate, 0.1 * rate, 0.3 * rate)?;
    let channel = channel.with_coverage(count)?.with_dropout(0.0)?.with_even_coverage(true);
    Ok(channel.with_seed(seed).reads(originals)?.collect())
}

/// Whether one pool comes back at each depth.
fn outcomes(seed: u64) -> Result<[bool; 2]> {
    let (file, mut rng) = (random_file(2000, seed), Rng::for_trial(32, seed));
    let (molecules, errors, density) = KINDS[seed as usize % KINDS.len()];
    let options = Options::new().with_density(density)?;
    let is_tagged = (seed as usize / KINDS.len()).is_multiple_of(2);
    let options =
        if is_tagged { options.with_tag(1)? } else { options.with_density(0.8 * density)? };
    let pool = encode(&file, &options)?;
    let mut strands = Vec::from_iter(pool.strands());
    strands.sort_by_cached_key(|_| rng.next_u64());
    let least = pool.plan().data_strands() as f64;
    strands.truncate((least * (1.0 + MOST_SPARE * rng.fraction())) as usize);
    let molecules = copies(&strands, molecules, errors, rng.next_u64())?;
    let mut outcomes = [false; 2];
    for (outcome, depth) in outcomes.iter_mut().zip(DEPTHS) {
        let found = decode(copies(&molecules, depth, SEQUENCING_ERRORS, rng.next_u64())?).ok();
        ensure!(found.as_ref().is_none_or(|found| found.0 == file), "pool {seed}: wrong data");
        *outcome = found.is_some();
    }
    Ok(outcomes)
}

/// Of so many `pools` near their limit, deep sequencing must recover as many as shallow.
pub fn more_reads_do_no_harm(pools: usize) -> Result<String> {
    let all: Vec<_> = (0..pools as u64).into_par_iter().map(outcomes).collect::<Result<_>>()?;
    let [shallow, deep] = [0, 1].map(|depth| all.iter().filter(|it| it[depth]).count());
    let harmed = all.iter().filter(|&&it| it == [true, false]).count();
    let found = format!("{shallow} from 1 read, {deep} from 20, and {harmed} only from 1");
    ensure!(deep >= shallow, found);
    // Far from the limit, the comparison would say nothing.
    ensure!((pools / 5..=4 * pools / 5).contains(&shallow), "{found}: they are not near the limit");
    Ok(found)
}
