//! Words as text: what `encode` and `decode` share.

mod lines;
mod notation;
mod records;

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use codes_catalog::{AnyCode, Code, Error, Owned, Symbols, Visitor};

use self::notation::{Notation, Word};
use self::records::{Record, Records};
use crate::commands::Outcome;
use crate::files::{Input, Output, OutputArgs};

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

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Encode,
    Decode,
}

/// Encodes or decodes every word of the input, one at a time.
pub fn convert(args: &WordArgs, direction: Direction) -> Result<Outcome> {
    let code: AnyCode = args.spec.parse()?;
    let sizes = [code.message_alphabet(), code.codeword_alphabet()];
    let [mut messages, mut codewords] = sizes.map(Notation::numeric);
    if let Some(letters) = &args.alphabet {
        let named = Notation::letters(letters)?;
        let count = letters.len() as u64;
        ensure!(
            sizes.contains(&count),
            "--alphabet {letters} names {count} symbols, but {} has {}; give one letter for each",
            args.spec,
            sizes[1]
        );
        for (notation, size) in [&mut messages, &mut codewords].into_iter().zip(sizes) {
            if size == count {
                *notation = named.clone();
            }
        }
    }
    let (from, to) = match direction {
        Direction::Encode => (messages, codewords),
        Direction::Decode => (codewords, messages),
    };
    let Input { reader, name, .. } = Input::open_text(args.file.as_deref())?;
    let records =
        Records::new(reader, from, code.codeword_len(), args.alphabet.is_some(), direction);
    code.visit(Job {
        direction,
        spec: &args.spec,
        name,
        records,
        to,
        output: args.output.create()?,
    })
}

struct Job<'a> {
    direction: Direction,
    spec: &'a str,
    name: String,
    records: Records,
    to: Notation,
    output: Output,
}

impl Visitor for Job<'_> {
    type Output = Result<Outcome>;

    fn visit<M: Symbols + ?Sized, W: Symbols + ?Sized>(
        self,
        code: &dyn Code<Message = M, Word = W>,
    ) -> Self::Output {
        match self.direction {
            Direction::Encode => {
                self.run::<M, W>(code.codeword_len(), |message, out| code.encode_into(message, out))
            }
            Direction::Decode => self
                .run::<W, M>(code.message_len(), |word, out| code.decode_into(word, out).map(drop)),
        }
    }
}

impl Job<'_> {
    fn run<A: Symbols + ?Sized, B: Symbols + ?Sized>(
        mut self,
        out_len: usize,
        coder: impl Fn(&A, &mut B) -> Result<(), Error>,
    ) -> Result<Outcome> {
        let (mut input, mut out) = (A::zeros(0), B::zeros(out_len));
        let (mut record, mut text) = (Record::default(), Vec::new());
        let (mut words, mut lost) = (0u64, 0u64);
        let mut convert_all = || -> Result<()> {
            while self.records.read(&mut record).with_context(|| self.name.clone())? {
                words += 1;
                let (name, line) = (&self.name, record.line);
                let failure = match record.unknown_base.take() {
                    Some(place) => Some(format!("{place}: N stands for a base that was not read")),
                    None => match coder(typed::<A>(&record.word, &mut input), &mut out) {
                        Ok(()) => None,
                        Err(error @ Error::Uncorrectable(_)) => {
                            Some(format!("line {line}: {error}"))
                        }
                        Err(error) => {
                            bail!("{name}: line {line}: {error}; see `insdel info {}`", self.spec)
                        }
                    },
                };
                text.extend_from_slice(&record.header);
                if let Some(failure) = failure {
                    lost += 1;
                    text.extend_from_slice(b"?\n");
                    writeln!(std::io::stderr(), "{name}: {failure}")?;
                } else {
                    self.to.write(&*out, &mut text);
                }
                // Writing before each wait for input lets a person or a program answer line by line.
                if text.len() >= 1 << 16 || self.records.would_wait() {
                    self.output.write_all(&text).context("cannot write the output")?;
                    text.clear();
                }
            }
            Ok(())
        };
        let converted = convert_all();
        let written = self.output.write_all(&text);
        converted?;
        written.context("cannot write the output")?;
        self.output.commit()?;
        if lost == 0 {
            return Ok(Outcome::Done);
        }
        writeln!(
            std::io::stderr(),
            "{lost} of {words} words could not be repaired; each is printed as ?"
        )?;
        Ok(Outcome::DataLost)
    }
}

/// `word` in the code's own symbol type, in a buffer that grows as needed.
fn typed<'a, S: Symbols + ?Sized>(word: &Word, buffer: &'a mut Owned<S>) -> &'a S {
    if buffer.symbol_count() < word.len() {
        *buffer = S::zeros(word.len());
    }
    buffer.set_from_bytes(&word.characters);
    for (position, &symbol) in word.numbers.iter().enumerate() {
        buffer.set_symbol(position, symbol);
    }
    buffer.part(0..word.len())
}
