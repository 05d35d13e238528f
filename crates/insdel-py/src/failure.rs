//! The libraries' errors as Python's exceptions.

use std::any::Any;
use std::fmt::Display;
use std::io;

use codes_catalog::SpecError;
use codes_core::{Error, MessageError, ParameterError, WordError};
use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::value::to_python;

pub type Result<T> = std::result::Result<T, Failure>;

/// An exception that is yet to be raised. Making one does not need the interpreter.
pub enum Failure {
    /// One of the classes in `insdel._errors`.
    Ours(Box<Details>),
    /// Raised by Python code that we called, or by a signal handler.
    Python(PyErr),
}

pub struct Details {
    class: &'static str,
    message: String,
    values: Value,
    /// The report's class within the package, and its fields.
    report: Option<(&'static str, Value)>,
}

impl Failure {
    fn new(class: &'static str, message: impl Display) -> Self {
        let message = message.to_string();
        Self::Ours(Box::new(Details { class, message, values: json!({}), report: None }))
    }

    pub fn parameter(name: &str, message: impl Display) -> Self {
        Self::new("ParameterError", message).with(json!({ "name": name }))
    }

    pub fn input(message: impl Display) -> Self {
        Self::new("InputError", message)
    }

    pub fn lost(message: impl Display) -> Self {
        Self::new("Unrecoverable", message)
    }

    pub fn no_thread(cause: impl Display) -> Self {
        Self::new("Error", format_args!("cannot start a thread: {cause}"))
    }

    pub fn panic(payload: &(dyn Any + Send)) -> Self {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Self::new("Error", format_args!("this is a bug in insdel, please report it: {text}"))
    }

    fn edit(mut self, change: impl FnOnce(&mut Details)) -> Self {
        if let Self::Ours(details) = &mut self {
            change(details);
        }
        self
    }

    /// Adds the keys of the object `values` to the exception's `values`.
    pub fn with(self, values: Value) -> Self {
        let Value::Object(values) = values else { return self };
        self.edit(|details| values.into_iter().for_each(|(key, value)| details.values[key] = value))
    }

    /// Calls by its `keyword` the parameter that a library knows as `name`.
    pub fn renamed(self, name: &str, keyword: &str) -> Self {
        self.edit(|details| {
            if details.values["name"] == name {
                details.message = details.message.replacen(name, keyword, 1);
                details.values["name"] = keyword.into();
            }
        })
    }

    /// Attaches an instance of `class`, such as `dna.Report`.
    pub fn with_report(self, class: &'static str, fields: Value) -> Self {
        self.edit(|details| details.report = Some((class, fields)))
    }

    /// Names the word of a batch that failed.
    pub fn in_row(self, row: Option<usize>) -> Self {
        let Some(row) = row else { return self };
        self.edit(|details| details.message = format!("row {row}: {}", details.message))
            .with(json!({ "row": row }))
    }
}

impl Details {
    fn exception<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let package = py.import("insdel")?.into_any();
        let exception = package.call_method1(self.class, (&self.message,))?;
        exception.setattr("values", to_python(py, &self.values)?)?;
        if let Some((class, fields)) = &self.report {
            let class = class.split('.').try_fold(package, |outer, name| outer.getattr(name))?;
            let report = class.call((), Some(&to_python(py, fields)?.cast_into()?))?;
            exception.setattr("report", report)?;
        }
        Ok(exception)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Python(error) => error,
            Failure::Ours(details) => {
                Python::attach(|py| details.exception(py).map_or_else(|e| e, PyErr::from_value))
            }
        }
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

/// An exception that travelled inside the error comes out unchanged.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Python(error.into())
    }
}

/// The libraries' names for parameters that have the same keyword in every call.
const KEYWORDS: [(&str, &str); 7] = [
    ("bytes_per_second", "bandwidth"),
    ("data length", "data_len"),
    ("error rate", "error_rate"),
    ("file size", "data_len"),
    ("GC window", "gc_window"),
    ("max run", "max_run"),
    ("motif", "avoid"),
];

impl From<ParameterError> for Failure {
    fn from(error: ParameterError) -> Self {
        let failure =
            Self::parameter(error.name(), &error).with(json!({ "nearest": error.nearest() }));
        KEYWORDS.iter().fold(failure, |failure, (name, keyword)| failure.renamed(name, keyword))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        use Error::{Message, Uncorrectable};
        match error {
            Error::Parameter(error) => error.into(),
            Message(MessageError::Symbol { position, symbol, alphabet })
            | Uncorrectable(WordError::Symbol { position, symbol, alphabet }) => Self::input(error)
                .with(json!({ "position": position, "symbol": symbol, "alphabet": alphabet })),
            Message(MessageError::Length { expected, actual }) => {
                Self::input(error).with(json!({ "expected": expected, "actual": actual }))
            }
            Message(MessageError::Constraint { position, .. }) => {
                Self::input(error).with(json!({ "position": position }))
            }
            Uncorrectable(cause) => Self::lost(error).with(match cause {
                WordError::Length { expected, actual } => {
                    json!({ "expected": expected, "actual": actual })
                }
                WordError::Check { check, expected, actual } => {
                    json!({ "check": check, "expected": expected, "actual": actual })
                }
                WordError::Missing { missing, needed, .. } => {
                    json!({ "missing": missing, "needed": needed })
                }
                WordError::Constraint { position, .. } => json!({ "position": position }),
                _ => json!({}),
            }),
            _ => Self::input(error),
        }
    }
}

impl From<SpecError> for Failure {
    fn from(error: SpecError) -> Self {
        match error {
            SpecError::Code(error) => error.into(),
            SpecError::UnknownCode { ref known, .. } | SpecError::UnknownKey { ref known, .. } => {
                Self::parameter("spec", &error).with(json!({ "known": known }))
            }
            _ => Self::parameter("spec", error),
        }
    }
}

impl From<insdel_text::Error> for Failure {
    fn from(error: insdel_text::Error) -> Self {
        let message = error.spelled(crate::text::keyword);
        match error.kind() {
            insdel_text::ErrorKind::Alphabet => Self::parameter("alphabet", message),
            insdel_text::ErrorKind::Parameter(name) => Self::parameter(name, message),
            _ => {
                Self::input(message).with(json!({ "line": error.line(), "column": error.column() }))
            }
        }
    }
}
