//! Turns a memory test's counts into a table of checks: `cargo run --example measured_cells`.

use error_graph::{CellModel, Code, Designer, ErrorGraph, Method};

/// Made-up counts: a row for each level written, a column for each level read back.
const COUNTS: [[u32; 4]; 4] =
    [[999_100, 880, 20, 0], [35, 998_400, 1_500, 65], [0, 60, 999_700, 240], [0, 0, 410, 999_590]];

fn main() -> Result<(), error_graph::Error> {
    let mut cell = CellModel::new(4)?;
    for (from, row) in (0..).zip(COUNTS) {
        for (to, count) in (0..).zip(row) {
            cell.insert(from, to, f64::from(count) / 1e6)?;
        }
    }
    // One byte in four cells, and a fifth cell for its check.
    let graph = ErrorGraph::from_cell(5, &cell)?;
    let designer = Designer::new(&graph, 4)?;
    let design = designer.design(Method::Best)?;

    println!("The chance that a stored byte changes unnoticed:");
    for baseline in designer.baselines() {
        let chance = designer.baseline(baseline)?.evaluation.undetected_probability;
        println!("{baseline:24} {:.3e}", chance.unwrap_or(f64::NAN));
    }
    let chance = design.evaluation.undetected_probability;
    println!("{:24} {:.3e}", "designed", chance.unwrap_or(f64::NAN));
    println!("const CHECKS: [u8; 256] = {:?};", design.code.checks().collect::<Vec<_>>());
    println!("The byte 0x1B is stored as {:?}.", design.code.encode(&[0, 1, 2, 3])?);
    Ok(())
}
