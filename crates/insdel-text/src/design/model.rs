//! From a CSV file to an error graph.

use error_graph::{CellModel, EdgeList, ErrorGraph};

use super::numbers::{DecimalMark, WordStyle, level, unit_places};
use super::sheet::{Sheet, column_unit};
use super::spill;
use crate::Parameter::{Named, Switch};
use crate::Text;
use crate::error::{Error, Result, fault, require};

/// Told what was assumed about a sheet.
type Notes<'a> = &'a mut dyn FnMut(String);

/// Reads an error model from CSV with the columns `from`, `to` and perhaps `weight`.
#[derive(Clone, Debug)]
#[must_use]
pub struct ModelReader {
    data: usize,
    check: Option<usize>,
    q: Option<u64>,
    edges: bool,
    undirected: bool,
    unweighted: bool,
}

impl ModelReader {
    /// A reader for words of `data` data cells, where each row is one way that a cell fails.
    pub fn new(data: u16) -> Self {
        let data = data.into();
        Self { data, check: None, q: None, edges: false, undirected: false, unweighted: false }
    }

    /// Sets the check cells. The default is 1, or for whole words all after the data.
    pub fn with_check(self, check: Option<u16>) -> Self {
        Self { check: check.map(usize::from), ..self }
    }

    /// Sets the levels of a cell. The default is one more than the highest in the model.
    pub fn with_levels(self, q: Option<u64>) -> Self {
        Self { q, ..self }
    }

    /// Whether `from` and `to` are whole words, the data and then the check.
    pub fn with_edges(self, edges: bool) -> Self {
        Self { edges, ..self }
    }

    /// Whether each row also holds the other way round.
    pub fn with_undirected(self, undirected: bool) -> Self {
        Self { undirected, ..self }
    }

    /// Whether every error counts as 1.
    pub fn with_unweighted(self, unweighted: bool) -> Self {
        Self { unweighted, ..self }
    }

    /// The graph of the model in `input`. `on_note` is told of each thing that had to be assumed.
    ///
    /// # Errors
    ///
    /// If the sheet cannot be read, is over 128 MiB, or makes no model.
    pub fn read(&self, input: Text<'_>, mut on_note: impl FnMut(String)) -> Result<ErrorGraph> {
        let model = Model::read(input, self, &mut on_note)?;
        graph(&model, model.alphabet(self, &mut on_note)?, self)
    }
}

/// One row. Its ends are single cells, or with `edges` whole words.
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

fn graph(model: &Model, q: u64, options: &ModelReader) -> Result<ErrorGraph> {
    let weighted = model.weighted && !options.unweighted;
    let graph = if options.edges {
        let mut edges = EdgeList::new(model.len, q).map_err(no_model)?;
        model.insert_all(options, |from, to, weight| edges.insert(from, to, weight))?;
        ErrorGraph::from_edges(&edges)
    } else {
        let mut cell = CellModel::new(q).map_err(no_model)?;
        model.insert_all(options, |from, to, weight| cell.insert(from[0], to[0], weight))?;
        for level in (0..=u8::MAX).take(q as usize).filter(|_| !weighted) {
            if !model.transitions.iter().any(|given| given.from == [level] && given.to == [level]) {
                cell.insert(level, level, 1.0).map_err(no_model)?;
            }
        }
        ErrorGraph::from_cell(1, &cell).map_err(|error| {
            let hint = "the header can name a unit, as in weight (%) or weight (ppm)";
            fault!(Model, "{error}; {hint}").within(&model.sheet.name)
        })?;
        ErrorGraph::from_cell(model.len, &cell).map_err(|error| {
            fault!(Model, "{error}; n is the sum of ")
                .then(Named("data"))
                .then(" and ")
                .then(Named("check"))
        })?
    };
    let name = &model.sheet.name;
    require!(
        graph.edge_count() > 0,
        fault!(Model, "{name} has no error; add a row such as 0,1,0.001")
    );
    Ok(if weighted { graph } else { graph.unweighted() })
}

/// The words of an outer code, with `len` cells of `q` levels: one a line, or the column
/// `codeword` of a CSV.
///
/// # Errors
///
/// If the text cannot be read, has no words, or has one that does not fit.
pub fn read_outer_words(input: Text<'_>, len: usize, q: u64) -> Result<Vec<Vec<u8>>> {
    let sheet = Sheet::open(input, &["codeword"])?;
    let column = sheet.column("codeword")?.unwrap_or_default();
    let (mut style, mut words) = (WordStyle::default(), Vec::new());
    sheet.for_each_row(|row| {
        style.observe(row.cell(column));
        Ok(())
    })?;
    sheet.for_each_row(|row| {
        let word = style.read(row.cell(column), len)?;
        let fits = word.iter().all(|&level| u64::from(level) < q);
        require!(
            fits,
            fault!(Value, "the model has the levels 0 to {}; for more, give ", q.saturating_sub(1))
                .then(Named("q"))
        );
        words.push(word);
        Ok(())
    })?;
    require!(
        !words.is_empty(),
        fault!(Layout, "{} has no words; write one on each line", sheet.name)
    );
    Ok(words)
}

