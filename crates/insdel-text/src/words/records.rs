//! From the records of a file to words: which layouts may appear, and what each character means.

use seq_files::{Fault, Format, Reader, Syntax};

use super::notation::{Notation, Stray};
use super::record::{MAX_FILLINGS, Record, Unknown};
use crate::Parameter::Switch;
use crate::error::{Error, Result, fault, require};
use crate::{ErrorKind, Text};

/// What FASTQ adds to a Phred score.
const SCORE_OFFSET: u8 = b'!';

/// What a file may hold.
#[derive(Clone, Copy, Debug, Default)]
pub struct Layout {
    /// FASTA needs it.
    pub has_alphabet: bool,
    /// The words are received ones. With an alphabet they are reads: they may be FASTQ, SAM or BAM,
    /// may have unknown symbols, and a bad one does not stop the file.
    pub is_received: bool,
    /// A line that starts with `=` starts the reads of one word.
    pub has_clusters: bool,
    /// People typed the words: hyphens group the symbols, nothing is a header, and in a received word
    /// any other stray character is a gap.
    pub is_typed: bool,
}

impl Layout {
    /// Tells whether some text starts with a comment.
    fn comments(self) -> fn(&[u8]) -> bool {
        if self.is_typed {
            // A sign that touches anything may be a slip of the finger.
            |text| matches!(text, [b'#'] | [b'#', b' ' | b'\t', ..])
        } else if self.has_alphabet {
            // FASTA has comments of its own.
            |text| matches!(text, [b'#' | b';', ..])
        } else {
            |text| matches!(text, [b'#', ..])
        }
    }
}

/// What [`Records::read`] came to.
#[derive(PartialEq)]
pub enum Found {
    Word,
    /// A line of `=`. The record has its line and its name.
    Cluster,
    End,
}

pub struct Records<'a> {
    reader: Reader<'a>,
    raw: seq_files::Record,
    /// What `raw` is, if it was read ahead.
    held: Option<seq_files::Found>,
    notation: Notation,
    layout: Layout,
    is_first: bool,
    seen_plain_word: bool,
}

impl<'a> Records<'a> {
    pub fn new(input: Text<'a>, notation: Notation, codeword_len: usize, layout: Layout) -> Self {
        // Room for a word of twice the length in 20-digit numbers, and for long comments.
        let limit = codeword_len.saturating_mul(48).saturating_add(1 << 24);
        let syntax = Syntax::words()
            .with_headers(!layout.is_typed)
            .with_clusters(layout.has_clusters)
            .with_comments(layout.comments())
            .with_limit(limit);
        Self {
            reader: Reader::with_syntax(input.into(), syntax),
            raw: Default::default(),
            held: None,
            notation,
            layout,
            is_first: true,
            seen_plain_word: false,
        }
    }

    /// Whether the next call must ask for more input.
    pub fn would_wait(&self) -> bool {
        self.held.is_none() && self.reader.would_wait()
    }

    /// The blank lines so far that stood between bare words.
    pub fn blank_lines(&self) -> u64 {
        self.reader.blank_lines()
    }

    /// Reads the next record, if there is one.
    pub fn read(&mut self, record: &mut Record) -> Result<Found> {
        let found = match self.held.take() {
            None => self.reader.read(&mut self.raw)?,
            held => held,
        };
        let Some(found) = found else { return Ok(Found::End) };
        let is_first = std::mem::take(&mut self.is_first);
        record.start(self.raw.format(), self.raw.line(), self.raw.name());
        if let seq_files::Found::Cluster = found {
            return Ok(Found::Cluster);
        }
        self.check_layout(record)?;
        if let seq_files::Found::Bad(fault) = found {
            self.lose(record, fault, is_first)?;
            return Ok(Found::Word);
        }
        for (line, text) in self.raw.lines() {
            self.add_symbols(line, text, record)?;
        }
        record.quality.extend(self.raw.quality().iter().map(|q| q.saturating_sub(SCORE_OFFSET)));
        Ok(Found::Word)
    }

