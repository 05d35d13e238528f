//! The checks of `burst`.

mod guarantees;
mod paper;
mod redundancy;

use crate::suite::Suite;

const PAPER: &str = "Schoeny et al.";

pub fn suite(deep: bool) -> Suite {
    let mut suite = Suite::new("burst");
    guarantees::add(&mut suite, deep);
    suite.fact(PAPER, "Example 1 as corrected, and reference codewords", paper::codewords);
    suite.fact(PAPER, "Example 2", paper::example_2);
    suite.fact(PAPER, "The (2,1)-bursts of Section VII-A", paper::two_for_one_ball);
    suite.fact(PAPER, "Formula (2), Lemma 8 and Theorem 4", paper::balls);
    suite.fact(PAPER, "The window of Construction 2 is the least", paper::least_window);
    suite.fact(PAPER, "Lemma 6, as corrected", paper::lemma_6);
    suite.fact(PAPER, "Reference redundancies", redundancy::reference);
    suite.fact("Seeded codes", "Reference redundancies", redundancy::seeded);
    suite.fact("Burst codes", "Recorded redundancies", redundancy::recorded);
    suite.table("docs/codes.md", "burst-costs", redundancy::costs_table);
    suite.table("docs/papers.md", "burst-formulas", redundancy::formulas_table);
    suite
}