fn weight_column(sheet: &Sheet, note: Notes<'_>) -> Result<Option<usize>> {
    if let Some(column) = sheet.column("weight")? {
        return Ok(Some(column));
    }
    require!(
        sheet.header.iter().filter(|name| !name.is_empty()).count() == 2,
        fault!(
            Layout,
            "{} has the columns {}; name one of them weight, with any unit in brackets, or keep \
             only from and to",
            sheet.name,
            sheet.header.join(", ")
        )
    );
    note(format!("{} has no weight column, so every error counts as 1", sheet.name));
    Ok(None)
}

fn weight_places(sheet: &Sheet, column: usize) -> Result<i64> {
    let (name, header) = (&sheet.name, &sheet.header[column]);
    unit_places(&column_unit(header)).ok_or_else(|| {
        fault!(
            Value,
            "{name}: the unit in {header:?} is not known; head the column weight if the numbers \
             count as written, or else weight (%), weight (‰), weight (ppm) or weight (ppb)"
        )
    })
}

/// Adds the advice for levels that look like whole words.
fn maybe_words(error: Error) -> Error {
    error
        .then(". For whole words add ")
        .then(Switch("edges"))
        .then("; else number the levels 0, 1, 2 and so on, or give their number as ")
        .then(Named("q"))
}

fn no_model(error: error_graph::Error) -> Error {
    fault!(Model, "{error}")
}

impl Model {
    fn read(input: Text<'_>, options: &ModelReader, note: Notes<'_>) -> Result<Self> {
        let sheet = Sheet::open(input, &["from", "to"])?;
        let ends = [sheet.column("from")?, sheet.column("to")?].map(Option::unwrap_or_default);
        let weights = weight_column(&sheet, note)?;
        let places = weights.map_or(Ok(0), |column| weight_places(&sheet, column))?;
        if let Some(column) = weights {
            spill::check(&sheet, ends, column, note)?;
        }
        let (mut mark, mut style) = (DecimalMark::default(), WordStyle::default());
        sheet.for_each_row(|row| {
            weights.iter().for_each(|&column| mark.observe(row.cell(column)));
            ends.iter().for_each(|&column| style.observe(row.cell(column)));
            Ok(())
        })?;
        let data = options.data;
        let len = match options.check {
            None if options.edges => style.longest().max(data + 1),
            check => data + check.unwrap_or(1),
        };

        let mut transitions = Vec::new();
        sheet.for_each_row(|row| {
            let [from, to] = ends.map(|column| match options.edges {
                true => style.read(row.cell(column), len),
                false => level(row.cell(column)).map(|level| vec![level]),
            });
            let (from, to) = (from?, to?);
            let weight = weights
                .map_or(Ok(1.0), |column| mark.read(row.cell(column), sheet.delimiter, places))?;
            transitions.push(Transition { row: row.number, from, to, weight });
            Ok(())
        })?;
        require!(
            !transitions.is_empty(),
            fault!(Layout, "{} has no rows; add one such as 0,1,0.001", sheet.name)
        );
        let padded = !options.edges && style.has_leading_zero();
        require!(
            !padded || options.q.is_some(),
            maybe_words(fault!(Value, "{} has levels with a leading zero", sheet.name))
        );
        Ok(Self { sheet, transitions, len, weighted: weights.is_some() })
    }

    fn alphabet(&self, options: &ModelReader, note: Notes<'_>) -> Result<u64> {
        if let Some(q) = options.q {
            return Ok(q);
        }
        let mut named = [false; 256];
        let levels = self.transitions.iter().flat_map(|given| given.from.iter().chain(&given.to));
        levels.for_each(|&level| named[usize::from(level)] = true);
        let q = named.iter().rposition(|&named| named).map_or(0, |top| top + 1).max(2);
        if let Some(missing) = named[..q].iter().position(|&named| !named) {
            let name = &self.sheet.name;
            // Words or bit labels that have lost their leading zeros look like this.
            require!(
                q <= 10 || 2 * named.iter().filter(|&&named| named).count() > q,
                maybe_words(fault!(Value, "{name} names level {} but few below it", q - 1))
            );
            note(format!("{name} never names level {missing}; levels are numbered from 0"));
        }
        Ok(q as u64)
    }

    fn insert_all(
        &self,
        options: &ModelReader,
        mut insert: impl FnMut(&[u8], &[u8], f64) -> Result<(), error_graph::Error>,
    ) -> Result<()> {
        for (index, Transition { row, from, to, weight }) in self.transitions.iter().enumerate() {
            let mut outcome = insert(from, to, *weight);
            if options.undirected && from != to {
                outcome = outcome.and_then(|()| insert(to, from, *weight));
            }
            let Err(error) = outcome else { continue };
            let same = |earlier: &&Transition| {
                let ends = (&earlier.from, &earlier.to);
                ends == (from, to) || options.undirected && ends == (to, from)
            };
            let error = match self.transitions[..index].iter().find(same) {
                Some(first) => fault!(
                    Model,
                    "this transition is repeated from row {}; add their weights up in one row",
                    first.row
                ),
                None => no_model(error),
            };
            return Err(error.at_row(&self.sheet.name, *row));
        }
        Ok(())
    }
}
