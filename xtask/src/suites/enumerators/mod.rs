//! The checks of `enumerators`.

mod lemmas;
mod methods;
mod paper;

use anyhow::Result;
use enumerators::CongruenceCode;

use crate::suite::Suite;

const PAPER: &str = "Nozaki";

pub fn suite(deep: bool) -> Suite {
    let mut suite = Suite::new("enumerators");
    suite.fact(PAPER, "Example 1", paper::example_1);
    suite.fact(PAPER, "Example 2", paper::example_2);
    suite.fact(PAPER, "Table I", paper::table_1);
    suite.fact(PAPER, "Reference counts, Hamming", paper::hamming_references);
    suite.fact(PAPER, "Reference counts, insdel and Levenshtein", paper::edit_references);
    suite.fact(PAPER, "Counts outgrow floats and 64 bits", paper::growth);
    suite.fact(PAPER, "Lemmas 2 to 7, as corrected", lemmas::all);
    suite.fact(PAPER, "Algorithm 2 equals brute force", move || methods::vt_brute_force(deep));
    suite.fact(PAPER, "Algorithm 2 equals a count by residues", methods::vt_by_residues);
    suite.fact(PAPER, "Only gcd(a, n + 1) matters", move || methods::gcd_decides(deep));
    suite.fact(PAPER, "Theorem 1 equals brute force", move || methods::theorem_1(deep));
    suite
}

fn vt(n: usize, a: u64) -> Result<CongruenceCode> {
    Ok(CongruenceCode::vt(n)?.with_residue(a)?)
}