    fn check_layout(&mut self, record: &Record) -> Result<()> {
        if !record.has_header() {
            self.seen_plain_word = true;
            return Ok(());
        }
        let (layout, place) = (self.layout, |error: Error| error.at_column(record.line, 1));
        require!(
            layout.is_received || record.format == Format::Fasta,
            place(fault!(Layout, "only decoding reads FASTQ, SAM and BAM; give FASTA"))
        );
        require!(
            layout.has_alphabet,
            place(
                self.notation.advise_letters(fault!(Layout, "records with headers need letters"))
            )
        );
        // The result of a bare word would be printed as part of another record.
        require!(
            layout.has_clusters || !self.seen_plain_word,
            place(fault!(Layout, "a header follows words that have none; use one layout"))
        );
        Ok(())
    }

    /// Marks a read as lost by `fault`. A bad message ends the run.
    fn lose(&mut self, record: &mut Record, fault: Fault, is_first: bool) -> Result<()> {
        let error = Error::from(fault);
        require!(self.layout.is_received, error);
        if is_first {
            // A file of one broken record is more likely not of that format at all.
            self.held = self.reader.read(&mut self.raw)?;
            require!(self.held.is_some(), error);
        }
        if record.name.is_empty() {
            record.name = format!("line {}", record.line).into();
        }
        record.fault = Some(error.with_kind(ErrorKind::Uncorrectable));
        Ok(())
    }

    fn add_symbols(&self, line: u64, text: &[u8], record: &mut Record) -> Result<()> {
        let Self { layout, notation, .. } = self;
        let ungrouped = layout.is_typed.then(|| notation.ungroup(text));
        let text = ungrouped.as_ref().map_or(text, |text| text.as_bytes());
        let mut word = std::mem::take(&mut record.word);
        let tolerate = |stray: &Stray| self.tolerate(stray, line, record);
        let read = notation.read(text, layout.comments(), &mut word, tolerate);
        record.word = word;
        read.map_err(|stray| self.no_symbol(ErrorKind::Value, &stray, line))
    }

    /// Whether reading goes on after `stray`. In a read, `record` notes it as an unknown symbol or
    /// as the fault that loses the read.
    fn tolerate(&self, stray: &Stray, line: u64, record: &mut Record) -> bool {
        if !self.layout.is_received {
            return false;
        }
        if self.layout.is_typed {
            // Among numbers, other text more likely means that the alphabet was not named.
            return matches!(self.notation, Notation::Characters { .. }) || stray.text == "?";
        }
        if !self.layout.has_alphabet || self.is_unexpected_cluster(stray) {
            return false;
        }
        match stray.text.parse().ok().and_then(|letter| self.notation.unknown(letter)) {
            Some(_) if record.fillings() > MAX_FILLINGS => {}
            Some(choices) => record.unknowns.push(Unknown { position: stray.position, choices }),
            None if record.fault.is_some() => {}
            None => record.fault = Some(self.no_symbol(ErrorKind::Uncorrectable, stray, line)),
        }
        true
    }

    fn is_unexpected_cluster(&self, stray: &Stray) -> bool {
        let starts_cluster = stray.column == 1 && stray.text.starts_with('=');
        starts_cluster && self.layout.is_received && !self.layout.has_clusters
    }

    /// The error for `stray`, with advice on its likeliest cause.
    fn no_symbol(&self, kind: ErrorKind, stray: &Stray, line: u64) -> Error {
        let (text, notation) = (&stray.text, &self.notation);
        let error = Error::new(kind, format!("{text:?} is no symbol; {}", notation.describe()));
        let is_letter = text.starts_with(|first: char| first.is_ascii_alphabetic());
        let error = if is_letter && !self.layout.has_alphabet {
            notation.advise_letters(error)
        } else if self.is_unexpected_cluster(stray) {
            error.then("; for several reads of each word add ").then(Switch("clusters"))
        } else if text.parse().is_ok_and(|letter| notation.unknown(letter).is_some()) {
            error.then("; only a read may have unknown ones")
        } else {
            error
        };
        error.at_column(line, stray.column)
    }
}
