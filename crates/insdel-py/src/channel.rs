//! Codes in simulation on seeded channels.

use std::ops::Range;

use codes_catalog::{AnyCode, Visitor};
use codes_channel::{Sweep, Tally};
use codes_core::{Code, Error, Symbols, check};
use pyo3::prelude::*;
use serde_json::json;

use crate::failure::Result;
use crate::options::Options;
use crate::threads::{Stop, aside};
use crate::value::Fields;

struct Trials<'a>(&'a Sweep, Range<u64>, &'a Stop);

impl Visitor for Trials<'_> {
    type Output = std::result::Result<Vec<Tally>, Error>;

    fn visit<M: Symbols + ?Sized, W: Symbols + ?Sized>(
        self,
        code: &dyn Code<Message = M, Word = W>,
    ) -> Self::Output {
        self.0.run(code, self.1, codes_channel::progress::Progress::new(&|_, _| self.2.observe()))
    }
}

/// The fields of each `Tally`.
#[pyfunction]
pub fn simulate(py: Python<'_>, options: Options) -> PyResult<Fields> {
    let specs: Vec<String> = options.get("codes")?;
    let lists = [options.get("delete")?, options.get("insert")?, options.get("flip")?];
    let lists: [Vec<f64>; 3] = lists.map(Option::unwrap_or_default);
    let (burst, reads) = (options.burst()?, options.get::<Vec<usize>>("reads")?);
    let (nanopore, seed) = (options.get::<bool>("nanopore")?, options.get("seed")?);
    let trials = options.get("trials.start")?..options.get("trials")?;
    aside(py, move |stop| {
        let sweep = Sweep::new(&lists[0], &lists[1], &lists[2], burst.clone())?.with_seed(seed);
        let count = (specs.len() * reads.len()).saturating_mul(sweep.chances().len());
        check::size("combinations", count, 0..=Sweep::MAX_CHANNELS)?;
        if nanopore {
            let one = check::size("burst", *burst.end(), 1..=1);
            one.map_err(|error| error.given("a nanopore, which makes its own bursts"))?;
        }
        let sweep = if nanopore { sweep.like_nanopore() } else { sweep };
        // Every mistake shows before the first long run.
        let sweeps = reads.iter().map(|&reads| Ok(sweep.clone().with_reads(reads)?));
        let sweeps = sweeps.collect::<Result<Vec<_>>>()?;
        let codes = specs.iter().map(|spec| Ok(spec.parse()?)).collect::<Result<Vec<AnyCode>>>()?;
        codes.iter().try_for_each(|code| code.visit(Trials(&sweep, 0..0, stop)).map(drop))?;

        let mut rows = Vec::new();
        for (spec, code) in specs.iter().zip(&codes) {
            for (sweep, reads) in sweeps.iter().zip(&reads) {
                let tallies = code.visit(Trials(sweep, trials.clone(), stop))?;
                rows.extend(sweep.chances().zip(tallies).map(|([delete, insert, flip], tally)| {
                    json!({
                        "spec": spec, "delete": delete, "insert": insert, "flip": flip,
                        "burst_min": burst.start(), "burst": burst.end(),
                        "nanopore": nanopore, "reads": reads,
                        "right": tally.right, "refused": tally.refused, "wrong": tally.wrong,
                    })
                }));
            }
        }
        Ok(Fields(rows.into()))
    })
}

#[pyfunction]
pub fn wilson_interval(options: Options) -> PyResult<(f64, f64)> {
    let (count, trials) = (options.get("count")?, options.get("trials")?);
    check::range("count", count, 0..=trials).map_err(crate::failure::Failure::from)?;
    Ok(codes_channel::wilson_interval(count, trials))
}
