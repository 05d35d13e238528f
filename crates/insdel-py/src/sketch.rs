//! Sketches, in the form of sidecar files.

use std::io::Cursor;
use std::path::PathBuf;

use insdel_tasks::sidecar::{self, Files, Single, Tree};
use pyo3::prelude::*;

use crate::failure::Result;
use crate::io::{Sink, Source};
use crate::options::Options;
use crate::threads::observed;
use crate::value::Fields;

/// A folder or a regular file by its path, with that of a sidecar that may lie in it; or else what
/// can be read in any order.
#[derive(FromPyObject)]
pub enum Data {
    Tree(PathBuf, Option<PathBuf>),
    Seekable(Source),
}

fn tree(path: PathBuf, sidecar: Option<PathBuf>) -> Result<Tree> {
    let mut tree = Tree::open(path)?;
    sidecar.into_iter().for_each(|sidecar| tree.leave_out(sidecar));
    Ok(tree)
}

impl Data {
    fn open(self) -> Result<Box<dyn Files>> {
        Ok(match self {
            Self::Tree(path, sidecar) => Box::new(tree(path, sidecar)?),
            Self::Seekable(source) => Box::new(Single::new(source)?),
        })
    }
}

#[pyfunction]
pub fn sketch(py: Python<'_>, data: Source, options: Options) -> PyResult<Vec<u8>> {
    let (options, mut sketch) = (options.parse()?, Vec::new());
    observed(py, |progress| Ok(sidecar::sketch(data, &mut sketch, &options, progress)?))?;
    Ok(sketch)
}

/// The sidecar, and the names that were skipped.
#[pyfunction]
pub fn sketch_files(
    py: Python<'_>,
    data: Data,
    options: Options,
) -> PyResult<(Vec<u8>, Vec<String>)> {
    let (options, mut sketch) = (options.parse()?, Cursor::new(Vec::new()));
    let sketched = observed(py, |progress| {
        Ok(sidecar::sketch_files(&mut *data.open()?, &mut sketch, &options, progress)?)
    })?;
    Ok((sketch.into_inner(), sketched.skipped))
}

#[pyfunction]
pub fn repair(py: Python<'_>, copy: Data, sketch: Source) -> PyResult<Vec<u8>> {
    let (options, mut data) = (Default::default(), Vec::new());
    observed(py, |progress| {
        Ok(sidecar::repair(&mut *copy.open()?, sketch, &mut data, &options, progress)?)
    })?;
    Ok(data)
}

/// Without a `sink` it only checks.
#[pyfunction]
pub fn repair_into(
    py: Python<'_>,
    copy: Data,
    sketch: Source,
    sink: Option<Sink>,
    options: Options,
) -> PyResult<Fields> {
    let options = options.parse()?;
    observed(py, |progress| {
        Ok(Fields::of(match sink {
            Some(sink) => sidecar::repair(&mut *copy.open()?, sketch, sink, &options, progress)?,
            None => sidecar::check(&mut *copy.open()?, sketch, progress)?,
        }))
    })
}

/// Without an `output` it works in place.
#[pyfunction]
pub fn restore(
    py: Python<'_>,
    copy: (PathBuf, Option<PathBuf>),
    sketch: Source,
    output: Option<PathBuf>,
    options: Options,
) -> PyResult<Fields> {
    let options = options.parse()?;
    observed(py, |progress| {
        let mut copy = tree(copy.0, copy.1)?;
        Ok(Fields::of(sidecar::restore(&mut copy, sketch, output.as_deref(), &options, progress)?))
    })
}

#[pyfunction]
pub fn verify(py: Python<'_>, copy: Data, sketch: Source) -> PyResult<Fields> {
    observed(py, |progress| Ok(Fields::of(sidecar::verify(&mut *copy.open()?, sketch, progress)?)))
}
