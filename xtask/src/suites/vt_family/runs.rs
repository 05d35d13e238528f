//! How far the d-constrained templates stretch a run of zeros.

use anyhow::Result;
use vt_family::{BitVec, Code, Template};

use crate::suite::agree;

const LEN: usize = 100;

/// The longest run in any codeword of a (d,k) message. Over all residues the
/// balancing bits can all be zero, so a run is at most k message bits and the reserved bits among
/// and around them. A codeword with that run is then searched for.
fn longest_run(d: usize, k: usize) -> Result<(usize, bool)> {
    let code = Template::d_constrained(LEN, d)?;
    let data: Vec<_> = (0..LEN).filter(|at| !code.balancing_positions().contains(at)).collect();
    let run_from = |first: usize| {
        let start = if first == 0 { 0 } else { data[first - 1] + 1 };
        data.get(first + k).unwrap_or(&LEN) - start
    };
    let first = (0..data.len()).max_by_key(|&first| run_from(first)).unwrap_or(0);
    let message: BitVec =
        (0..data.len()).map(|index| (index + 1) % (k + 1) == first % (k + 1)).collect();
    let mut reached = false;
    for a in 0..=LEN as u64 {
        let word = code.clone().with_residue(a)?.encode(&message)?;
        reached |= word.split(|_, &bit| bit).any(|run| run.len() == run_from(first));
    }
    Ok((run_from(first), reached))
}

/// The figures in the documentation of `Template::d_constrained`.
pub fn longest_runs() -> Result<String> {
    let mut found = Vec::new();
    for (d, k, documented) in [(1, 3, 12), (1, 7, 19), (2, 7, 22), (2, 10, 25)] {
        agree(
            &format!("longest run for ({d},{k}), and whether it occurs"),
            longest_run(d, k)?,
            (documented, true),
        )?;
        found.push(format!("{documented} for ({d},{k})"));
    }
    Ok(format!("runs at n = {LEN}: {}", found.join(", ")))
}
