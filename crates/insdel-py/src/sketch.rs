//! Sketches, in the form of sidecar files.

use insdel_stream::sidecar::{self, Error, Report, Settings};
use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::io::{Sink, Source};
use crate::options::Options;
use crate::threads::here;
use crate::value::{Fields, ranges};

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Parameter(error) => error.into(),
            Error::ReadData(error) | Error::ReadSidecar(error) | Error::Write(error) => {
                error.into()
            }
            Error::Lost(ref found) => Self::lost(&error).with_report("RepairReport", report(found)),
            Error::SidecarLost | Error::OtherFile => Self::lost(error),
            _ => Self::input(error),
        }
    }
}

fn report(report: &Report) -> Value {
    json!({
        "data_len": report.data_len(),
        "segments": report.segments(),
        "intact": report.is_intact(),
        "margin": report.margin(),
        "lost": ranges(report.lost()),
    })
}

#[pyfunction]
pub fn sketch(py: Python<'_>, data: Source, options: Options) -> PyResult<Vec<u8>> {
    let given = (options.get("edits")?, options.get("error_rate")?);
    here(py, || {
        let settings = match given {
            (None, None) => Settings::new(),
            (Some(edits), None) => Settings::for_edits(edits),
            (None, Some(rate)) => Settings::for_error_rate(rate)?,
            _ => return Err(Failure::parameter("edits", "give either edits or error_rate")),
        };
        let mut sketch = Vec::new();
        sidecar::sketch_to(data, &mut sketch, &settings)?;
        Ok(sketch)
    })
}

#[pyfunction]
pub fn repair(py: Python<'_>, copy: Source, sketch: &[u8]) -> PyResult<Vec<u8>> {
    here(py, || {
        let mut data = Vec::new();
        sidecar::repair_to(copy, sketch, &mut data)?;
        Ok(data)
    })
}

#[pyfunction]
pub fn repair_into(
    py: Python<'_>,
    copy: Source,
    sketch: &[u8],
    sink: Sink,
    partial: bool,
) -> PyResult<Fields> {
    let repair = if partial { sidecar::repair_partial_to } else { sidecar::repair_to };
    here(py, || Ok(Fields(report(&repair(copy, sketch, sink)?))))
}
