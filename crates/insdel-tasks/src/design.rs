//! `design`: the check symbols that detect the most of an error model.

use std::io::Write;

use clap::ValueEnum;
use codes_core::check;
use error_graph::{CheckCode, Code, Designer, ErrorGraph};
use insdel_text::Text;
use insdel_text::design::{self as text, ModelReader};
use serde::{Deserialize, Serialize};

use crate::values::default_from_flags;
use crate::{Error, Progress, Result};

/// The shape of the code, and how to read its model.
#[derive(Clone, Debug, clap::Args, Deserialize)]
#[serde(default)]
pub struct Options {
    /// The number of data cells
    #[arg(long, value_name = "K", required = true, default_value_t = 0, hide_default_value = true)]
    pub data: u16,
    /// The number of check cells [default: 1, or with --edges the rest of a word]
    #[arg(long, value_name = "M")]
    pub check: Option<u16>,
    /// How the checks are chosen
    #[arg(long, value_enum, ignore_case = true, default_value = "best")]
    pub method: Method,
    /// Reads from and to as whole words, the data and then the check, such as 0013
    #[arg(long)]
    pub edges: bool,
    /// The number of levels of a cell [default: one more than the highest in the model]
    #[arg(long, value_name = "Q")]
    pub q: Option<u64>,
    /// Each row also holds the other way round
    #[arg(long)]
    pub undirected: bool,
    /// Counts every error as 1, to miss the fewest
    #[arg(long)]
    pub unweighted: bool,
    /// The seed of the local search
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub seed: u64,
    /// Writes the table's words as ="0011", so that a spreadsheet keeps their leading zeros
    #[arg(long)]
    pub spreadsheet: bool,
    /// Refuses early if the graph of the undetected errors would be too large to write.
    #[arg(skip)]
    #[serde(rename = "dot")]
    pub wants_dot: bool,
}
default_from_flags!(Options);

/// How the checks are chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// The rank heuristic
    Greedy,
    /// Adds local search
    Best,
    /// Proves the optimum of small codes
    Exact,
}

/// The errors that a code misses.
#[derive(Clone, Debug, Serialize)]
pub struct Score {
    /// The method, or the known code.
    pub name: String,
    /// Their number.
    pub undetected_edges: u64,
    /// Their weight.
    pub undetected_weight: f64,
    /// The chance that a random codeword is read as another. None if the weights are no chances.
    pub undetected_probability: Option<f64>,
    /// The share of the model's weight that is detected.
    pub detected_share: f64,
}

impl Score {
    fn new(name: String, error_graph::Design { evaluation, .. }: &error_graph::Design) -> Self {
        Self {
            name,
            undetected_edges: evaluation.undetected_edges,
            undetected_weight: evaluation.undetected_weight,
            undetected_probability: evaluation.undetected_probability,
            detected_share: evaluation.detected_share,
        }
    }
}

/// A code beside the known ones.
#[derive(Debug, Serialize)]
pub struct Design {
    /// As it was given.
    pub method: Method,
    /// The code's own.
    pub score: Score,
    /// Each of its figures is also a key of its own.
    #[serde(flatten)]
    spread_score: Score,
    /// Whether no code is better, by proof.
    pub optimal: bool,
    /// The data cells.
    pub data: usize,
    /// The check cells.
    pub check: usize,
    /// The levels of a cell.
    pub q: u64,
    /// The errors of the model.
    pub edges: u64,
    /// Their weight.
    pub weight: f64,
    /// Those of the known codes.
    pub baselines: Vec<Score>,
    /// The data, if they are an outer code's words.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub data_words: Option<Vec<String>>,
    /// By data word, in lexicographic order.
    pub checks: Vec<u32>,
    /// The code.
    #[serde(skip)]
    pub code: CheckCode,
    #[serde(skip)]
    graph: ErrorGraph,
    #[serde(skip)]
    is_for_spreadsheet: bool,
}

impl Design {
    /// Each data word with its check and its codeword, as CSV.
    pub fn table(&self) -> String {
        match self.is_for_spreadsheet {
            true => text::spreadsheet_check_table(&self.code),
            false => text::check_table(&self.code),
        }
    }

    /// Writes the undetected errors for Graphviz.
    pub fn write_dot(&self, output: impl Write) -> Result<()> {
        text::write_dot(output, self.graph.undetected(&self.code)?, self.q).map_err(Error::Write)
    }
}

/// Designs a code for `model`, on the `outer` words if there are any. `on_note` is told whatever has
/// to be assumed about the model.
pub fn run(
    model: Text<'_>,
    outer: Option<Text<'_>>,
    options: &Options,
    on_note: impl FnMut(String),
    progress: Progress,
) -> Result<Design> {
    let data = usize::from(options.data);
    check::size("data", data, 1..=usize::MAX)?;
    check::size("check", options.check.unwrap_or(1).into(), 1..=usize::MAX)?;
    let graph = ModelReader::new(options.data)
        .with_check(options.check)
        .with_levels(options.q)
        .with_edges(options.edges)
        .with_undirected(options.undirected)
        .with_unweighted(options.unweighted)
        .read(model, on_note)?;
    let (q, has_outer) = (graph.word_alphabet(), outer.is_some());
    let mut designer = Designer::new(&graph, data)?.with_seed(options.seed).with_progress(progress);
    if let Some(outer) = outer {
        let words = text::read_outer_words(outer, data, q)?;
        designer = designer.with_outer_words(words)?;
    }
    let mut baselines = Vec::new();
    for known in designer.baselines() {
        baselines.push((known.to_string(), designer.baseline(known)?));
    }
    if options.wants_dot {
        text::check_dot_size(&graph, baselines.iter().map(|(_, design)| design))?;
    }
    let (method, name) = match options.method {
        Method::Greedy => (error_graph::Method::Greedy, "greedy"),
        Method::Best => (error_graph::Method::Best, "best"),
        Method::Exact => (error_graph::Method::Exact, "exact"),
    };
    let design = designer.design(method)?;
    let (score, code) = (Score::new(name.into(), &design), design.code);
    let data_words = || code.codewords().map(|word| text::spell_word(&word[..data], q)).collect();
    Ok(Design {
        method: options.method,
        spread_score: score.clone(),
        score,
        optimal: design.optimal,
        data,
        check: code.codeword_len() - data,
        q,
        edges: graph.edge_count(),
        weight: graph.total_weight(),
        baselines: baselines.into_iter().map(|(name, known)| Score::new(name, &known)).collect(),
        data_words: has_outer.then(data_words),
        checks: code.checks().collect(),
        code,
        graph,
        is_for_spreadsheet: options.spreadsheet,
    })
}
