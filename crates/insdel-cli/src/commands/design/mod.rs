//! `insdel design`.

mod report;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use error_graph::{CheckCode, Code, Designer, Method};
use insdel_text::design::{
    ModelReader, check_dot_size, check_table, read_outer_words, spreadsheet_check_table, write_dot,
};

use crate::files::{Inputs, Outputs, tell};
use crate::outcome::Outcome;
use crate::progress;

/// Designs the check symbols that detect the most of a measured error model
#[derive(clap::Args)]
#[command(after_help = "\
The model has a row for each way that one cell fails, with its levels numbered from 0:

  from,to,weight
  0,1,4.6E-05
  1,2,0.0044%

An error of a word weighs the product over its cells. A row with from equal to to gives the weight
of staying; without one, it is 1 minus that level's other weights. With no weight column, every
error counts as 1.

Example:
  insdel design crates/error-graph/examples/flash.csv --data 3 --table checks.csv --dot missed.dot")]
pub struct Args {
    /// The error model, or - for standard input
    #[arg(value_name = "MODEL.csv")]
    model: Option<PathBuf>,
    /// The number of data cells
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u16).range(1..))]
    data: u16,
    /// The number of check cells [default: 1, or with --edges the rest of a word]
    #[arg(long, value_name = "M", value_parser = clap::value_parser!(u16).range(1..))]
    check: Option<u16>,
    /// greedy is the rank heuristic, best adds local search, exact proves the optimum of small codes
    #[arg(long, value_enum, ignore_case = true, default_value = "best")]
    method: MethodName,
    /// Reads from and to as whole words, the data and then the check, such as 0013
    #[arg(long)]
    edges: bool,
    /// The number of levels of a cell [default: one more than the highest in the model]
    #[arg(long, value_name = "Q")]
    q: Option<u64>,
    /// Each row also holds the other way round
    #[arg(long)]
    undirected: bool,
    /// Counts every error as 1, to miss the fewest
    #[arg(long)]
    unweighted: bool,
    /// The data are an outer code's words: one a line, or the column "codeword" of a CSV
    #[arg(long, value_name = "FILE")]
    outer: Option<PathBuf>,
    /// The seed of the local search
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Writes each data word with its check and its codeword
    #[arg(long, value_name = "F.csv")]
    table: Option<PathBuf>,
    /// Writes the table's words as ="0011", so that a spreadsheet keeps their leading zeros
    #[arg(long, requires = "table")]
    spreadsheet: bool,
    /// Writes the undetected errors as a Graphviz graph
    #[arg(long, value_name = "F.dot")]
    dot: Option<PathBuf>,
    /// Replaces these files if they exist
    #[arg(long)]
    force: bool,
    /// Prints one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MethodName {
    Greedy,
    Best,
    Exact,
}

/// Whether a spreadsheet would shorten a codeword. It takes words with spaces in them for text.
fn has_leading_zeros(code: &CheckCode) -> bool {
    code.codeword_alphabet() <= 10 && code.codewords().any(|word| word[0] == 0)
}

pub fn run(args: Args) -> Result<Outcome> {
    let mut inputs = Inputs::new();
    let model = inputs.open_text(args.model.as_deref())?;
    let outer = args.outer.as_deref().map(|path| inputs.open_text(Some(path))).transpose()?;
    let mut outputs = Outputs::after(inputs);
    let mut create = |path: &Option<PathBuf>| {
        path.as_deref().map(|path| outputs.create_text(Some(path), args.force)).transpose()
    };
    let (table_file, dot_file) = (create(&args.table)?, create(&args.dot)?);
    ensure!(
        !(outputs.has_taken_stdout() && args.json),
        "--json needs standard output; give a file name for -"
    );
    let stdout = outputs.printer_unless_taken()?;

    let graph = ModelReader::new(args.data)
        .with_check(args.check)
        .with_levels(args.q)
        .with_edges(args.edges)
        .with_undirected(args.undirected)
        .with_unweighted(args.unweighted)
        .read(model.into_text()?, |note| tell(format_args!("note: {note}")))?;
    let mut designer = Designer::new(&graph, args.data.into())?.with_seed(args.seed);
    if let Some(outer) = outer {
        let name = outer.name.clone();
        let words = read_outer_words(outer.into_text()?, args.data.into(), graph.word_alphabet())?;
        designer = designer.with_outer_words(words).context(name)?;
    }

    let (method, name) = match args.method {
        MethodName::Greedy => (Method::Greedy, "greedy"),
        MethodName::Best => (Method::Best, "best"),
        MethodName::Exact => (Method::Exact, "exact"),
    };
    let clock = progress::clock("scoring the known codes");
    let mut designs = Vec::new();
    for baseline in designer.baselines() {
        designs.push((baseline.to_string(), designer.baseline(baseline)?));
    }
    drop(clock);
    if dot_file.is_some() {
        check_dot_size(&graph, designs.iter().map(|(_, design)| design))?;
    }
    let observer = progress::shares("designing");
    designs.insert(
        0,
        (
            name.into(),
            designer
                .clone()
                .with_progress(codes_channel::progress::Progress::new(&observer))
                .design(method)?,
        ),
    );
    drop(observer);

    let design = &designs[0].1;
    if let Some(file) = table_file {
        let table = if args.spreadsheet { spreadsheet_check_table } else { check_table };
        file.save(table(&design.code))?;
        if !args.spreadsheet && has_leading_zeros(&design.code) {
            tell(format_args!(
                "note: a spreadsheet would drop the leading zeros of the table's words; \
                 --spreadsheet keeps them"
            ));
        }
    }
    if args.json {
        stdout.json(&report::object(&graph, &designs, args.outer.is_some()))?;
    } else {
        stdout.print(report::text(&graph, &designs))?;
    }
    if let Some(mut file) = dot_file {
        write_dot(&mut file, graph.undetected(&design.code)?, graph.word_alphabet())?;
        file.commit()?;
    }
    Ok(Outcome::Done)
}
