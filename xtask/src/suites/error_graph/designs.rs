//! What the methods achieve on the flash model.

use anyhow::{Result, ensure};
use codes_channel::{Conformance, Report};
use error_graph::{Code, Design, Designer, ErrorGraph, Method};

use super::paper::{flash_edges, lightest_in_table_3};
use super::{design, five_digits};
use crate::suite::{Messages, agree, check};

/// The least weights that are known for K = 1 to 7.
const RECORDS: [&str; 7] =
    ["0", "1.7529e-11", "3.6681e-11", "6.2330e-11", "9.4152e-11", "1.3222e-10", "1.7665e-10"];

/// The decoder's promise, and that of the evaluation: of all errors that can strike a codeword,
/// the decoder accepts exactly as many as are counted as undetected.
pub fn detection() -> Result<Report> {
    let mut report = Report::default();
    for (data, checks) in (1..=4).flat_map(|data| [(data, 1), (data, 2)]) {
        let graph = ErrorGraph::flash_retention(data + checks)?;
        let Design { code, evaluation, .. } =
            Designer::new(&graph, data)?.design(Method::Greedy)?;
        report.merge(check(&code, Messages::All, Conformance::new()));
        let damaged: Vec<_> = code.codewords().flat_map(|word| flash_edges(&word)).collect();
        report.patterns += damaged.len() as u64;
        let accepted = damaged.iter().filter(|(word, _)| code.decode(word).is_ok());
        agree("accepted errors", accepted.count() as u64, evaluation.undetected_edges)?;
    }
    Ok(report)
}

pub fn optima(deep: bool) -> Result<String> {
    let mut found = Vec::new();
    for data in 1..=if deep { 4 } else { 3 } {
        let exact = design(&ErrorGraph::flash_retention(data + 1)?, Method::Exact)?;
        let weight = five_digits(exact.evaluation.undetected_weight);
        agree(&format!("K = {data}"), &weight, RECORDS[data - 1])?;
        found.push(format!("{weight} for K = {data}"));
        if data == 2 {
            let checks: String = exact.code.checks().map(|check| check.to_string()).collect();
            agree("checks", checks, "3210210310320320")?;
        }
    }
    let fewest = design(&ErrorGraph::flash_retention(3)?.unweighted(), Method::Exact)?;
    agree("fewest edges at K = 2", fewest.evaluation.undetected_edges, 5)?;
    Ok(found.join(", "))
}

pub fn best(data: usize) -> Result<String> {
    let Design { code, evaluation, .. } =
        design(&ErrorGraph::flash_retention(data + 1)?, Method::Best)?;
    let damaged = code.codewords().flat_map(|word| flash_edges(&word));
    let by_edges: f64 =
        damaged.filter(|edge| code.decode(&edge.0).is_ok()).map(|edge| edge.1).sum();
    let ours = five_digits(evaluation.undetected_weight);
    agree("the weight, edge by edge", &five_digits(by_edges), &ours)?;
    let (rounded, table) = (ours.parse::<f64>()?, lightest_in_table_3(data)?);
    ensure!(rounded < table, "{ours} is not below {table:e}");
    ensure!(rounded <= RECORDS[data - 1].parse()?, "{ours} is above {}", RECORDS[data - 1]);
    Ok(format!("{ours} against {}", five_digits(table)))
}
