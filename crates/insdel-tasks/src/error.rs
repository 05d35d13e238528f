//! Why a task failed, in words that each front end can put its own way.

use std::fmt::Display;
use std::io;

use codes_catalog::SpecError;
use codes_core::ParameterError;
use codes_core::progress::Cancelled;
use insdel_stream::sidecar;
use insdel_text::Parameter;

/// What a task returns.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a task failed. A library's complaint about a parameter always becomes [`Self::Refused`].
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// An option is out of range, or does not go with another.
    #[error("{}", .0.message)]
    Refused(Refusal),
    /// A spec names no code.
    #[error(transparent)]
    Spec(#[from] SpecError),
    /// A code takes no such message or word.
    #[error(transparent)]
    Code(codes_core::Error),
    /// A text is at fault.
    #[error(transparent)]
    Text(insdel_text::Error),
    /// A file of sequences is at fault.
    #[error(transparent)]
    Sequences(#[from] seq_files::Fault),
    /// The data is not what the task takes, for this reason. Options stand between backticks.
    #[error("{0}")]
    Input(String),
    /// A stream is lost, or is none.
    #[error(transparent)]
    Stream(insdel_stream::Error),
    /// A copy is beyond repair, or a sidecar is none.
    #[error(transparent)]
    Sidecar(sidecar::Error),
    /// A pool is lost, or the reads hold none or several. The text is advice, and may be empty.
    #[error("{0}{1}")]
    Pool(insdel_dna::Error, String),
    /// The input failed.
    #[error(transparent)]
    Read(io::Error),
    /// The input failed after so many bytes, which went out as a stream that reads as cut short.
    #[error("{0}; the stream is cut short after {1} byte{s}", s = if *.1 == 1 { "" } else { "s" })]
    CutShort(io::Error, u64),
    /// The output failed.
    #[error(transparent)]
    Write(io::Error),
    /// The observer asked to stop.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

/// An option that cannot be followed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    /// The option's field, or else a quantity that follows from several, such as `combinations`.
    pub name: &'static str,
    /// The nearest value that works, if it is an integer and one is known.
    pub nearest: Option<u64>,
    /// Options stand between backticks, as `name`, `name=value` or `name=true`.
    message: String,
}

impl Error {
    /// The refusal of the option `name`. `message` has options between backticks, and no user's text.
    pub(crate) fn refused(name: &'static str, message: impl Display) -> Self {
        Self::Refused(Refusal { name, nearest: None, message: message.to_string() })
    }

    /// If it refuses the library's `parameter`, calls that by the name of its `option`.
    pub(crate) fn renamed(mut self, parameter: &str, option: &'static str) -> Self {
        if let Self::Refused(refusal) = &mut self
            && refusal.name == parameter
        {
            refusal.message = refusal.message.replacen(parameter, option, 1);
            refusal.name = option;
        }
        self
    }

    /// Puts the place in the input before a refusal of what stands there.
    pub(crate) fn at_line(mut self, line: u64) -> Self {
        if let Self::Refused(refusal) = &mut self {
            refusal.message.insert_str(0, &format!("line {line}: "));
        }
        self
    }

    /// The option at fault, if that is the cause.
    pub fn refusal(&self) -> Option<&Refusal> {
        if let Self::Refused(refusal) = self { Some(refusal) } else { None }
    }

    /// The message, with each option as `spell` writes it.
    pub fn spelled(&self, spell: impl Fn(Parameter<'_>) -> String) -> String {
        let respell = |marked: &str| -> String {
            let piece = |(index, piece): (usize, &str)| match piece.split_once('=') {
                _ if index % 2 == 0 => piece.into(),
                Some((name, "true")) => spell(Parameter::Switch(name)),
                Some((name, value)) => spell(Parameter::Set(name, value)),
                None => spell(Parameter::Named(piece)),
            };
            marked.split('`').enumerate().map(piece).collect()
        };
        match self {
            Self::Refused(Refusal { message, .. }) | Self::Input(message) => respell(message),
            Self::Text(error) => error.spelled(&spell),
            Self::Pool(error, advice) => format!("{error}{}", respell(advice)),
            _ => self.to_string(),
        }
    }
}

/// Returns the refusal of an option unless the condition holds.
macro_rules! require {
    ($condition:expr, $name:expr, $($message:tt)+) => {
        if let false = $condition {
            return Err($crate::Error::refused($name, format_args!($($message)+)));
        }
    };
}
pub(crate) use require;

/// The parameters that the libraries call otherwise than the options do.
const OPTION_NAMES: [(&str, &str); 9] = [
    ("data length", "data_len"),
    ("error rate", "error_rate"),
    ("file size", "data_len"),
    ("GC window", "gc_window"),
    ("max run", "max_run"),
    ("motif", "avoid"),
    ("primer", "primers"),
    ("read length", "read_length"),
    ("synthesis error", "synthesis_error"),
];

impl From<ParameterError> for Error {
    fn from(error: ParameterError) -> Self {
        let known = OPTION_NAMES.iter().find(|names| names.0 == error.name());
        let name = known.map_or(error.name(), |names| names.1);
        let verdict = error.to_string()[error.name().len()..].replace('`', "'");
        let message = format!("`{name}`{verdict}");
        Self::Refused(Refusal { name, nearest: error.nearest(), message })
    }
}

impl From<codes_core::Error> for Error {
    fn from(error: codes_core::Error) -> Self {
        match error {
            codes_core::Error::Parameter(error) => error.into(),
            codes_core::Error::Cancelled(error) => error.into(),
            _ => Self::Code(error),
        }
    }
}

impl From<insdel_text::Error> for Error {
    fn from(error: insdel_text::Error) -> Self {
        let is_cancelled = error.kind() == insdel_text::ErrorKind::Cancelled;
        if is_cancelled { Cancelled.into() } else { Self::Text(error) }
    }
}

impl From<insdel_stream::Error> for Error {
    fn from(error: insdel_stream::Error) -> Self {
        match error {
            insdel_stream::Error::Parameter(error) => error.into(),
            insdel_stream::Error::Cancelled => Cancelled.into(),
            insdel_stream::Error::Io(error) => Self::Read(error),
            _ => Self::Stream(error),
        }
    }
}

impl From<insdel_stream::WriteError> for Error {
    fn from(error: insdel_stream::WriteError) -> Self {
        match insdel_stream::Error::from(error) {
            insdel_stream::Error::Io(error) => Self::Write(error),
            error => error.into(),
        }
    }
}

impl From<sidecar::Error> for Error {
    fn from(error: sidecar::Error) -> Self {
        match error {
            sidecar::Error::Parameter(error) => error.into(),
            sidecar::Error::Cancelled => Cancelled.into(),
            sidecar::Error::ReadData(error) => Self::Read(error),
            sidecar::Error::Write(error) => Self::Write(error),
            _ => Self::Sidecar(error),
        }
    }
}

impl From<insdel_dna::Error> for Error {
    fn from(error: insdel_dna::Error) -> Self {
        match error {
            insdel_dna::Error::Parameter(error) => error.into(),
            insdel_dna::Error::NeedsTag(error) => {
                let mut error = Self::from(error);
                if let Self::Refused(Refusal { message, .. }) = &mut error {
                    *message += ". The denser version 1 can do it: add `tag=0`, and give each file of a tube another tag";
                }
                error
            }
            insdel_dna::Error::Read(error) => Self::Read(error),
            insdel_dna::Error::Write(error) => Self::Write(error),
            insdel_dna::Error::Cancelled => Cancelled.into(),
            _ => Self::Pool(error, String::new()),
        }
    }
}

impl From<insdel_packet::Error> for Error {
    fn from(error: insdel_packet::Error) -> Self {
        let insdel_packet::Error::Setting { name, value, min, max, .. } = error else {
            return Self::Input(error.to_string().replace('`', "'"));
        };
        let message = format!("`{name}` must be {min} to {max}, not {value}");
        Self::Refused(Refusal { name, nearest: Some(value.clamp(min, max) as u64), message })
    }
}
