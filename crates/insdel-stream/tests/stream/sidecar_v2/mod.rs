//! Sidecars of version 2.

mod damage;
mod folders;
mod format;
mod memory;

use std::io::Cursor;

use insdel_stream::Progress;
use insdel_stream::sidecar::{Error, Report, Settings, Sidecar, sketch_files};

use self::memory::Memory;

fn sketched(files: &Memory) -> Vec<u8> {
    let mut sidecar = Cursor::new(Vec::new());
    sketch_files(&mut files.clone(), &mut sidecar, &Settings::new(), Progress::NONE).unwrap();
    sidecar.into_inner()
}

/// The result, and what was written.
fn restored(copy: &Memory, sidecar: &[u8], partial: bool) -> (Result<Report, Error>, Memory) {
    let (mut copy, mut out) = (copy.clone(), Memory::default());
    let repair = |mut it: Sidecar<_>| it.repair(&mut copy, &mut out, partial, Progress::NONE);
    (Sidecar::open(Cursor::new(sidecar)).and_then(repair), out)
}

#[track_caller]
fn lost<T: std::fmt::Debug>(result: Result<T, Error>) -> Report {
    match result {
        Err(Error::Lost(report)) => *report,
        other => panic!("no loss was reported: {:.200}", format!("{other:?}")),
    }
}
