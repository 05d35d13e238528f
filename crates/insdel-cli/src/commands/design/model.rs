//! From a CSV file to an error graph.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use error_graph::{CellModel, EdgeList, ErrorGraph};

use super::Args;
use super::numbers::{DecimalMark, WordStyle, level, unit_places};
use super::sheet::Sheet;

/// One row. Its ends are single cells, or with `--edges` whole words.
struct Transition {
    row: u64,
    from: Vec<u8>,
    to: Vec<u8>,
    weight: f64,
}

struct Model {
    sheet: Sheet,
    transitions: Vec<Transition>,
    /// The cells of a word.
    len: usize,
    weighted: bool,
}

pub fn graph(args: &Args) -> Result<ErrorGraph> {
    let model = Model::read(args)?;
    let q = model.alphabet(args)?;
    let weighted = model.weighted && !args.unweighted;
    let graph = if args.edges {
        let mut edges = EdgeList::new(model.len, q)?;
        model.insert_all(args, |from, to, weight| edges.insert(from, to, weight))?;
        ErrorGraph::from_edges(&edges)
    } else {
        let mut cell = CellModel::new(q)?;
        model.insert_all(args, |from, to, weight| cell.insert(from[0], to[0], weight))?;
        for level in (0..=u8::MAX).take(q as usize).filter(|_| !weighted) {
            if !model.transitions.iter().any(|given| given.from == [level] && given.to == [level]) {
                cell.insert(level, level, 1.0)?;
            }
        }
        ErrorGraph::from_cell(1, &cell).with_context(|| model.sheet.name.clone())?;
        ErrorGraph::from_cell(model.len, &cell).context("--data and --check")?
    };
    let name = &model.sheet.name;
    ensure!(graph.edge_count() > 0, "{name} has no error; add a row such as 0,1,0.001");
    Ok(if weighted { graph } else { graph.unweighted() })
}

/// The words of an outer code, with `len` cells of `q` levels.
pub fn outer_words(path: &Path, len: usize, q: u64) -> Result<Vec<Vec<u8>>> {
    let sheet = Sheet::open(Some(path), &["codeword"])?;
    let column = sheet.column("codeword")?.unwrap_or_default();
    let (mut style, mut words) = (WordStyle::default(), Vec::new());
    sheet.for_each_row(|row| {
        style.observe(row.cell(column));
        Ok(())
    })?;
    sheet.for_each_row(|row| {
        let word = style.read(row.cell(column), len)?;
        let fits = word.iter().all(|&level| u64::from(level) < q);
        ensure!(fits, "the model has the levels 0 to {}; for more, give --q", q - 1);
        words.push(word);
        Ok(())
    })?;
    ensure!(!words.is_empty(), "{} has no words; write one on each line", sheet.name);
    Ok(words)
}

fn weight_column(sheet: &Sheet) -> Result<Option<usize>> {
    for name in ["weight", "weights", "probability"] {
        if let Some(column) = sheet.column(name)? {
            return Ok(Some(column));
        }
    }
    ensure!(
        sheet.header.iter().filter(|name| !name.is_empty()).count() == 2,
        "{} has the columns {}; name one of them weight, or keep only from and to",
        sheet.name,
        sheet.header.join(", ")
    );
    note(format_args!("{} has no weight column, so every error counts as 1", sheet.name));
    Ok(None)
}

fn weight_places(sheet: &Sheet, column: usize) -> i64 {
    let (name, header) = (&sheet.name, &sheet.header[column]);
    unit_places(header).unwrap_or_else(|| {
        note(format_args!("{name}: the unit in {header:?} is ignored; weights count as written"));
        0
    })
}

/// Says what was assumed. A closed standard error is no reason to stop.
fn note(text: std::fmt::Arguments<'_>) {
    writeln!(std::io::stderr(), "note: {text}").ok();
}

impl Model {
    fn read(args: &Args) -> Result<Self> {
        let sheet = Sheet::open(args.model.as_deref(), &["from", "to"])?;
        let ends = [sheet.column("from")?, sheet.column("to")?].map(Option::unwrap_or_default);
        let weights = weight_column(&sheet)?;
        let places = weights.map_or(0, |column| weight_places(&sheet, column));
        let (mut mark, mut style) = (DecimalMark::default(), WordStyle::default());
        sheet.for_each_row(|row| {
            weights.iter().for_each(|&column| mark.observe(row.cell(column)));
            ends.iter().for_each(|&column| style.observe(row.cell(column)));
            Ok(())
        })?;
        let data = usize::from(args.data);
        let len = match args.check {
            None if args.edges => style.longest().max(data + 1),
            check => data + usize::from(check.unwrap_or(1)),
        };

        let mut transitions = Vec::new();
        sheet.for_each_row(|row| {
            let [from, to] = ends.map(|column| match args.edges {
                true => style.read(row.cell(column), len),
                false => level(row.cell(column)).map(|level| vec![level]),
            });
            let (from, to) = (from?, to?);
            let weight = weights
                .map_or(Ok(1.0), |column| mark.read(row.cell(column), sheet.delimiter, places))?;
            transitions.push(Transition { row: row.number, from, to, weight });
            Ok(())
        })?;
        ensure!(!transitions.is_empty(), "{} has no rows; add one such as 0,1,0.001", sheet.name);
        let padded = !args.edges && style.has_leading_zero();
        ensure!(
            !padded || args.q.is_some(),
            "{} has levels with a leading zero. For whole words add --edges; else number the levels \
             0, 1, 2 and so on, or give their number as --q",
            sheet.name
        );
        Ok(Self { sheet, transitions, len, weighted: weights.is_some() })
    }

    fn alphabet(&self, args: &Args) -> Result<u64> {
        if let Some(q) = args.q {
            return Ok(q);
        }
        let mut named = [false; 256];
        let levels = self.transitions.iter().flat_map(|given| given.from.iter().chain(&given.to));
        levels.for_each(|&level| named[usize::from(level)] = true);
        let q = named.iter().rposition(|&named| named).map_or(0, |top| top + 1).max(2);
        if let Some(missing) = named[..q].iter().position(|&named| !named) {
            let name = &self.sheet.name;
            // Words or bit labels that have lost their leading zeros look like this.
            ensure!(
                q <= 10 || 2 * named.iter().filter(|&&named| named).count() > q,
                "{name} names level {} but few below it. For whole words add --edges; else number \
                 the levels 0, 1, 2 and so on, or give their number as --q",
                q - 1
            );
            note(format_args!("{name} never names level {missing}; levels are numbered from 0"));
        }
        Ok(q as u64)
    }

    fn insert_all(
        &self,
        args: &Args,
        mut insert: impl FnMut(&[u8], &[u8], f64) -> Result<(), error_graph::Error>,
    ) -> Result<()> {
        for (index, Transition { row, from, to, weight }) in self.transitions.iter().enumerate() {
            let mut outcome = insert(from, to, *weight);
            if args.undirected && from != to {
                outcome = outcome.and_then(|()| insert(to, from, *weight));
            }
            let Err(error) = outcome else { continue };
            let same = |earlier: &&Transition| {
                let ends = (&earlier.from, &earlier.to);
                ends == (from, to) || args.undirected && ends == (to, from)
            };
            let place = self.sheet.place(*row);
            match self.transitions[..index].iter().find(same) {
                Some(first) => bail!(
                    "{place}: this transition is repeated from row {}; add their weights up in one row",
                    first.row
                ),
                None => bail!("{place}: {error}"),
            }
        }
        Ok(())
    }
}
