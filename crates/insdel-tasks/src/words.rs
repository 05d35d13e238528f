//! `encode` and `decode`: a text of words through a code.

use std::io::Write;

use codes_catalog::Visitor;
use codes_core::likely::Rates;
use codes_core::{Code, Symbols};
use insdel_text::{Converter, Counts, Text};
use serde::{Deserialize, Serialize};

use crate::codes::NamedCode;
use crate::error::require;
use crate::values::{apply, default_from_flags, number};
use crate::{Error, Progress, Result};

/// How codewords are written.
#[derive(Clone, Debug, clap::Args, Deserialize)]
#[serde(default)]
pub struct EncodeOptions {
    /// Names the symbols 0, 1, … by these letters, such as ACGT
    #[arg(long, value_name = "LETTERS")]
    pub alphabet: Option<String>,
    /// Writes FASTA, and names each message that has no header by its line number
    #[arg(long)]
    pub fasta: bool,
}

/// How received words are read.
#[derive(Clone, Debug, clap::Args, Deserialize)]
#[serde(default)]
pub struct DecodeOptions {
    /// Names the symbols 0, 1, … by these letters, such as ACGT
    #[arg(long, value_name = "LETTERS")]
    pub alphabet: Option<String>,
    /// A line that starts with = starts the reads of one word; prints one line for each such cluster
    #[arg(long)]
    pub clusters: bool,
    /// Also tries the reverse complements of lines and FASTA, as is done for FASTQ, SAM and BAM
    #[arg(long)]
    pub both_orientations: bool,
    /// Tries no reverse complement, for reads that all run the way that they were written
    #[arg(long)]
    pub forward_only: bool,
    /// The edits that a likely code should expect for each symbol [default: its own guess]
    #[arg(long, value_name = "R", allow_hyphen_values = true, value_parser = number)]
    pub error_rate: Option<f64>,
}
default_from_flags!(EncodeOptions, DecodeOptions);

/// What became of a text.
#[derive(Debug, Serialize)]
pub struct Totals {
    /// The words read.
    pub words: u64,
    /// Those that were beyond repair, and were written as `?`.
    pub lost: u64,
    /// A sentence about each kind of input that was passed over.
    pub notes: Vec<String>,
}

/// What a likely code should expect of the channel. A guaranteed one would ignore it, so it is refused.
pub fn rates(code: &NamedCode, error_rate: Option<f64>) -> Result<Option<Rates>> {
    require!(
        error_rate.is_none() || code.code.is_likely(),
        "error_rate",
        "`error_rate` is for likely codes, and {} is a guaranteed one; leave it out",
        code.spec
    );
    Ok(error_rate.map(Rates::even).transpose()?)
}

/// Writes the codeword of each message. `open` gives the text, once the options have been checked.
pub fn encode<'t>(
    code: &NamedCode,
    open: impl FnOnce() -> Result<Text<'t>>,
    mut output: impl Write,
    options: &EncodeOptions,
    progress: Progress,
) -> Result<Totals> {
    let has_letters = options.alphabet.is_some();
    require!(has_letters || !options.fasta, "fasta", "`fasta=true` needs letters; give `alphabet`");
    let direction = Direction::Encode(options);
    code.code.visit(Job { code, open, output: &mut output, direction, progress })
}

/// Writes the message of each word. One beyond repair becomes `?`, and `on_lost` is told why.
/// `report` gets a row for each word, with tabs between its columns.
pub fn decode<'t>(
    code: &NamedCode,
    open: impl FnOnce() -> Result<Text<'t>>,
    (mut output, mut report): (impl Write, Option<impl Write>),
    options: &DecodeOptions,
    mut on_lost: impl FnMut(Error),
    progress: Progress,
) -> Result<Totals> {
    let report = report.as_mut().map(|report| report as &mut dyn Write);
    let direction = Direction::Decode(options, report, &mut on_lost);
    code.code.visit(Job { code, open, output: &mut output, direction, progress })
}

enum Direction<'a> {
    Encode(&'a EncodeOptions),
    Decode(&'a DecodeOptions, Option<&'a mut dyn Write>, &'a mut dyn FnMut(Error)),
}

struct Job<'a, F> {
    code: &'a NamedCode,
    open: F,
    output: &'a mut dyn Write,
    direction: Direction<'a>,
    progress: Progress<'a>,
}

impl<'t, F: FnOnce() -> Result<Text<'t>>> Visitor for Job<'_, F> {
    type Output = Result<Totals>;

    fn visit<M: Symbols + ?Sized, W: Symbols + ?Sized>(
        self,
        code: &dyn Code<Message = M, Word = W>,
    ) -> Self::Output {
        let converter = Converter::new(code, &self.code.spec).with_progress(self.progress);
        let is_typed = self.code.entry.name() == "typed";
        let converter = if is_typed { converter.with_typing() } else { converter };
        let counts: Counts = match self.direction {
            Direction::Encode(options) => {
                let letters = options.alphabet.as_deref();
                let converter = apply(converter, letters, Converter::with_alphabet)?;
                let converter = if options.fasta { converter.with_fasta() } else { converter };
                converter.encode((self.open)()?, self.output)?
            }
            Direction::Decode(options, report, on_lost) => {
                let letters = options.alphabet.as_deref();
                let mut converter = apply(converter, letters, Converter::with_alphabet)?
                    .with_rates(rates(self.code, options.error_rate)?);
                if options.both_orientations {
                    converter = converter.with_both_orientations()?;
                }
                if options.forward_only {
                    converter = converter.with_forward_only()?;
                }
                if options.clusters {
                    converter = converter.with_clusters();
                }
                let (input, on_lost) = ((self.open)()?, |error| on_lost(Error::Text(error)));
                match report {
                    Some(table) => {
                        converter.decode_with_report(input, self.output, table, on_lost)?
                    }
                    None => converter.decode(input, self.output, on_lost)?,
                }
            }
        };
        Ok(Totals { words: counts.words, lost: counts.lost, notes: counts.notes().collect() })
    }
}
