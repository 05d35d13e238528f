//! The errors of tasks as Python's exceptions.

use std::any::Any;
use std::fmt::Display;
use std::io;

use codes_catalog::SpecError;
use codes_core::{MessageError, ParameterError, WordError};
use insdel_tasks::{Error, Parameter, dna, recover, sidecar};
use insdel_text::ErrorKind;
use pyo3::prelude::*;
use seq_files::FaultKind;
use serde::Serialize;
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

    fn parameter(name: &str, message: impl Display) -> Self {
        Self::new("ParameterError", message).with(json!({ "name": name }))
    }

    pub fn input(message: impl Display) -> Self {
        Self::new("InputError", message)
    }

    fn lost(message: impl Display) -> Self {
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

    /// Attaches an instance of `class`, such as `dna.Report`.
    fn with_report(self, class: &'static str, report: impl Serialize) -> Self {
        self.edit(|details| details.report = Some((class, json!(report))))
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
            let build = py.import("insdel._fields")?.getattr("build")?;
            let report = build.call1((class, to_python(py, fields)?))?;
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

/// Errors that a task would have turned into its own.
macro_rules! by_way_of_tasks {
    ($($error:ty),+) => {$(
        impl From<$error> for Failure {
            fn from(error: $error) -> Self {
                Error::from(error).into()
            }
        }
    )+};
}
by_way_of_tasks!(
    ParameterError,
    codes_core::Error,
    insdel_stream::Error,
    insdel_dna::Error,
    insdel_text::Error
);

/// The message of `error`, with keywords where it names options.
pub fn spelled(error: &Error) -> String {
    error.spelled(|parameter| match parameter {
        Parameter::Named(name) if matches!(error, Error::Text(_)) => format!("{name}="),
        Parameter::Named(name) => name.into(),
        Parameter::Set(name, value) if value.parse::<f64>().is_ok() => format!("{name}={value}"),
        Parameter::Set(name, value) if value.starts_with(char::is_numeric) => {
            format!("{name}=[{value}]")
        }
        Parameter::Set(name, value) => format!("{name}={value:?}"),
        Parameter::Switch(name) => format!("{name}=True"),
    })
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        use insdel_stream::sidecar::Error as Sidecar;
        let message = spelled(&error);
        match error {
            Error::Refused(refusal) => {
                Self::parameter(refusal.name, message).with(json!({ "nearest": refusal.nearest }))
            }
            Error::Spec(SpecError::Code(error)) => error.into(),
            Error::Spec(
                SpecError::UnknownCode { known, .. } | SpecError::UnknownKey { known, .. },
            ) => Self::parameter("spec", message).with(json!({ "known": known })),
            Error::Spec(_) => Self::parameter("spec", message),
            Error::Code(error) => Self::of_code(&error, message),
            Error::Text(error) => match error.kind() {
                ErrorKind::Alphabet => Self::parameter("alphabet", message),
                ErrorKind::Parameter(name) => Self::parameter(name, message),
                _ => Self::input(message)
                    .with(json!({ "line": error.line(), "column": error.column() })),
            },
            Error::Sequences(fault) => match fault.kind() {
                FaultKind::Read(kind) => io::Error::new(kind, fault).into(),
                _ => Self::input(message)
                    .with(json!({ "line": fault.line(), "column": fault.column() })),
            },
            Error::Stream(error) => Self::of_stream(error, message),
            Error::Sidecar(Sidecar::Lost(found)) => {
                Self::lost(message).with_report("RepairReport", sidecar::Report::from(&*found))
            }
            Error::Sidecar(Sidecar::SidecarLost | Sidecar::OtherFile) => Self::lost(message),
            Error::Pool(error, _) => Self::of_pool(error, message),
            Error::Read(error)
            | Error::CutShort(error, _)
            | Error::Write(error)
            | Error::Sidecar(Sidecar::ReadSidecar(error) | Sidecar::Scratch(error)) => error.into(),
            Error::Sidecar(_) | Error::Input(_) | Error::Cancelled(_) => Self::input(message),
        }
    }
}

impl Failure {
    fn of_code(error: &codes_core::Error, message: String) -> Self {
        use codes_core::Error::{Message, Uncorrectable};
        match *error {
            Message(MessageError::Symbol { position, symbol, alphabet })
            | Uncorrectable(WordError::Symbol { position, symbol, alphabet }) => {
                Self::input(message)
                    .with(json!({ "position": position, "symbol": symbol, "alphabet": alphabet }))
            }
            Message(MessageError::Length { expected, actual }) => {
                Self::input(message).with(json!({ "expected": expected, "actual": actual }))
            }
            Message(MessageError::Constraint { position, .. }) => {
                Self::input(message).with(json!({ "position": position }))
            }
            Uncorrectable(cause) => Self::lost(message).with(match cause {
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
            _ => Self::input(message),
        }
    }

    fn of_stream(error: insdel_stream::Error, message: String) -> Self {
        use insdel_stream::Error::{LaterVersion, Lost, SecondStream, Unreadable};
        match error {
            Lost(found) => {
                Self::lost(message).with_report("Report", recover::Report::from(&*found))
            }
            Unreadable { bytes } => {
                Self::lost(message).with(json!({ "start": bytes.start, "stop": bytes.end }))
            }
            SecondStream { position } => Self::input(message).with(json!({ "position": position })),
            LaterVersion { version } => Self::input(message).with(json!({ "version": version })),
            _ => Self::input(message),
        }
    }

    fn of_pool(error: insdel_dna::Error, message: String) -> Self {
        use insdel_dna::Error::{
            Lost, Malformed, Mixture, NameUnread, NoPool, NoPrimers, OnePrevails, OtherPools,
            SharedId, SharedTag,
        };
        match error {
            Lost(loss) => {
                let dna::decode::Loss { report, strands_needed, cause, more_sequencing, lost } =
                    (&*loss).into();
                Self::lost(message).with_report("dna.Report", report).with(json!({
                    "strands_needed": strands_needed,
                    "cause": cause,
                    "more_sequencing": more_sequencing,
                    "lost": lost,
                }))
            }
            SharedTag { tag } | OnePrevails { tag } => {
                Self::lost(message).with(json!({ "tag": tag }))
            }
            SharedId { id, .. } => Self::lost(message).with(json!({ "id": id })),
            NameUnread(pools) => Self::lost(message).with(json!({ "files": pools })),
            Malformed(_) => Self::lost(message),
            Mixture(ref pools) | OtherPools(ref pools) => {
                let tags: Value = pools.iter().map(|pool| pool.tag).collect();
                let all =
                    if matches!(error, Mixture(_)) { " decode_all takes them all." } else { "" };
                Self::input(message + all).with(json!({ "tags": tags, "files": pools }))
            }
            NoPool { reads, cause } => {
                Self::input(message).with(json!({ "reads": reads, "cause": cause }))
            }
            NoPrimers { reads } => Self::input(message).with(json!({ "reads": reads })),
            _ => Self::input(message),
        }
    }
}
