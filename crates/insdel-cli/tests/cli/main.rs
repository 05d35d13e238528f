//! The `insdel` program, run as a user runs it.

#![allow(clippy::disallowed_methods)]

mod advice;
mod clusters;
mod codebook;
#[cfg(unix)]
mod commands;
mod design;
mod dna;
mod dna_advice;
mod dna_files;
mod dna_tubes;
mod enumerate;
#[cfg(unix)]
mod files;
#[cfg(unix)]
mod interruptions;
mod json;
mod library;
mod links;
#[cfg(unix)]
mod live;
mod packets;
#[cfg(unix)]
mod ports;
mod program;
#[cfg(unix)]
mod progress;
mod racetrack;
mod remnants;
mod sidecar;
mod stream;
mod typed;
mod word_advice;
mod word_streams;
mod words;
