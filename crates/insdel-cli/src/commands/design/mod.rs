//! `insdel design`.

mod report;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use error_graph::{CheckCode, Code};
use insdel_tasks::design::{self, Options};

use crate::files::{Input, Inputs, JsonArg, Outputs, tell};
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
    #[command(flatten)]
    options: Options,
    /// The data are an outer code's words: one a line, or the column "codeword" of a CSV
    #[arg(long, value_name = "FILE")]
    outer: Option<PathBuf>,
    /// Writes each data word with its check and its codeword
    #[arg(long, value_name = "F.csv")]
    table: Option<PathBuf>,
    /// Writes the undetected errors as a Graphviz graph
    #[arg(long, value_name = "F.dot")]
    dot: Option<PathBuf>,
    /// Replaces these files if they exist
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    format: JsonArg,
}

/// Whether a spreadsheet would shorten a codeword. It takes words with spaces in them for text.
fn has_leading_zeros(code: &CheckCode) -> bool {
    code.codeword_alphabet() <= 10 && code.codewords().any(|word| word[0] == 0)
}

pub fn run(args: Args) -> Result<Outcome> {
    let options = Options { wants_dot: args.dot.is_some(), ..args.options };
    ensure!(args.table.is_some() || !options.spreadsheet, "--spreadsheet needs --table F.csv");
    let mut inputs = Inputs::new();
    let model = inputs.open_text(args.model.as_deref())?;
    let outer = args.outer.as_deref().map(|path| inputs.open_text(Some(path))).transpose()?;
    let mut outputs = Outputs::after(inputs);
    let mut create = |path: &Option<PathBuf>| {
        path.as_deref().map(|path| outputs.create_text(Some(path), args.force)).transpose()
    };
    let (table_file, dot_file) = (create(&args.table)?, create(&args.dot)?);
    ensure!(
        !(outputs.has_taken_stdout() && args.format.json),
        "--json needs standard output; give a file name for -"
    );
    let stdout = outputs.printer_unless_taken()?;

    let (model, outer) = (model.into_text()?, outer.map(Input::into_text).transpose()?);
    let on_note = |note| tell(format_args!("note: {note}"));
    let design = progress::watch("reading", |it| design::run(model, outer, &options, on_note, it))?;
    if let Some(file) = table_file {
        file.save(design.table())?;
        if !options.spreadsheet && has_leading_zeros(&design.code) {
            tell(
                "note: a spreadsheet would drop the leading zeros of the table's words; \
                 --spreadsheet keeps them",
            );
        }
    }
    stdout.show(args.format.json, &design, report::text)?;
    if let Some(mut file) = dot_file {
        design.write_dot(&mut file).map_err(|error| file.blame(error))?;
        file.commit()?;
    }
    Ok(Outcome::Done)
}
