//! A design as CSV and Graphviz.

use std::io::{self, BufWriter, Write};

use error_graph::{CheckCode, Code, Design, Edge, ErrorGraph};

use crate::ErrorKind;
use crate::Parameter::Switch;
use crate::error::{Error, Result, require};

/// Graphviz cannot draw nearly this many, and the file would fill a disk.
const MAX_DOT_EDGES: u64 = 5_000_000;

/// A word of cells with `q` levels: digits for up to ten, else numbers with spaces between.
pub fn spell_word(word: &[u8], q: u64) -> String {
    word.iter().map(u8::to_string).collect::<Vec<_>>().join(if q <= 10 { "" } else { " " })
}

/// A weight: in full if it is a whole number, else to five digits.
pub fn spell_weight(value: f64) -> String {
    if value.fract() == 0.0 && value < 1e15 { value.to_string() } else { format!("{value:.4e}") }
}

/// CSV with each data word, its check and its codeword.
pub fn check_table(code: &CheckCode) -> String {
    table(code, |word| word)
}

/// The same with each word as `="0011"`, which a spreadsheet shows with its leading zeros.
pub fn spreadsheet_check_table(code: &CheckCode) -> String {
    table(code, |word| format!("=\"{word}\""))
}

fn table(code: &CheckCode, cell: fn(String) -> String) -> String {
    let (data, q) = (code.message_len(), code.codeword_alphabet());
    let row = |(word, check): (Vec<u8>, u32)| {
        format!("{},{check},{}\n", cell(spell_word(&word[..data], q)), cell(spell_word(&word, q)))
    };
    let rows = code.codewords().zip(code.checks()).map(row);
    std::iter::once("data,check,codeword\n".into()).chain(rows).collect()
}

/// Checks, before a design is made, that its undetected errors will suit [`write_dot`]. Their number
/// is known only after the work, so the best of the `baselines` stands in for the design.
///
/// # Errors
///
/// If each baseline misses over 5 million errors, or listing them would take too long.
pub fn check_dot_size<'a>(
    graph: &ErrorGraph,
    baselines: impl IntoIterator<Item = &'a Design>,
) -> Result<()> {
    let best = baselines.into_iter().min_by_key(|design| design.evaluation.undetected_edges);
    let Some(Design { code, evaluation, .. }) = best else { return Ok(()) };
    let (count, data) = (evaluation.undetected_edges, code.message_len());
    let refusal =
        |why: String| Error::new(ErrorKind::Parameter("dot"), "").then(Switch("dot")).then(why);
    require!(
        count <= MAX_DOT_EDGES,
        refusal(format!(
            " would hold about {count} edges, as for the best known code, and the limit is \
             {MAX_DOT_EDGES}; leave it out, or use fewer than {data} data cells"
        ))
    );
    // Listing the edges has a limit of its own, which depends only on the number of codewords.
    graph.undetected(code).map(drop).map_err(|error| refusal(format!(": {error}")))
}

/// Writes undetected errors, between words of `q` levels, as a Graphviz graph.
///
/// # Errors
///
/// If `output` fails.
pub fn write_dot(output: impl Write, edges: impl Iterator<Item = Edge>, q: u64) -> io::Result<()> {
    let mut out = BufWriter::new(output);
    writeln!(out, "digraph undetected {{")?;
    for Edge { from, to, weight, .. } in edges {
        let (from, to) = (spell_word(&from, q), spell_word(&to, q));
        writeln!(out, "  \"{from}\" -> \"{to}\" [label=\"{}\"];", spell_weight(weight))?;
    }
    writeln!(out, "}}")?;
    out.flush()
}
