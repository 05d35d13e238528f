#![doc = include_str!("../README.md")]
#![cfg(feature = "python")]
#![forbid(unsafe_code)]
#![allow(missing_debug_implementations, reason = "no type is exported to Rust")]

mod channel;
mod code;
mod design;
mod dna;
mod enumerate;
mod failure;
mod io;
mod link;
mod options;
mod packets;
mod racetrack;
mod sketch;
mod stream;
mod text;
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
        channel::{simulate, wilson_interval},
        code::{Code, codes},
        design::design,
        dna::{dna_decode, dna_encode, dna_files, dna_plan, dna_sequence},
        enumerate::{
            compare_residues, distance_enumerator, extended_enumerator, weight_enumerator,
        },
        link::{damage, transmit},
        packets::{Unpacker, pack},
        racetrack::{delimiter_clash, delimiters, racetrack},
        sketch::{repair, repair_into, sketch},
        stream::{Streams, measure, plan, protect, recover, recover_into},
        words::to_bytes,
        writer::Writer,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `insdel` command, and returns its exit status.
    #[pyfunction]
    fn command(py: Python<'_>, args: Vec<OsString>) -> PyResult<u8> {
        crate::threads::as_command(py, || insdel_cli::run(args))
    }
}
