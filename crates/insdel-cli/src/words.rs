//! Words as text: what `encode` and `decode` share.

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use codes_catalog::likely::Rates;
use codes_catalog::{AnyCode, Code, Entry, Symbols, Visitor};
use insdel_text::{Converter, ErrorKind, Text};

use crate::files::{Inputs, Output, OutputArgs, Outputs, tell};
use crate::outcome::Outcome;
use crate::progress::WordBar;

#[derive(clap::Args)]
pub struct WordArgs {
    /// The code, such as vt:n=64; `insdel codes` lists them
    spec: String,
    /// One word a line, or FASTA with --alphabet [default: standard input]
    file: Option<PathBuf>,
    /// Names the symbols 0, 1, … by these letters, such as ACGT
    #[arg(long, value_name = "LETTERS")]
    alphabet: Option<String>,
    #[command(flatten)]
    output: OutputArgs,
}

/// The options of `decode` alone.
#[derive(clap::Args)]
pub struct ReadArgs {
    /// A line that starts with = starts the reads of one word; prints one line for each such cluster
    #[arg(long)]
    clusters: bool,
    /// Also tries the reverse complements of lines and FASTA, as is done for FASTQ, SAM and BAM
    #[arg(long)]
    both_orientations: bool,
    /// Tries no reverse complement, for reads that all run the way that they were written
    #[arg(long)]
    forward_only: bool,
    /// The edits that a likely code should expect for each symbol [default: its own guess]
    #[arg(long, value_name = "R", allow_hyphen_values = true)]
    error_rate: Option<f64>,
    /// Writes each word's line, name, verdict, repairs and odds to this table
    #[arg(long, value_name = "F.tsv")]
    report: Option<PathBuf>,
}

#[derive(Clone, Copy)]
pub enum Direction<'a> {
    Encode { fasta: bool },
    Decode(&'a ReadArgs),
}

/// Encodes or decodes every word of the input.
pub fn convert(args: &WordArgs, direction: Direction<'_>) -> Result<Outcome> {
    let code: AnyCode = args.spec.parse()?;
    let mut rates = None;
    if let Direction::Decode(reads) = direction {
        ensure!(
            reads.error_rate.is_none() || code.is_likely(),
            "--error-rate is for likely codes, and {} is a guaranteed one; leave it out",
            args.spec
        );
        rates = reads.error_rate.map(Rates::even).transpose()?;
    }
    code.visit(Job { args, direction, rates })
}

struct Job<'a> {
    args: &'a WordArgs,
    direction: Direction<'a>,
    rates: Option<Rates>,
}

impl Visitor for Job<'_> {
    type Output = Result<Outcome>;

    fn visit<M: Symbols + ?Sized, W: Symbols + ?Sized>(
        self,
        code: &dyn Code<Message = M, Word = W>,
    ) -> Self::Output {
        self.run(Converter::new(code, &self.args.spec).with_rates(self.rates))
    }
}

impl Job<'_> {
    fn run<C: Code + ?Sized>(&self, mut converter: Converter<'_, C>) -> Result<Outcome> {
        let (args, file) = (self.args, self.args.file.as_deref());
        if let Some(letters) = &args.alphabet {
            converter = converter.with_alphabet(letters)?;
        }
        if Entry::for_spec(&args.spec)?.name() == "typed" {
            converter = converter.with_typing();
        }
        if matches!(self.direction, Direction::Decode(reads) if reads.both_orientations) {
            converter = converter.with_both_orientations()?;
        }
        if matches!(self.direction, Direction::Decode(reads) if reads.forward_only) {
            converter = converter.with_forward_only()?;
        }
        let label = match self.direction {
            Direction::Encode { .. } => "encoding",
            Direction::Decode(_) => "decoding",
        };
        let mut inputs = Inputs::new();
        let input = inputs.open_text(file)?;
        let mut outputs = Outputs::after(inputs);
        let mut output = args.output.create_text(&mut outputs)?;
        let mut report = match self.direction {
            Direction::Decode(ReadArgs { report: Some(path), .. }) => {
                Some(outputs.create_text(Some(path), args.output.force)?)
            }
            _ => None,
        };
        // Someone who types the words needs no bar.
        let bar = WordBar::new(label, input.len, !input.is_terminal());
        let on_word = |_, share| bar.count(share);
        let mut converter =
            converter.with_progress(codes_channel::progress::Progress::new(&on_word));
        let input = Text::new(input.name.clone(), bar.watch(input))?;
        let on_lost = |error| bar.aside(|| tell(error));
        let converted = match self.direction {
            Direction::Encode { fasta: false } => converter.encode(input, bar.around(&mut output)),
            Direction::Encode { fasta: true } => {
                converter.with_fasta().encode(input, bar.around(&mut output))
            }
            Direction::Decode(reads) => {
                if reads.clusters {
                    converter = converter.with_clusters();
                }
                match &mut report {
                    Some(table) => {
                        converter.decode_with_report(input, bar.around(&mut output), table, on_lost)
                    }
                    None => converter.decode(input, bar.around(&mut output), on_lost),
                }
            }
        };
        drop(bar);
        let counts = match converted {
            Err(error) if error.kind() == ErrorKind::Message => {
                bail!("{error}; see `insdel info {}`", args.spec)
            }
            Err(error) if matches!(error.kind(), ErrorKind::Read(_)) => {
                [output].into_iter().chain(report).for_each(Output::keep_partial);
                return Err(error.into());
            }
            other => other?,
        };
        output.commit()?;
        report.map_or(Ok(()), Output::commit)?;
        counts.notes().for_each(|note| tell(format_args!("note: {note}")));
        if counts.lost == 0 {
            return Ok(Outcome::Done);
        }
        tell(format_args!(
            "{} of {} words could not be repaired; each is printed as ?",
            counts.lost, counts.words
        ));
        Ok(Outcome::DataLost)
    }
}
