//! Reading `name:key=value,...`.

use std::str::FromStr;

use crate::{AnyCode, Entry, Error, ParameterError, entries};

/// Why a spec gives no code.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SpecError {
    /// No code has this name.
    #[error("no code is named {name:?}; the codes are {}", .known.join(", "))]
    UnknownCode {
        /// The name given.
        name: String,
        /// The names of all codes.
        known: Vec<&'static str>,
    },
    /// The code has no such key.
    #[error("{code} has no key {key:?}; its keys are {}", .known.join(", "))]
    UnknownKey {
        /// The code's name.
        code: &'static str,
        /// The key given.
        key: String,
        /// The code's keys.
        known: Vec<&'static str>,
    },
    /// A key is missing or repeated, or a value is no whole number.
    #[error("{problem}; a valid spec is {example}")]
    Malformed {
        /// What is wrong.
        problem: String,
        /// A spec that works.
        example: &'static str,
    },
    /// The code refused the values.
    #[error(transparent)]
    Code(#[from] Error),
}

impl From<ParameterError> for SpecError {
    fn from(error: ParameterError) -> Self {
        Self::Code(error.into())
    }
}

/// The length that a spec gives.
pub(crate) enum Length {
    Codeword(usize),
    Message(usize),
}

/// The values of one spec.
pub(crate) struct Values {
    entry: &'static Entry,
    given: Vec<(&'static str, u64)>,
}

impl Values {
    fn parse(entry: &'static Entry, pairs: &str) -> Result<Self, SpecError> {
        let mut values = Self { entry, given: Vec::new() };
        for pair in pairs.split(',').map(str::trim).filter(|pair| !pair.is_empty()) {
            let Some((key, value)) = pair.split_once('=') else {
                return Err(values.malformed(format!("{pair:?} is not of the form key=value")));
            };
            let (key, value) = (key.trim(), value.trim());
            let names = entry.keys.iter().map(|key| key.name());
            let Some(key) = names.clone().find(|name| name.eq_ignore_ascii_case(key)) else {
                let known = names.collect();
                return Err(SpecError::UnknownKey { code: entry.name, key: key.into(), known });
            };
            let Ok(value) = value.parse() else {
                let problem = format!("{key} = {value:?} is not a whole number below 2^64");
                return Err(values.malformed(problem));
            };
            if values.given.iter().any(|&(earlier, _)| earlier == key) {
                return Err(values.malformed(format!("{key} is given twice")));
            }
            values.given.push((key, value));
        }
        Ok(values)
    }

    fn malformed(&self, problem: String) -> SpecError {
        SpecError::Malformed { problem, example: self.entry.example }
    }

    /// The value of `key` or its default, if there is either.
    pub(crate) fn optional(&self, key: &str) -> Option<u64> {
        let given = self.given.iter().find(|&&(name, _)| name == key).map(|&(_, value)| value);
        given.or_else(|| self.entry.keys.iter().find(|k| k.name() == key)?.default_value())
    }

    /// The value of `key` or its default.
    pub(crate) fn number(&self, key: &str) -> Result<u64, SpecError> {
        self.optional(key).ok_or_else(|| {
            let known = self.entry.keys.iter().find(|k| k.name() == key);
            let meaning = known.map_or("", |key| key.meaning());
            self.malformed(format!("{} needs {key} ({meaning})", self.entry.name))
        })
    }

    /// The same as a `usize`. It saturates, and the code then names its limit.
    pub(crate) fn size(&self, key: &str) -> Result<usize, SpecError> {
        Ok(usize::try_from(self.number(key)?).unwrap_or(usize::MAX))
    }

    /// Whichever of `n` and `m` is given.
    pub(crate) fn length(&self) -> Result<Length, SpecError> {
        match (self.size("n"), self.size("m")) {
            (Ok(n), Err(_)) => Ok(Length::Codeword(n)),
            (Err(_), Ok(m)) => Ok(Length::Message(m)),
            _ => Err(self.malformed(format!(
                "{} needs either n (codeword length) or m (message length)",
                self.entry.name
            ))),
        }
    }
}

impl Entry {
    /// The entry that `spec` names. Its values are not looked at.
    ///
    /// # Errors
    ///
    /// [`SpecError::UnknownCode`] if there is none.
    pub fn for_spec(spec: &str) -> Result<&'static Self, SpecError> {
        let name = spec.split(':').next().unwrap_or(spec).trim();
        entries().find(|entry| entry.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
            SpecError::UnknownCode { name: name.into(), known: entries().map(Self::name).collect() }
        })
    }
}

impl FromStr for AnyCode {
    type Err = SpecError;

    fn from_str(spec: &str) -> Result<Self, SpecError> {
        let entry = Entry::for_spec(spec)?;
        let pairs = spec.split_once(':').map_or("", |(_, pairs)| pairs);
        (entry.build)(&Values::parse(entry, pairs)?)
    }
}
