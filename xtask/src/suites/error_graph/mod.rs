//! The checks of `error-graph`.

mod designs;
mod paper;

use anyhow::Result;
use error_graph::{Design, Designer, ErrorGraph, Method};

use crate::suite::Suite;

const PAPER: &str = "Nieß, Kern, Gössel";

pub fn suite(deep: bool) -> Suite {
    let mut suite = Suite::new("error-graph");
    suite.guarantee("check-code", "flash, K = 1 to 4, M = 1 and 2", designs::detection);
    suite.fact(PAPER, "Figures 1 to 4 and 8", paper::figures);
    suite.fact(PAPER, "Table II", paper::table_2);
    suite.fact(PAPER, "The order of selection", paper::selection_order);
    suite.fact(PAPER, "Table III, as corrected", paper::table_3);
    suite.fact(PAPER, "Claims of Section V, as corrected", paper::corrections);
    suite.fact(PAPER, "exact finds the optimum", move || designs::optima(deep));
    for data in 2..=7 {
        let claim = format!("best beats Table III at K = {data}");
        suite.fact(PAPER, claim, move || designs::best(data));
    }
    suite
}

/// A design with one check cell.
fn design(graph: &ErrorGraph, method: Method) -> Result<Design> {
    Ok(Designer::new(graph, graph.word_len() - 1)?.design(method)?)
}

/// As the paper prints a weight.
fn five_digits(weight: f64) -> String {
    if weight == 0.0 { "0".into() } else { format!("{weight:.4e}") }
}
