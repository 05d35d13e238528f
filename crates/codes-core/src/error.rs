//! What can go wrong, with the values that show it.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use core::fmt::{self, Display};

use crate::progress::Cancelled;

/// Why a code could not be built, or could not encode or decode. Only
/// [`Parameter`](Self::Parameter) allocates.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter is impossible, or beyond a documented limit.
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    /// The encoder does not take this message.
    #[error(transparent)]
    Message(#[from] MessageError),
    /// No codeword explains the received word.
    #[error(transparent)]
    Uncorrectable(#[from] WordError),
    /// The buffer given to an `_into` call has the wrong length.
    #[error("the output buffer holds {actual} symbols; it must hold {expected}")]
    OutputLength {
        /// The length that the call writes.
        expected: usize,
        /// The buffer's length.
        actual: usize,
    },
    /// The observer of a long call asked to stop.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

/// Why an encoder refused a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MessageError {
    /// The message has the wrong length.
    #[error("the message has {actual} symbols; this code takes {expected}")]
    Length {
        /// The length that the code takes.
        expected: usize,
        /// The message's length.
        actual: usize,
    },
    /// A symbol lies outside the alphabet.
    #[error("message symbol {symbol} at position {position} is not below {alphabet}")]
    Symbol {
        /// Where it stands.
        position: usize,
        /// Its value.
        symbol: u64,
        /// The bound that it must stay below.
        alphabet: u64,
    },
    /// The message breaks a constraint that the code needs.
    #[error("the message breaks a constraint at position {position}: {rule}")]
    Constraint {
        /// The first position that shows it.
        position: usize,
        /// The constraint.
        rule: &'static str,
    },
    /// An encoder that searches found no codeword.
    #[error("this message has no codeword: {reason}")]
    NoCodeword {
        /// What ran out.
        reason: &'static str,
    },
}

/// Why a decoder refused a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum WordError {
    /// No error that the code corrects leads to this length.
    #[error("the word has {actual} symbols; this code cannot restore {expected} from that many")]
    Length {
        /// The length of a codeword.
        expected: usize,
        /// The received length.
        actual: usize,
    },
    /// More symbols are missing than the code restores.
    #[error("too many symbols are missing ({missing} of {len}); at least {needed} must arrive")]
    Missing {
        /// How many are missing.
        missing: usize,
        /// The length of a codeword.
        len: usize,
        /// The fewest symbols that the code can decode.
        needed: usize,
    },
    /// A symbol lies outside the alphabet.
    #[error("received symbol {symbol} at position {position} is not below {alphabet}")]
    Symbol {
        /// Where it stands.
        position: usize,
        /// Its value.
        symbol: u64,
        /// The bound that it must stay below.
        alphabet: u64,
    },
    /// The word breaks a constraint that every codeword keeps.
    #[error("the word breaks a constraint at position {position}: {rule}")]
    Constraint {
        /// The first position that shows it.
        position: usize,
        /// The constraint.
        rule: &'static str,
    },
    /// A check has the wrong value, and no error that the code corrects accounts for it.
    #[error("the word's {check} is {actual}, not {expected}, and no correctable error explains it")]
    Check {
        /// The check's name.
        check: &'static str,
        /// Its value for a codeword.
        expected: u64,
        /// Its value for this word.
        actual: u64,
    },
    /// The damage is beyond the code in some other way.
    #[error("the word is beyond repair: {reason}")]
    Unexplained {
        /// What the decoder found.
        reason: &'static str,
    },
}

impl WordError {
    /// A decoder of several reads was given none.
    pub const NO_READ: Self = Self::Unexplained { reason: "there is no read of it" };

    /// The word passes the checks, perhaps after a repair, but the encoder never writes it.
    pub const NOT_A_CODEWORD: Self =
        Self::Unexplained { reason: "no message encodes to the word that the checks lead to" };
}

/// A parameter that is impossible, or beyond a documented limit.
///
/// ```
/// use codes_core::ParameterError;
///
/// let error = ParameterError::too_small("n", 7, 20).given("b = 8");
/// assert_eq!(error.to_string(), "n = 7 is too small for b = 8; the least is 20");
/// assert_eq!((error.name(), error.nearest()), ("n", Some(20)));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParameterError(Box<Details>);

// Boxed, so that the `Result` of a hot call stays small.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    name: &'static str,
    verdict: String,
    advice: String,
    nearest: Option<u64>,
}

impl ParameterError {
    fn new(name: &'static str, verdict: String, advice: String, nearest: Option<u64>) -> Self {
        Self(Box::new(Details { name, verdict, advice, nearest }))
    }

    /// `value` lies below `least`.
    #[cold]
    pub fn too_small(name: &'static str, value: u64, least: u64) -> Self {
        let advice = format!("; the least is {least}");
        Self::new(name, format!("{value} is too small"), advice, Some(least))
    }

    /// `value` lies above `most`.
    #[cold]
    pub fn too_large(name: &'static str, value: u64, most: u64) -> Self {
        let advice = format!("; the most is {most}");
        Self::new(name, format!("{value} is too large"), advice, Some(most))
    }

    /// `value` breaks `rule`.
    #[cold]
    pub fn invalid(name: &'static str, value: impl Display, rule: impl Display) -> Self {
        Self::new(name, format!("{value} does not work"), format!(": {rule}"), None)
    }

    /// Names the other parameters that the limit depends on, such as `b = 8`.
    #[must_use]
    pub fn given(mut self, others: impl Display) -> Self {
        self.0.verdict += &format!(" for {others}");
        self
    }

    /// Names the nearest value that works.
    #[must_use]
    pub fn with_nearest(mut self, nearest: u64) -> Self {
        self.0.nearest = Some(nearest);
        self.with_hint(format_args!("the nearest that works is {nearest}"))
    }

    /// Adds what to do instead.
    #[must_use]
    pub fn with_hint(mut self, hint: impl Display) -> Self {
        self.0.advice += "; ";
        self.0.advice += &hint.to_string();
        self
    }

    /// The parameter's name.
    pub fn name(&self) -> &'static str {
        self.0.name
    }

    /// The nearest value that works, where the parameter is an integer and one is known.
    pub fn nearest(&self) -> Option<u64> {
        self.0.nearest
    }
}

impl Display for ParameterError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}{}", self.0.name, self.0.verdict, self.0.advice)
    }
}

impl core::error::Error for ParameterError {}
