//! The checks of `kdeletion`.

mod guarantees;
mod paper;
mod seeds;
mod tables;

use crate::suite::Suite;

const PAPER: &str = "Sima, Bruck";

pub fn suite(deep: bool) -> Suite {
    let mut suite = Suite::new("kdeletion");
    guarantees::add(&mut suite, deep);
    suite.fact(PAPER, "Lemma 1, and Lemma 2 as corrected", move || paper::checksums(deep));
    suite.fact(PAPER, "The size of a ball, as corrected", paper::ball_size);
    suite.fact(PAPER, "Lemma 4, as corrected", paper::density);
    suite.fact(PAPER, "Codeword lengths", paper::lengths);
    suite.fact("Levenshtein", "Bounds on the size of a code", paper::bounds);
    suite.fact("kdel", "Redundancy and primes", seeds::redundancy);
    suite.fact("kdel", "Share of seeds accepted", move || seeds::acceptance(deep));
    suite.table("crates/kdeletion/README.md", "kdeletion-lengths", tables::lengths);
    suite
}
