#![doc = include_str!("../README.md")]
#![cfg(feature = "python")]
#![forbid(unsafe_code)]
#![allow(missing_debug_implementations, reason = "no type is exported to Rust")]

mod code;
mod codebook;
mod dna;
mod dna_shards;
mod failure;
mod formulas;
mod interrupt;
mod io;
mod link;
mod metric;
mod options;
mod own_code;
mod packets;
mod receiver;
mod sketch;
mod stream;
mod studies;
mod threads;
mod value;
mod words;
mod writer;

/// What the Python modules of `insdel` call. Its names may change in any release.
#[pyo3::pymodule(name = "_native")]
mod native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        code::{Code, codes},
        codebook::{ListCode, codebook_call, codebook_check, codebook_design},
        dna::{
            dna_decode, dna_decode_all, dna_encode, dna_files, dna_plan, dna_qc, dna_sequence,
            dna_sheet,
        },
        dna_shards::{
            dna_deal, dna_join, dna_joins, dna_keys, dna_labels, dna_merge, dna_rows, dna_shard,
            dna_split,
        },
        formulas::formula,
        link::{damage, transmit},
        metric::{ball, distance},
        packets::{Unpacker, pack},
        receiver::Receiver,
        sketch::{repair, repair_into, restore, sketch, sketch_files, verify},
        stream::{Streams, measure, plan, protect, recover, recover_into},
        studies::{
            conformance, delimiter_clash, delimiters, design, enumerate, racetrack, simulate,
            wilson_interval,
        },
        words::to_bytes,
        writer::Writer,
    };

    #[pymodule_export]
    const DNA_PASSES: usize = insdel_dna::shards::PASSES;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `insdel` command, and returns its exit status.
    #[pyfunction]
    fn command(py: Python<'_>, args: Vec<OsString>) -> PyResult<u8> {
        crate::threads::as_command(py, || insdel_cli::run(args))
    }
}
