//! Data, damage and checks that the tests share.

use std::io::Read;

use codes_channel::{Channel, Edit, Rng, apply};
use codes_core::{bits_from_bytes, bytes_from_bits};
use insdel_stream::sidecar::{self, Settings};
use insdel_stream::{Error, Options, Reader, Report, Unit, recover};

pub const KIB: usize = 1 << 10;
pub const MIB: usize = 1 << 20;

macro_rules! stored {
    ($name:literal) => {
        include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/", $name)).as_slice()
    };
}
pub(crate) use stored;

pub fn squares() -> Vec<u8> {
    (0..300).flat_map(|n| format!("{n} {}\n", n * n).into_bytes()).collect()
}

/// Numbered lines of text.
pub fn lines(len: usize) -> Vec<u8> {
    (0u64..).flat_map(|n| format!("{n} {}\n", n * n).into_bytes()).take(len).collect()
}

pub fn random(len: usize, seed: u64) -> Vec<u8> {
    let mut rng = Rng::new(seed);
    let words: Vec<_> = (0..len.div_ceil(8)).map(|_| rng.next_u64().to_le_bytes()).collect();
    words.as_flattened()[..len].to_vec()
}

/// Version 1, with one edit for each 4 KiB of a segment and at least 16.
pub fn by_length(data: &[u8]) -> Settings {
    Settings::for_edits((data.len() / 4096).clamp(16, 1024))
}

pub fn rate(rate: f64) -> Options {
    Options::new().with_error_rate(rate).unwrap()
}

pub fn segments_of(len: usize) -> Options {
    Options::new().with_segment_len(len).unwrap()
}

/// The data in a full segment.
pub fn segment_len(options: &Options) -> usize {
    let plan = options.plan(64 * MIB as u64).unwrap();
    (plan.frames() - plan.parity_frames()) * (plan.frame_len() - 9)
}

/// `stream` after the damage that `options` describe, `times` as often.
pub fn damaged(stream: &[u8], options: &Options, times: f64, seed: u64) -> Vec<u8> {
    let third = (options.error_rate() * times).min(1.0) / 3.0;
    let channel = Channel::new(third, third, third).unwrap().with_burst(1..=options.burst());
    let mut link = channel.unwrap().link(seed);
    match options.unit() {
        Unit::Bit => bytes_from_bits(&link.transmit(&*bits_from_bytes(stream), 2)),
        _ => link.transmit(stream, 256),
    }
}

pub fn with_bit_edits(stream: &[u8], edits: &[Edit]) -> Vec<u8> {
    bytes_from_bits(&apply(&*bits_from_bytes(stream), edits))
}

#[track_caller]
pub fn assert_recovers(stream: &[u8], data: &[u8], case: impl std::fmt::Debug) -> Report {
    match recover(stream) {
        Ok((recovered, report)) if recovered == data => report,
        Ok(_) => panic!("{case:?}: wrong data"),
        Err(error) => panic!("{case:?}: {error}"),
    }
}

/// Checks that all of `data` is read from `input`, and that reading then names another stream's remnant.
#[track_caller]
pub fn assert_recovers_beside_a_remnant(input: &[u8], data: &[u8], case: impl std::fmt::Debug) {
    let mut recovered = Vec::new();
    let result = Reader::new(input).read_to_end(&mut recovered).map_err(Error::from);
    assert!(matches!(result, Err(Error::Unreadable { .. })), "{case:?}: {result:?}");
    assert!(recovered == data, "{case:?}");
}

/// Checks that `stream` is beyond repair, that the strict reader gives a prefix of `data`, and
/// that the partial one gives `data` with zeros in just the ranges that it reports.
#[track_caller]
pub fn assert_loses(stream: &[u8], data: &[u8]) -> Report {
    let Err(Error::Lost(report)) = recover(stream) else { panic!("no loss was reported") };
    let mut prefix = Vec::new();
    Reader::new(stream).read_to_end(&mut prefix).unwrap_err();
    assert!(data.starts_with(&prefix));

    let mut expected = data[..report.data_len() as usize].to_vec();
    report.lost().iter().for_each(|lost| expected[lost.start as usize..lost.end as usize].fill(0));
    let mut salvaged = Vec::new();
    let error = Reader::partial(stream).read_to_end(&mut salvaged).unwrap_err();
    assert!(matches!(error.into(), Error::Lost(partial) if partial.lost() == report.lost()));
    assert!(salvaged == expected);
    assert!(report.is_cut_short() || salvaged.len() == data.len());
    *report
}

#[track_caller]
pub fn assert_repairs(copy: &[u8], sidecar: &[u8], data: &[u8]) -> sidecar::Report {
    let (repaired, report) = sidecar::repair(copy, sidecar).unwrap();
    assert!(repaired == data);
    assert_eq!(report.is_intact(), copy == data);
    report
}

/// Gives at most so many bytes a call.
pub struct Trickle<'a>(pub &'a [u8], pub usize);

impl Read for Trickle<'_> {
    fn read(&mut self, out: &mut [u8]) -> std::io::Result<usize> {
        let len = out.len().min(self.1);
        self.0.read(&mut out[..len])
    }
}
