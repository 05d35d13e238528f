//! The layouts of a word file: a word a line, FASTA and FASTQ.

use std::io::Read;

use anyhow::{Result, anyhow, bail, ensure};

use super::Direction;
use super::lines::Lines;
use super::notation::{Notation, Stray, Word, is_separator};

#[derive(Default)]
pub struct Record {
    /// The line to print before the result, with its ending. Empty for a plain word.
    pub header: Vec<u8>,
    pub word: Word,
    /// Where the record starts.
    pub line: u64,
    /// Where a sequencer first wrote N, which makes this word fail but not the file.
    pub unknown_base: Option<String>,
}

pub struct Records {
    lines: Lines,
    notation: Notation,
    has_alphabet: bool,
    direction: Direction,
    /// The most bytes in a line, and symbols in a record.
    limit: usize,
    /// Whether the current line is still to be used.
    held: bool,
    seen_plain_word: bool,
    seen_header: bool,
}

impl Records {
    pub fn new(
        reader: Box<dyn Read + Send>,
        notation: Notation,
        codeword_len: usize,
        has_alphabet: bool,
        direction: Direction,
    ) -> Self {
        // Room for a word of twice the length in 20-digit numbers, and for long comments.
        let limit = codeword_len.saturating_mul(48).saturating_add(1 << 24);
        let lines = Lines::new(reader, limit);
        Self {
            lines,
            notation,
            has_alphabet,
            direction,
            limit,
            held: false,
            seen_plain_word: false,
            seen_header: false,
        }
    }

    /// Whether the next call must ask for more input.
    pub fn would_wait(&self) -> bool {
        self.lines.is_drained()
    }

    /// Moves to the next line that is neither blank nor a comment, and finds where its text starts.
    fn next_content(&mut self) -> Result<Option<usize>> {
        while std::mem::take(&mut self.held) || self.lines.advance()? {
            let line = self.lines.text();
            if line.first().is_some_and(u8::is_ascii_alphanumeric) {
                return Ok(Some(0));
            }
            let text = line.utf8_chunks().next().map_or("", |chunk| chunk.valid());
            let start = text.len() - text.trim_start_matches(is_separator).len();
            match line.get(start) {
                None | Some(b'#') => {}
                // FASTA's own comments.
                Some(b';') if self.has_alphabet => {}
                Some(_) => return Ok(Some(start)),
            }
        }
        Ok(None)
    }

    /// Reads the next record, if there is one.
    pub fn read(&mut self, record: &mut Record) -> Result<bool> {
        let Some(start) = self.next_content()? else { return Ok(false) };
        let (line, text) = (self.lines.number(), &self.lines.text()[start..]);
        record.line = line;
        record.header.clear();
        record.word.clear();
        let place = || format!("line {line}, column {}", start + 1);
        let (marker @ (b'>' | b'@'), title) = (text[0], &text[1..]) else {
            // Its result would be printed as part of the record before.
            ensure!(
                !self.seen_header,
                "{}: a header should start here; check the FASTQ record before it",
                place()
            );
            self.seen_plain_word = true;
            self.add_symbols(record)?;
            return Ok(true);
        };
        self.seen_header = true;
        ensure!(
            self.has_alphabet,
            "{}: FASTA and FASTQ need --alphabet, such as --alphabet ACGT",
            place()
        );
        ensure!(
            !self.seen_plain_word,
            "{}: a header follows words that have none; use one layout",
            place()
        );
        ensure!(
            marker == b'>' || self.direction == Direction::Decode,
            "{}: only decode reads FASTQ; give FASTA",
            place()
        );
        record.header.push(b'>');
        record.header.extend_from_slice(title.trim_ascii_end());
        record.header.push(b'\n');
        if marker == b'>' {
            self.held = self.read_sequence(record, b">@")?;
        } else {
            self.read_fastq(record)?;
        }
        Ok(true)
    }

    /// Reads wrapped lines, and says whether one that starts with one of `ends` stopped them.
    fn read_sequence(&mut self, record: &mut Record, ends: &[u8]) -> Result<bool> {
        while let Some(start) = self.next_content()? {
            if ends.contains(&self.lines.text()[start]) {
                return Ok(true);
            }
            self.add_symbols(record)?;
            let (line, limit) = (record.line, self.limit);
            ensure!(
                record.word.len() <= limit,
                "line {line}: the record has over {limit} symbols; give one word to a record"
            );
        }
        Ok(false)
    }

    fn read_fastq(&mut self, record: &mut Record) -> Result<()> {
        let line = record.line;
        ensure!(
            self.read_sequence(record, b"+")?,
            "line {line}: the FASTQ record has no + line; the file is cut short"
        );
        // A quality line may start with @ or #, so only its length tells where it ends.
        let (bases, mut scores) = (record.word.len(), 0);
        while scores < bases && self.lines.advance()? {
            scores += self.lines.text().trim_ascii().len();
        }
        if scores != bases {
            bail!(
                "line {line}: the FASTQ record has {bases} bases, and its quality scores do not match that number"
            );
        }
        Ok(())
    }

    fn add_symbols(&self, record: &mut Record) -> Result<()> {
        let line = self.lines.number();
        let is_read = !record.header.is_empty() && self.direction == Direction::Decode;
        let mut unknown = 0;
        let tolerate = |stray: &Stray| {
            let is_unknown = is_read && stray.text.eq_ignore_ascii_case("N");
            if is_unknown {
                unknown += 1;
                record
                    .unknown_base
                    .get_or_insert_with(|| format!("line {line}, column {}", stray.column));
            }
            is_unknown
        };
        self.notation.read(self.lines.text(), &mut record.word, tolerate).map_err(
            |Stray { column, text }| {
                let is_letter = text.starts_with(|first: char| first.is_ascii_alphabetic());
                let hint = if is_letter && !self.has_alphabet {
                    "; for letters add --alphabet"
                } else {
                    ""
                };
                anyhow!(
                    "line {line}, column {column}: {text:?} is no symbol; {}{hint}",
                    self.notation.describe()
                )
            },
        )?;
        // They still count against the quality scores.
        record.word.characters.resize(record.word.characters.len() + unknown, 0);
        Ok(())
    }
}
