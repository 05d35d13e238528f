//! The table of what became of each word, with tabs between its columns.

use std::io::{self, Write};

use insdel_report::spreadsheet_cell;

use super::item::Item;

const HEADER: [&str; 8] =
    ["line", "name", "verdict", "reads", "deletions", "insertions", "substitutions", "odds"];

pub struct Report<'a> {
    output: &'a mut dyn Write,
}

impl<'a> Report<'a> {
    /// Writes the header.
    pub fn new(output: &'a mut dyn Write) -> io::Result<Self> {
        let mut report = Self { output };
        report.send(|table| table.write_record(HEADER))?;
        Ok(report)
    }

    /// Writes a row for each of `items`.
    pub fn write(&mut self, items: &[Item]) -> io::Result<()> {
        self.send(|table| items.iter().try_for_each(|item| row(table, item)))
    }

    /// The rows go through memory, since the csv crate would hide the kind of the output's errors.
    fn send(&mut self, write: impl FnOnce(&mut Table) -> csv::Result<()>) -> io::Result<()> {
        let mut table = csv::WriterBuilder::new().delimiter(b'\t').from_writer(Vec::new());
        write(&mut table)?;
        table.flush()?;
        self.output.write_all(table.get_ref())
    }
}

type Table = csv::Writer<Vec<u8>>;

fn row(table: &mut Table, item: &Item) -> csv::Result<()> {
    let (head, mut digits) = (item.head(), itoa::Buffer::new());
    table.write_field(digits.format(head.line))?;
    table.write_field(&*spreadsheet_cell(String::from_utf8_lossy(&head.name).trim()))?;
    table.write_field(match item.fit {
        None => "lost",
        Some(fit) if fit.repair.is_clean() => "clean",
        Some(_) => "repaired",
    })?;
    table.write_field(digits.format(item.reads().len()))?;
    let Some(fit) = item.fit else { return table.write_record([""; 4]) };
    for count in [fit.repair.deletions(), fit.repair.insertions(), fit.repair.substitutions()] {
        table.write_field(digits.format(count))?;
    }
    table.write_record([fit.odds.map_or(String::new(), |odds| format!("{odds:.2e}"))])
}
