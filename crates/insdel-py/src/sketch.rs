//! Sketches, in the form of sidecar files.

use insdel_tasks::sidecar;
use pyo3::prelude::*;

use crate::io::{Sink, Source};
use crate::options::Options;
use crate::threads::observed;
use crate::value::Fields;

#[pyfunction]
pub fn sketch(py: Python<'_>, data: Source, options: Options) -> PyResult<Vec<u8>> {
    let (options, mut sketch) = (options.parse()?, Vec::new());
    observed(py, |progress| Ok(sidecar::sketch(data, &mut sketch, &options, progress)?))?;
    Ok(sketch)
}

#[pyfunction]
pub fn repair(py: Python<'_>, copy: Source, sketch: &[u8]) -> PyResult<Vec<u8>> {
    let (options, mut data) = (Default::default(), Vec::new());
    observed(py, |progress| Ok(sidecar::repair(copy, sketch, &mut data, &options, progress)?))?;
    Ok(data)
}

#[pyfunction]
pub fn repair_into(
    py: Python<'_>,
    copy: Source,
    sketch: &[u8],
    sink: Sink,
    options: Options,
) -> PyResult<Fields> {
    let options = options.parse()?;
    observed(py, |progress| {
        Ok(Fields::of(sidecar::repair(copy, sketch, sink, &options, progress)?))
    })
}
