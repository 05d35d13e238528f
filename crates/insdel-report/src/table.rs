//! Tables for people.

use std::fmt::{self, Display};

use crate::{printable, spreadsheet_cell};

/// Rows of text under a header. `Display` aligns them in columns, numbers to the right.
#[derive(Clone, Debug)]
pub struct Table {
    rows: Vec<Vec<String>>,
}

impl Table {
    /// A table with these column titles.
    pub fn new(header: impl IntoIterator<Item = impl Display>) -> Self {
        let mut table = Self { rows: Vec::new() };
        table.row(header);
        table
    }

    /// Adds a row. Its cells are made [`printable`].
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl Display>) {
        self.rows.push(cells.into_iter().map(|cell| printable(&cell.to_string()).into()).collect());
    }

    /// Whether there is only the header.
    pub fn is_empty(&self) -> bool {
        self.rows.len() == 1
    }

    /// The table in Markdown.
    pub fn markdown(&self) -> String {
        let line = |cells: &Vec<String>| format!("| {} |\n", cells.join(" | "));
        let rule = "|---".repeat(self.rows[0].len()) + "|\n";
        line(&self.rows[0]) + &rule + &self.rows[1..].iter().map(line).collect::<String>()
    }

    /// The table as CSV. Each cell is a [`spreadsheet_cell`], quoted where it needs it.
    pub fn csv(&self) -> String {
        self.delimited(b',')
    }

    /// The same with tabs.
    pub fn tsv(&self) -> String {
        self.delimited(b'\t')
    }

    fn delimited(&self, delimiter: u8) -> String {
        let mut text = Vec::new();
        let mut writer =
            csv::WriterBuilder::new().delimiter(delimiter).flexible(true).from_writer(&mut text);
        for row in &self.rows {
            // Writing to memory cannot fail.
            let _ = writer.write_record(row.iter().map(|cell| spreadsheet_cell(cell).into_owned()));
        }
        drop(writer);
        String::from_utf8_lossy(&text).into_owned()
    }
}

impl Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_number =
            |cell: &String| cell == "-" || cell.trim_end_matches('%').parse::<f64>().is_ok();
        let layout: Vec<(usize, bool)> = (0..self.rows[0].len())
            .map(|column| {
                let cells = self.rows.iter().filter_map(|row| row.get(column));
                let width = cells.clone().map(|cell| cell.chars().count()).max().unwrap_or(0);
                (width, cells.skip(1).all(is_number))
            })
            .collect();
        for row in &self.rows {
            let mut line = String::new();
            for (cell, &(width, numeric)) in row.iter().zip(&layout) {
                let padding = " ".repeat(width - cell.chars().count());
                line += &if numeric {
                    format!("{padding}{cell}  ")
                } else {
                    format!("{cell}{padding}  ")
                };
            }
            writeln!(f, "{}", line.trim_end())?;
        }
        Ok(())
    }
}
