//! The steps of [`insdel_dna::shards`], whose parts travel between Dask's workers as bytes.

use insdel_dna::shards::{Joins, Keys, Labels, Rows, Shard};
use insdel_tasks::Progress;
use insdel_tasks::dna::{decode, input};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::dna::{Given, sources, with_notes};
use crate::failure::{Failure, Result};
use crate::options::Options;
use crate::threads::{observed, with_global_pool};

type Packed = Vec<u8>;

fn pack(part: impl Serialize) -> Result<Packed> {
    postcard::to_allocvec(&part).map_err(Failure::input)
}

fn pack_each(parts: Vec<impl Serialize>) -> Result<Vec<Packed>> {
    parts.into_iter().map(pack).collect()
}

fn unpack<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    postcard::from_bytes(bytes)
        .map_err(|_| Failure::input("the workers and the client need the same version of insdel"))
}

fn unpack_each<T: DeserializeOwned>(parts: &[PyBackedBytes]) -> Result<Vec<T>> {
    parts.iter().map(|part| unpack(part)).collect()
}

pub fn merged(parts: &[PyBackedBytes], progress: Progress) -> Result<Rows> {
    Ok(Rows::merge(unpack_each(parts)?, progress)?)
}

/// A shard and its size.
#[pyfunction]
pub fn dna_shard(
    py: Python<'_>,
    files: Vec<Given>,
    warn: Py<PyAny>,
    options: Options,
) -> PyResult<(Packed, Packed)> {
    let options: decode::Options = options.parse()?;
    with_notes(py, warn, |interrupt, on_note, progress| {
        let shard = input::shard(
            sources(files, interrupt),
            &options.decoder()?.with_progress(progress),
            on_note,
        )?;
        Ok((pack(&shard)?, pack(shard.size())?))
    })
}

#[pyfunction]
pub fn dna_labels(py: Python<'_>, sizes: Vec<PyBackedBytes>) -> PyResult<Packed> {
    with_global_pool(py, || pack(Labels::new(unpack_each(&sizes)?)?))
}

#[pyfunction]
pub fn dna_split(py: Python<'_>, labels: &[u8]) -> PyResult<Vec<Packed>> {
    with_global_pool(py, || pack_each(unpack::<Labels>(labels)?.split()))
}

#[pyfunction]
pub fn dna_keys(
    py: Python<'_>,
    shard: &[u8],
    labels: &[u8],
    number: usize,
    owners: usize,
) -> PyResult<Vec<Packed>> {
    with_global_pool(py, || {
        pack_each(unpack::<Shard>(shard)?.keys(&unpack(labels)?, number, owners))
    })
}

#[pyfunction]
pub fn dna_joins(py: Python<'_>, keys: Vec<PyBackedBytes>) -> PyResult<Packed> {
    with_global_pool(py, || pack(Keys::joins(unpack_each(&keys)?)))
}

#[pyfunction]
pub fn dna_join(py: Python<'_>, labels: &[u8], joins: Vec<PyBackedBytes>) -> PyResult<Packed> {
    with_global_pool(py, || {
        let mut labels: Labels = unpack(labels)?;
        labels.join(unpack_each::<Joins>(&joins)?);
        pack(labels)
    })
}

#[pyfunction]
pub fn dna_deal(
    py: Python<'_>,
    shard: &[u8],
    labels: &[u8],
    owners: usize,
) -> PyResult<Vec<Packed>> {
    with_global_pool(py, || pack_each(unpack::<Shard>(shard)?.deal(&unpack(labels)?, owners)))
}

#[pyfunction]
pub fn dna_rows(
    py: Python<'_>,
    shards: Vec<PyBackedBytes>,
    owners: usize,
    options: Options,
) -> PyResult<Vec<Packed>> {
    let options: decode::Options = options.parse()?;
    observed(py, |progress| {
        let rows = options.decoder()?.with_progress(progress).rows(unpack_each(&shards)?)?;
        pack_each(rows.deal(owners))
    })
}

#[pyfunction]
pub fn dna_merge(py: Python<'_>, rows: Vec<PyBackedBytes>) -> PyResult<Packed> {
    observed(py, |progress| pack(merged(&rows, progress)?))
}
