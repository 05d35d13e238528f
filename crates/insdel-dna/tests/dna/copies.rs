//! Reads that are copies of a few molecules, and so share the errors of synthesis.

use insdel_dna::{Sequencer, decode};

use crate::support::*;

/// Exactly so many copies of each of `originals`.
fn copies(originals: &[String], count: usize, channel: &Sequencer, seed: u64) -> Vec<String> {
    let channel = channel.clone().with_coverage(count as f64).unwrap().with_dropout(0.0).unwrap();
    channel.with_even_coverage(true).with_seed(seed).reads(originals).unwrap().collect()
}

/// The file comes back from each of these `depths`, the reads of a molecule.
fn comes_back(file: &[u8], molecules: &[String], error_rate: f64, depths: &[usize]) {
    for &depth in depths {
        let found = decode(copies(molecules, depth, &channel(error_rate, 1.0), 2));
        assert_eq!(found.unwrap_or_else(|error| panic!("{depth} reads: {error}")).0, file);
    }
}

#[test]
fn more_reads_of_one_molecule_lose_no_file() {
    let file = file(1500, 1);
    let synthesis = Sequencer::new().with_errors(0.015, 0.0, 0.005).unwrap();
    for options in [tagged(126, 0.5, 1), dense(126, 0.4)] {
        let molecules = copies(&strands(&file, &options), 1, &synthesis, 1);
        comes_back(&file, &molecules, 0.005, &[1, 2, 3, 5, 20, 100]);
        comes_back(&file, &molecules, 0.0, &[20]);
    }
}

#[test]
fn more_reads_of_a_few_molecules_lose_no_file() {
    let file = file(3000, 2);
    for (count, synthesis) in [(2, 0.025), (3, 0.05), (5, 0.08)] {
        let strands = strands(&file, &tagged(150, 1.3, 1));
        comes_back(&file, &copies(&strands, count, &channel(synthesis, 1.0), 3), 0.005, &[1, 20]);
    }
}

#[test]
fn the_code_is_found_although_hardly_a_molecule_is_whole() {
    let file = file(1000, 3);
    let molecules = copies(&strands(&file, &tagged(150, 0.3, 1)), 1, &channel(0.035, 1.0), 4);
    comes_back(&file, &molecules, 0.002, &[1, 20]);
}
