//! Plans for few molecules and for great losses, on the channels that they state.

use anyhow::{Context, Result};
use insdel_dna::{Error, Options, encode};

use super::NAME;
use super::trials::{random_file, recovers};
use crate::suite::{Suite, run_trials};

pub fn add(suite: &mut Suite, deep: bool) {
    let (file_len, runs) = if deep { (19_000, 20) } else { (2000, 2) };
    let mut row = |claim: String, options: Result<Options, Error>, depth: f64| {
        let options = options.map_err(|error| error.to_string());
        suite.trials(NAME, claim, move || {
            let file = random_file(file_len, 0);
            let pool = encode(&file, &options.clone().map_err(anyhow::Error::msg)?)?;
            let strands = Vec::from_iter(pool.strands());
            let channel = pool.plan().channel().context("the plan states no channel")?;
            let channel = channel.clone().with_coverage(depth)?;
            Ok(run_trials(runs, |seed| {
                recovers(&file, &strands, channel.clone().with_seed(seed as u64))
            }))
        });
    };
    // The depth that is planned for, and the one that is sequenced.
    let depths: &[(f64, f64)] = match deep {
        true => &[(5.0, 5.0), (5.0, 10.0), (5.0, 20.0), (5.0, 50.0), (50.0, 50.0)],
        false => &[(5.0, 5.0), (5.0, 20.0)],
    };
    for (version, tag) in [(2, None), (1, Some(1))].into_iter().take(if deep { 2 } else { 1 }) {
        let options = || tag.into_iter().try_fold(Options::new(), Options::with_tag);
        for &(planned, depth) in depths {
            let claim = format!(
                "version {version}, 1 copy, 2% synthesis errors: {depth} reads, planned for {planned}"
            );
            let one_copy =
                || options()?.with_copies(1.0)?.with_synthesis_error(0.02)?.with_coverage(planned);
            row(claim, one_copy(), depth);
        }
        if deep {
            let claim = format!("version {version}, planned for 85% dropout");
            row(claim, options().and_then(|options| options.with_dropout(0.85)), 5.0);
        }
    }
}
