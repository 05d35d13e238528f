//! Files of words through a code.

use codes_catalog::{AnyCode, Entry, Visitor};
use codes_core::likely::Rates;
use codes_core::{Code, Symbols};
use insdel_text::{Converter, Parameter, Text};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use serde_json::json;

use crate::failure::Result;
use crate::io::Stoppable;
use crate::threads::aside;
use crate::value::Fields;

/// An option as a call in Python spells it.
pub fn keyword(parameter: Parameter) -> String {
    match parameter {
        Parameter::Named(name) => format!("{name}="),
        Parameter::Set(name, value) => format!("{name}={value:?}"),
        Parameter::Switch(name) => format!("{name}=True"),
        other => other.to_string(),
    }
}

#[derive(Clone, Copy)]
pub enum TextJob {
    Encode { fasta: bool },
    Decode { clusters: bool, both_orientations: bool, forward_only: bool, rates: Option<Rates> },
}

impl TextJob {
    /// The fields of a `DecodedText`, and the `notes` to warn of. Encoding has an empty report.
    pub fn run(
        self,
        py: Python<'_>,
        code: &AnyCode,
        spec: &str,
        text: PyBackedBytes,
        alphabet: Option<String>,
    ) -> PyResult<Fields> {
        let (code, spec) = (code.clone(), spec.to_owned());
        aside(py, move |stop| {
            let input = Text::new("the text", Stoppable(&text[..], stop.clone()))?;
            code.visit(Conversion { job: self, spec: &spec, input, alphabet })
        })
    }
}

struct Conversion<'a> {
    job: TextJob,
    spec: &'a str,
    input: Text<'a>,
    alphabet: Option<String>,
}

impl Conversion<'_> {
    fn run<C: Code + ?Sized>(self, mut converter: Converter<'_, C>) -> Result<Fields> {
        if let Some(letters) = &self.alphabet {
            converter = converter.with_alphabet(letters)?;
        }
        if Entry::for_spec(self.spec)?.name() == "typed" {
            converter = converter.with_typing();
        }
        if let TextJob::Decode { both_orientations, forward_only, rates, .. } = self.job {
            converter = converter.with_rates(rates);
            if both_orientations {
                converter = converter.with_both_orientations()?;
            }
            if forward_only {
                converter = converter.with_forward_only()?;
            }
        }
        let converter = match self.job {
            TextJob::Encode { fasta: true } => converter.with_fasta(),
            TextJob::Decode { clusters: true, .. } => converter.with_clusters(),
            _ => converter,
        };
        let (mut text, mut report, mut reasons) = (Vec::new(), Vec::new(), Vec::new());
        let on_lost = |error: insdel_text::Error| reasons.push(error.spelled(keyword));
        let counts = match self.job {
            TextJob::Encode { .. } => converter.encode(self.input, &mut text)?,
            _ => converter.decode_with_report(self.input, &mut text, &mut report, on_lost)?,
        };
        Ok(Fields(json!({
            "text": String::from_utf8_lossy(&text),
            "words": counts.words,
            "lost": counts.lost,
            "report": String::from_utf8_lossy(&report),
            "reasons": reasons,
            "notes": counts.notes().collect::<Vec<_>>(),
        })))
    }
}

impl Visitor for Conversion<'_> {
    type Output = Result<Fields>;

    fn visit<M: Symbols + ?Sized, W: Symbols + ?Sized>(
        self,
        code: &dyn Code<Message = M, Word = W>,
    ) -> Self::Output {
        let converter = Converter::new(code, self.spec);
        self.run(converter)
    }
}
