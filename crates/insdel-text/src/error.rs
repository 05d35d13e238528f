//! What can be wrong with a text, and where.

use std::fmt::{self, Display};
use std::io;

use codes_core::progress::Cancelled;
use insdel_report::printable;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// The cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input could not be read.
    Read(io::ErrorKind),
    /// The output could not be written.
    Write(io::ErrorKind),
    /// The letters cannot name the code's symbols.
    Alphabet,
    /// The option of this name does not go with the code, or with another option.
    Parameter(&'static str),
    /// Headers, records, rows or columns are missing or out of place.
    Layout,
    /// Some text is no symbol, number or word.
    Value,
    /// The input is beyond a size limit.
    Limit,
    /// The encoder does not take a message.
    Message,
    /// A word is beyond repair.
    Uncorrectable,
    /// The rows can be read, but they make no error model.
    Model,
    /// The observer asked to stop.
    Cancelled,
}

/// An option that a message names, in lower case with `_` between its words. It displays as the
/// command line spells it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parameter<'a> {
    /// An option that takes a value.
    Named(&'a str),
    /// The same, with this text as its value.
    Set(&'a str, &'a str),
    /// An option that is turned on.
    Switch(&'a str),
}

impl Display for Parameter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Named(name) | Self::Switch(name) => write!(f, "--{}", name.replace('_', "-")),
            Self::Set(name, value) => write!(f, "{} {value}", Self::Named(name)),
        }
    }
}

/// A part of a message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Piece {
    Text(String),
    Parameter(Parameter<'static>),
}

impl From<&str> for Piece {
    fn from(text: &str) -> Self {
        Self::Text(printable(text).into())
    }
}

impl From<String> for Piece {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl From<Parameter<'static>> for Piece {
    fn from(parameter: Parameter<'static>) -> Self {
        Self::Parameter(parameter)
    }
}

/// A fault in a text. The message says where it is and what to do, and has no control characters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    line: Option<u64>,
    column: Option<usize>,
    message: Vec<Piece>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, line: None, column: None, message: vec![message.to_string().into()] }
    }

    /// Adds text or an option to the end of the message.
    pub(crate) fn then(mut self, piece: impl Into<Piece>) -> Self {
        self.message.push(piece.into());
        self
    }

    pub(crate) fn reading(error: io::Error) -> Self {
        Self::new(ErrorKind::Read(error.kind()), error)
    }

    pub(crate) fn writing(error: io::Error) -> Self {
        Self::new(ErrorKind::Write(error.kind()), error).within("cannot write the output")
    }

    pub(crate) fn with_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    /// Puts `place` before the message.
    pub(crate) fn within(mut self, place: impl Display) -> Self {
        self.message.insert(0, format!("{place}: ").into());
        self
    }

    pub(crate) fn at_line(self, line: u64) -> Self {
        Self { line: Some(line), ..self.within(format_args!("line {line}")) }
    }

    pub(crate) fn at_column(self, line: u64, column: usize) -> Self {
        let placed = self.within(format_args!("line {line}, column {column}"));
        Self { line: Some(line), column: Some(column), ..placed }
    }

    pub(crate) fn at_row(self, sheet: &str, row: u64) -> Self {
        Self { line: Some(row), ..self.within(format_args!("{sheet}, row {row}")) }
    }

    /// The cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The line, or the row of a sheet, from 1.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// The character within the line, from 1.
    pub fn column(&self) -> Option<usize> {
        self.column
    }

    /// The message, with each option as `spell` writes it.
    pub fn spelled(&self, spell: impl Fn(Parameter) -> String) -> String {
        let text = |piece: &Piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Parameter(parameter) => spell(*parameter),
        };
        self.message.iter().map(text).collect()
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(|parameter| parameter.to_string()))
    }
}

impl From<Cancelled> for Error {
    fn from(_: Cancelled) -> Self {
        Self::new(ErrorKind::Cancelled, Cancelled)
    }
}

impl std::error::Error for Error {}

/// An [`Error`] of this kind, with a formatted message.
macro_rules! fault {
    ($kind:ident, $($message:tt)+) => {
        $crate::Error::new($crate::ErrorKind::$kind, format_args!($($message)+))
    };
}

/// Returns the error unless the condition holds.
macro_rules! require {
    ($condition:expr, $error:expr $(,)?) => {
        if !$condition {
            return Err($error);
        }
    };
}

pub(crate) use {fault, require};
