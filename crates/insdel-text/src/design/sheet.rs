//! CSV as spreadsheets save it.

use std::io::Read;

use csv::{Reader, ReaderBuilder, StringRecord};

use crate::Text;
use crate::error::{Result, fault, require};
use crate::text::cannot_read;

const MAX_BYTES: u64 = 128 << 20;
/// How far down the header may stand.
const MAX_TITLE_LINES: usize = 1000;
const DELIMITERS: [u8; 3] = *b",;\t";

/// A table under a header, perhaps with a title above.
pub struct Sheet {
    pub name: String,
    pub delimiter: u8,
    pub header: Vec<String>,
    /// The lines after the header, each ending in a line feed.
    body: String,
    lines_above: u64,
}

/// A row below the header.
pub struct Row<'a> {
    /// From 1 at the top of the file.
    pub number: u64,
    cells: &'a StringRecord,
}

impl Row<'_> {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", tidy)
    }

    /// The number of cells, empty ones included.
    pub fn width(&self) -> usize {
        self.cells.len()
    }
}

fn tidy(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || c == '"')
}

/// A header cell in lower case, without a unit, as in `Weight (%)`.
fn column_name(cell: &str) -> String {
    tidy(cell.split(['(', '[']).next().unwrap_or_default()).to_lowercase()
}

/// All that a header cell says after its name, in lower case, without brackets and spaces.
pub fn column_unit(cell: &str) -> String {
    let unit = cell.find(['(', '[']).map_or("", |start| &cell[start..]);
    unit.to_lowercase().replace(|c: char| c.is_whitespace() || "()[]".contains(c), "")
}

fn reader(text: &str, delimiter: u8) -> Reader<&[u8]> {
    let mut builder = ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

impl Sheet {
    /// Reads `input`. Its header is the first line that names all `columns`. If there is none, and
    /// only one column is needed, the file is taken as a list.
    pub fn open(input: Text<'_>, columns: &[&str]) -> Result<Self> {
        let name = input.name().to_owned();
        let mut bytes = Vec::new();
        input
            .take(MAX_BYTES + 1)
            .read_to_end(&mut bytes)
            .map_err(|error| cannot_read(&name, error))?;
        require!(
            bytes.len() as u64 <= MAX_BYTES,
            fault!(Limit, "{name} is too long; the limit is {} MiB", MAX_BYTES >> 20)
        );
        require!(
            !bytes.starts_with(b"PK\x03\x04") && !bytes.starts_with(b"\xD0\xCF\x11\xE0"),
            fault!(Layout, "{name} is a workbook or an archive; save the sheet as CSV")
        );
        let text = String::from_utf8_lossy(&bytes);
        let text = text.replace("\r\n", "\n").replace('\r', "\n") + "\n";

        let mut end = 0;
        for (line, lines_above) in text.split_inclusive('\n').take(MAX_TITLE_LINES).zip(1..) {
            end += line.len();
            for delimiter in DELIMITERS {
                let Some(Ok(cells)) = reader(line, delimiter).into_records().next() else {
                    continue;
                };
                let names: Vec<_> = cells.iter().map(column_name).collect();
                if columns.iter().all(|&column| names.iter().any(|name| name == column)) {
                    let header = cells.iter().map(|cell| tidy(cell).into()).collect();
                    return Ok(Self {
                        name,
                        delimiter,
                        header,
                        body: text[end..].into(),
                        lines_above,
                    });
                }
            }
        }
        let [only] = columns else {
            return Err(fault!(
                Layout,
                "{name} has no header; add the line from,to,weight above the rows"
            ));
        };
        Ok(Self {
            name,
            delimiter: b',',
            header: vec![only.to_string()],
            body: text,
            lines_above: 0,
        })
    }

    /// The column with this name, if there is one.
    pub fn column(&self, name: &str) -> Result<Option<usize>> {
        let mut found = (0..self.header.len()).filter(|&at| column_name(&self.header[at]) == name);
        let first = found.next();
        require!(
            found.next().is_none(),
            fault!(Layout, "{} has the column {name} twice; remove one", self.name)
        );
        Ok(first)
    }

    /// Visits the rows, except empty ones. An error gets the row's number.
    pub fn for_each_row(&self, mut visit: impl FnMut(Row<'_>) -> Result<()>) -> Result<()> {
        let (mut reader, mut cells) = (reader(&self.body, self.delimiter), StringRecord::new());
        let width =
            self.header.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        while reader
            .read_record(&mut cells)
            .map_err(|error| fault!(Layout, "{}: {error}", self.name))?
        {
            // The reader now stands on the next line.
            let row =
                Row { number: self.lines_above + reader.position().line() - 1, cells: &cells };
            let number = row.number;
            let Some(first) = cells.iter().map(tidy).find(|cell| !cell.is_empty()) else {
                continue;
            };
            // Under a column of notes, a row that was commented out would pass for data.
            require!(
                !first.starts_with('#'),
                fault!(
                    Layout,
                    "{first:?} is a comment or a broken cell; remove the row, or mend it"
                )
                .at_row(&self.name, number)
            );
            let spills = |at: &usize| row.cell(*at).starts_with(|c: char| c.is_ascii_digit());
            if let Some(at) = (width..cells.len()).find(spills) {
                return Err(fault!(
                    Layout,
                    "{:?} stands under no header; name its column, or if it is the end of \
                     a number with a decimal comma, use a point",
                    row.cell(at)
                )
                .at_row(&self.name, number));
            }
            require!(
                !cells.iter().any(|cell| cell.ends_with('\n')
                    && reader.position().byte() == self.body.len() as u64),
                fault!(Layout, "a quotation mark is never closed; remove it").at_row(
                    &self.name,
                    self.lines_above + cells.position().map_or(0, csv::Position::line)
                )
            );
            visit(row).map_err(|error| error.at_row(&self.name, number))?;
        }
        Ok(())
    }
}
