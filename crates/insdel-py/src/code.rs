//! The codes of the catalog.

use codes_catalog::{AnyCode, Code as _, Entry, entries};
use codes_core::likely::{Rates, Read};
use codes_core::{Error, ParameterError, WordError, check};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use serde_json::{Map, json};

use crate::failure::{Failure, Result};
use crate::options::{Options, Setting};
use crate::text::TextJob;
use crate::threads::here;
use crate::value::Fields;
use crate::words::{Direction, Expect, Words, convert};

/// The fields of each `CodeFamily`.
#[pyfunction]
pub fn codes() -> Fields {
    let family = |entry: &Entry| {
        let keys = entry.keys().iter().map(|key| (key.name().into(), key.meaning().into()));
        json!({
            "name": entry.name(),
            "example": entry.example(),
            "summary": entry.summary(),
            "likely": entry.is_likely(),
            "keys": keys.collect::<Map<_, _>>(),
        })
    };
    Fields(entries().map(family).collect())
}

fn rates(error_rate: &Bound<'_, PyAny>) -> Result<Option<Rates>> {
    Ok(Option::<f64>::read("error_rate", error_rate)?.map(Rates::even).transpose()?)
}

#[pyclass(frozen, module = "insdel._native")]
pub struct Code {
    code: AnyCode,
    spec: String,
}

impl Code {
    /// The value that marks a symbol that could not be read.
    fn unknown(&self, value: &Bound<'_, PyAny>) -> Result<Option<u64>> {
        let Some(unknown) = Option::<u64>::read("unknown", value)? else { return Ok(None) };
        if !self.code.is_likely() {
            let rule = "only a likely code weighs unknown symbols; leave it out";
            return Err(ParameterError::invalid("unknown", unknown, rule).into());
        }
        check::range("unknown", unknown, self.code.codeword_alphabet()..=u64::MAX)?;
        Ok(Some(unknown))
    }
}

#[pymethods]
impl Code {
    #[new]
    fn new(spec: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (py, spec) = (spec.py(), String::read("spec", spec)?);
        Ok(Self { code: here(py, || Ok(spec.parse()?))?, spec })
    }

    fn info(&self) -> Fields {
        let code = &self.code;
        let details = code.details().iter().map(|&(name, value)| {
            let is_whole = value.fract() == 0.0 && value.abs() < 1e15;
            (name.into(), if is_whole { json!(value as i64) } else { json!(value) })
        });
        Fields(json!({
            "message_len": code.message_len(),
            "message_alphabet": code.message_alphabet(),
            "codeword_len": code.codeword_len(),
            "codeword_alphabet": code.codeword_alphabet(),
            "redundancy_bits": code.redundancy_bits(),
            "lower_bound_bits": code.lower_bound_bits(),
            "lower_bound_scope": code.lower_bound_scope(),
            "corrects": code.corrects().to_string(),
            "likely": code.is_likely(),
            "details": details.collect::<Map<_, _>>(),
        }))
    }

    fn encode<'py>(&self, messages: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let words = Words::extract(messages, Expect::Either)?;
        convert(messages.py(), &self.code, words.rows()?, Direction::Encode, None)
    }

    fn decode<'py>(
        &self,
        word: &Bound<'py, PyAny>,
        error_rate: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let direction = Direction::Decode(rates(error_rate)?);
        let words = Words::extract(word, Expect::Either)?;
        convert(word.py(), &self.code, words.rows()?, direction, None)
    }

    fn decode_many<'py>(
        &self,
        words: &Bound<'py, PyAny>,
        error_rate: &Bound<'py, PyAny>,
    ) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyArray1<bool>>)> {
        let (py, direction) = (words.py(), Direction::Decode(rates(error_rate)?));
        let words = Words::extract(words, Expect::Many)?;
        let rows = words.rows()?;
        // An array of empty words takes no memory, however many they are.
        let mut ok = Vec::new();
        ok.try_reserve_exact(rows.count()).map_err(std::io::Error::from)?;
        ok.resize(rows.count(), false);
        let messages = convert(py, &self.code, rows, direction, Some(&mut ok))?;
        Ok((messages, PyArray1::from_vec(py, ok)))
    }

    fn decode_reads<'py>(
        &self,
        reads: &Bound<'py, PyAny>,
        error_rate: &Bound<'py, PyAny>,
        unknown: &Bound<'py, PyAny>,
    ) -> PyResult<(Vec<u64>, Fields)> {
        let unknown = self.unknown(unknown)?;
        let (rates, words) = (rates(error_rate)?, Words::extract(reads, Expect::Many)?);
        let (rows, alphabet) = (words.rows()?, self.code.codeword_alphabet());
        here(reads.py(), || {
            check::size("reads", rows.count(), 0..=1 << 20)?;
            let mut words = Vec::new();
            for row in 0..rows.count() {
                let word = rows.span(row..row + 1).to_symbols();
                let is_stray = |&symbol: &u64| symbol >= alphabet && Some(symbol) != unknown;
                if let Some(position) = word.iter().position(is_stray) {
                    let symbol = word[position];
                    let error = Error::from(WordError::Symbol { position, symbol, alphabet });
                    return Err(Failure::from(error).in_row(Some(row)));
                }
                words.push(word);
            }
            let reads: Vec<_> = words.iter().map(|word| Read::new(&word[..])).collect();
            let (message, repair, odds) = self.code.decode_reads(&reads, rates)?;
            let fields = json!({
                "deletions": repair.deletions(),
                "insertions": repair.insertions(),
                "substitutions": repair.substitutions(),
                "position": repair.position(),
                "odds": odds.map(|odds| odds.min(f64::MAX)),
            });
            Ok((message, Fields(fields)))
        })
    }

    fn encode_text(
        &self,
        py: Python<'_>,
        text: PyBackedBytes,
        options: Options,
    ) -> PyResult<Fields> {
        let job = TextJob::Encode { fasta: options.get("fasta")? };
        job.run(py, &self.code, &self.spec, text, options.get("alphabet")?)
    }

    fn decode_text(
        &self,
        py: Python<'_>,
        text: PyBackedBytes,
        options: Options,
    ) -> PyResult<Fields> {
        let rates = options.get::<Option<f64>>("error_rate")?.map(Rates::even).transpose();
        let rates = rates.map_err(Failure::from)?;
        let job = TextJob::Decode {
            clusters: options.get("clusters")?,
            both_orientations: options.get("both_orientations")?,
            forward_only: options.get("forward_only")?,
            rates,
        };
        job.run(py, &self.code, &self.spec, text, options.get("alphabet")?)
    }
}
