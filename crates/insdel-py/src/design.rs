//! Check symbols designed for an error model.

use codes_core::check;
use error_graph::{CheckCode, Code, Design, Designer, Method};
use insdel_text::Text;
use insdel_text::design::{
    ModelReader, check_dot_size, check_table, read_outer_words, spreadsheet_check_table, write_dot,
};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use serde_json::{Value, json};

use crate::options::Options;
use crate::threads::aside;
use crate::value::Fields;

const METHODS: &[(&str, Method)] =
    &[("best", Method::Best), ("greedy", Method::Greedy), ("exact", Method::Exact)];

fn score(name: impl ToString, design: &Design) -> Value {
    let found = &design.evaluation;
    json!([
        name.to_string(),
        found.undetected_edges,
        found.undetected_weight,
        found.undetected_probability,
        found.detected_share,
    ])
}

/// The fields of a `Design`, and its codewords one after another.
#[pyfunction]
pub fn design(
    py: Python<'_>,
    model: PyBackedBytes,
    outer: Option<PyBackedBytes>,
    options: Options,
) -> PyResult<(Fields, Vec<u8>)> {
    let (data, cells) = (options.get::<u16>("data")?, options.get::<Option<u16>>("check")?);
    let reader = ModelReader::new(data)
        .with_check(cells)
        .with_levels(options.get("q")?)
        .with_edges(options.get("edges")?)
        .with_undirected(options.get("undirected")?)
        .with_unweighted(options.get("unweighted")?);
    let (method, seed) = (options.choice("method", METHODS)?, options.get("seed")?);
    let wants_dot: bool = options.get("dot")?;
    let table: Option<fn(&CheckCode) -> String> =
        match (options.get("table")?, options.get("spreadsheet")?) {
            (_, true) => Some(spreadsheet_check_table),
            (true, false) => Some(check_table),
            (false, false) => None,
        };
    aside(py, move |stop| {
        check::size("data", data.into(), 1..=usize::MAX)?;
        check::size("check", cells.unwrap_or(1).into(), 1..=usize::MAX)?;
        let mut notes = Vec::new();
        let graph = reader.read(Text::new("the model", &model[..])?, |note| notes.push(note))?;
        let (q, observer) = (graph.word_alphabet(), |_, _| stop.observe());
        let mut designer = Designer::new(&graph, data.into())?.with_seed(seed);
        if let Some(outer) = &outer {
            let words =
                read_outer_words(Text::new("the outer words", &outer[..])?, data.into(), q)?;
            designer = designer.with_outer_words(words)?;
        }
        let mut baselines = Vec::new();
        for known in designer.baselines() {
            baselines.push((known, designer.baseline(known)?));
            stop.check();
        }
        if wants_dot {
            check_dot_size(&graph, baselines.iter().map(|(_, design)| design))?;
        }
        let design = designer
            .with_progress(codes_channel::progress::Progress::new(&observer))
            .design(method)?;

        let mut dot = Vec::new();
        if wants_dot {
            write_dot(&mut dot, graph.undetected(&design.code)?, q)?;
        }
        let name = METHODS.iter().find(|known| known.1 == method).map_or("", |known| known.0);
        let fields = json!({
            "data": data,
            "check": design.code.codeword_len() - usize::from(data),
            "q": q,
            "edges": graph.edge_count(),
            "weight": graph.total_weight(),
            "optimal": design.optimal,
            "score": score(name, &design),
            "baselines": baselines.iter().map(|(name, known)| score(name, known)).collect::<Value>(),
            "checks": design.code.checks().collect::<Value>(),
            "table": table.map(|write| write(&design.code)),
            "dot": wants_dot.then(|| String::from_utf8_lossy(&dot)),
            "notes": notes,
        });
        Ok((Fields(fields), design.code.codewords().flatten().collect()))
    })
}
