//! Files, pools and reads for the tests.

use std::collections::BTreeMap;

use codes_channel::Rng;
use insdel_dna::progress::Progress;
use insdel_dna::{Decoder, Encoder, Error, Options, Read, Sequencer, encode};

pub const PRIMERS: (&str, &str) = ("ACACGACGCTCTTCCGATCT", "AGACGTGTGCTCTTCCGATC");
pub const OTHER_PRIMERS: (&str, &str) = ("GTTCAGAGTTCTACAGTCCG", "TGGAATTCTCGGGTGCCAAG");
/// What an Illumina read runs into after its molecule.
pub const ADAPTER: &str = "AGATCGGAAGAGCACACGTCTGAACTCCAGTCACATCACGATCTCGTATGCCGTCTTCTGCTTG";

pub fn file(len: usize, seed: u64) -> Vec<u8> {
    Rng::new(seed).word::<[u8]>(len, 256)
}

/// Options that need no simulation to plan.
pub fn dense(length: usize, density: f64) -> Options {
    Options::new().with_length(length).unwrap().with_density(density).unwrap()
}

pub fn strands(file: &[u8], options: &Options) -> Vec<String> {
    encode(file, options).unwrap().strands().collect()
}

/// The same for version 1.
pub fn tagged(length: usize, density: f64, tag: u8) -> Options {
    dense(length, density).with_tag(tag).unwrap()
}

pub fn named(name: &str, file: &[u8], options: &Options) -> Vec<String> {
    Encoder::new(options).encode(name, file, Progress::NONE).unwrap().strands().collect()
}

/// The files in `reads` by their labels, and why the others are lost.
pub fn all(
    reads: impl IntoIterator<Item = impl Into<Read>>,
) -> (BTreeMap<String, Vec<u8>>, Vec<Error>) {
    let (mut decoding, mut files) = (Decoder::new().with_all(true).start(), BTreeMap::new());
    reads.into_iter().for_each(|read| _ = decoding.feed(&read.into()).unwrap());
    let keep = |file, report: insdel_dna::Report| {
        files.insert(report.pool().label(), file).map_or(Ok(()), Err)
    };
    decoding.end().unwrap().take_files(keep).expect("no label is there twice");
    (files, decoding.losses().unwrap())
}

pub fn channel(error_rate: f64, coverage: f64) -> Sequencer {
    let third = error_rate / 3.0;
    Sequencer::new().with_errors(third, third, third).unwrap().with_coverage(coverage).unwrap()
}

pub fn reads(strands: &[String], error_rate: f64, coverage: f64) -> Vec<String> {
    channel(error_rate, coverage).reads(strands).unwrap().collect()
}

pub fn random_bases(len: usize, rng: &mut Rng) -> String {
    (0..len).map(|_| ['A', 'C', 'G', 'T'][rng.position(4)]).collect()
}

pub fn reverse_complement(read: &str) -> String {
    let partner = |base| "ACGT".find(base).map_or('N', |at| ['T', 'G', 'C', 'A'][at]);
    read.chars().rev().map(partner).collect()
}
