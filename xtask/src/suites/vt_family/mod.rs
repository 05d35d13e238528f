//! The checks of `vt-family`.

mod guarantees;
mod paper;
mod runs;

use crate::suite::Suite;

const PAPER: &str = "Ferreira et al.";

pub fn suite(deep: bool) -> Suite {
    let mut suite = Suite::new("vt-family");
    guarantees::add(&mut suite, deep);
    suite.fact(PAPER, "Table I, without its eighth column", paper::table_1);
    suite.fact(PAPER, "Table II, last row as corrected", paper::table_2);
    suite.fact(PAPER, "Table III", paper::table_3);
    suite.fact(PAPER, "Message lengths, as corrected", paper::message_lengths);
    suite.fact(PAPER, "Reference codewords", paper::codewords);
    suite.fact(PAPER, "Templates keep their constraint", paper::constraints_are_kept);
    suite.fact(PAPER, "The k constraint is lost", runs::longest_runs);
    suite.fact("Nguyen, Cai, Siegel", "Message lengths for DNA", paper::dna_lengths);
    suite
}
