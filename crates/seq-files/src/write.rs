//! Writing sequences.

use std::fmt;
use std::io::{self, ErrorKind, Write};

use csv::QuoteStyle;
use noodles_sam::Header;
use noodles_sam::alignment::RecordBuf;
use noodles_sam::alignment::io::Write as _;
use noodles_sam::alignment::record::Flags;

use crate::Format;
use crate::names::{push_escaped, sheet_cell};

type Bgzf<W> = noodles_bgzf::io::Writer<W>;

enum Sink<W: Write> {
    Text(W, Format),
    /// With the cell that stands in place of every name, if the sheet is one pool.
    Sheet(Box<csv::Writer<W>>, Option<String>),
    Sam(noodles_sam::io::Writer<W>),
    Bam(Box<noodles_bam::io::Writer<Bgzf<W>>>),
}

/// A writer of sequences. Lines are not wrapped, and SAM and BAM are unaligned.
///
/// Lines, FASTA and FASTQ go straight to the output, in several small writes for each record.
pub struct Writer<W: Write>(Sink<W>);

impl<W: Write> Writer<W> {
    /// Starts a file. An order sheet gets the columns `name` and `sequence`.
    ///
    /// # Errors
    ///
    /// If the format's header cannot be written.
    pub fn new(output: W, format: Format) -> io::Result<Self> {
        let header = || Header::builder().set_header(Default::default()).build();
        Ok(Self(match format {
            Format::Lines | Format::Fasta | Format::Fastq => Sink::Text(output, format),
            Format::Sheet => {
                let mut sheet = csv::Writer::from_writer(output);
                sheet.write_record(["name", "sequence"]).map_err(from_csv)?;
                Sink::Sheet(Box::new(sheet), None)
            }
            Format::Sam => {
                let mut sam = noodles_sam::io::Writer::new(output);
                sam.write_header(&header())?;
                Sink::Sam(sam)
            }
            Format::Bam => {
                let mut bam = noodles_bam::io::Writer::new(output);
                bam.write_header(&header())?;
                Sink::Bam(Box::new(bam))
            }
        }))
    }

    /// Starts the sheet by which vendors take a pool: its columns are `Pool name` and `Sequence`, and
    /// every row has the name of the `pool` in place of its own. That stays text, like any name.
    ///
    /// # Errors
    ///
    /// If the header cannot be written.
    pub fn pool_sheet(mut output: W, pool: &str) -> io::Result<Self> {
        output.write_all(b"Pool name,Sequence\n")?;
        // Without quotes, a row that starts with a mark such as `#` could read as a comment.
        let is_plain = pool.starts_with(char::is_alphanumeric);
        let quotes = if is_plain { QuoteStyle::Necessary } else { QuoteStyle::Always };
        let sheet = csv::WriterBuilder::new().quote_style(quotes).from_writer(output);
        Ok(Self(Sink::Sheet(Box::new(sheet), Some(sheet_cell(pool.as_bytes())))))
    }

    /// Writes a record, with as much as the format holds. `quality` is spelt as in FASTQ.
    ///
    /// Control characters in `name` become escapes, and in a sheet an apostrophe precedes what
    /// would be a formula. SAM and BAM take its first word.
    ///
    /// # Errors
    ///
    /// If the output fails. With [`ErrorKind::InvalidInput`] if `sequence` or `quality` has a line
    /// break, if FASTQ lacks a score for each letter, or if SAM or BAM cannot hold the record.
    pub fn write(&mut self, name: &[u8], sequence: &[u8], quality: &[u8]) -> io::Result<()> {
        let invalid = |reason| Err(io::Error::new(ErrorKind::InvalidInput, reason));
        if [sequence, quality].iter().any(|text| memchr::memchr2(b'\n', b'\r', text).is_some()) {
            return invalid("a sequence and its scores cannot hold a line break");
        }
        match &mut self.0 {
            Sink::Text(_, Format::Fastq) if quality.len() != sequence.len() => {
                invalid("FASTQ needs one score for each letter")
            }
            Sink::Text(output, Format::Fastq) => {
                write_header(output, b"@", name)?;
                write_parts(output, &[sequence, b"\n+\n", quality, b"\n"])
            }
            Sink::Text(output, format) => {
                if *format == Format::Fasta {
                    write_header(output, b">", name)?;
                }
                write_parts(output, &[sequence, b"\n"])
            }
            Sink::Sheet(sheet, pool) => {
                let name = pool.clone().unwrap_or_else(|| sheet_cell(name));
                sheet.write_record([name.as_bytes(), sequence]).map_err(from_csv)
            }
            Sink::Sam(sam) => {
                sam.write_alignment_record(&Header::default(), &unaligned(name, sequence, quality))
            }
            Sink::Bam(bam) => {
                bam.write_alignment_record(&Header::default(), &unaligned(name, sequence, quality))
            }
        }
    }

    /// Ends the file, and flushes the output.
    ///
    /// # Errors
    ///
    /// If the output fails.
    pub fn finish(self) -> io::Result<()> {
        match self.0 {
            Sink::Text(mut output, _) => output.flush(),
            Sink::Sheet(mut sheet, _) => sheet.flush(),
            Sink::Sam(sam) => sam.into_inner().flush(),
            Sink::Bam(bam) => bam.into_inner().finish()?.flush(),
        }
    }
}

/// Keeps the kind of the output's error, by which a caller tells a closed pipe.
fn from_csv(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

fn write_parts(output: &mut impl Write, parts: &[&[u8]]) -> io::Result<()> {
    parts.iter().try_for_each(|part| output.write_all(part))
}

fn write_header(output: &mut impl Write, marker: &[u8], name: &[u8]) -> io::Result<()> {
    if name.iter().fold(true, |all, byte| all & matches!(byte, b' '..=b'~')) {
        return write_parts(output, &[marker, name, b"\n"]);
    }
    let mut escaped = Vec::new();
    push_escaped(name, &mut escaped);
    write_parts(output, &[marker, &escaped, b"\n"])
}

fn unaligned(name: &[u8], sequence: &[u8], quality: &[u8]) -> RecordBuf {
    let scores: Vec<u8> = quality.iter().map(|letter| letter.wrapping_sub(b'!')).collect();
    let mut record = RecordBuf::builder()
        .set_flags(Flags::UNMAPPED)
        .set_sequence(sequence.to_vec().into())
        .set_quality_scores(scores.into())
        .build();
    let word = name.split(u8::is_ascii_whitespace).find(|word| !word.is_empty());
    *record.name_mut() = word.map(Into::into);
    record
}

impl<W: Write> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").finish_non_exhaustive()
    }
}
