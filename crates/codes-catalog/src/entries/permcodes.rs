//! The codes of `permcodes`.

use permcodes::{PermCode, perm_redundancy_lower_bound};

use crate::spec::{Length, Values};
use crate::{AnyCode, Code, Entry, Key, SpecError};

pub(super) const ENTRIES: &[Entry] = &[Entry {
    name: "perm",
    crate_name: "permcodes",
    summary: "One insertion or deletion in a permutation; messages are bits",
    keys: &[Key::N, Key::M, Key::new("t", "class of the codewords, below n").or(0)],
    example: "perm:n=64",
    build: perm,
}];

fn perm(values: &Values) -> Result<AnyCode, SpecError> {
    let code = match values.length()? {
        Length::Codeword(n) => PermCode::new(n),
        Length::Message(m) => PermCode::for_message_len(m),
    }?;
    let n = code.codeword_len();
    let code = AnyCode::permutation(code.with_residue(values.number("t")?)?);
    // Among the n! permutations, a perfect code gives up exactly log2(n) bits.
    let (bound, repair_bits) = (perm_redundancy_lower_bound(n)?, (n as f64).log2());
    let among_permutations = code.redundancy_bits() - bound + repair_bits;
    Ok(code
        .with_lower_bound(bound)
        .with_detail("permutation_redundancy_bits", among_permutations)
        .with_detail("permutation_lower_bound_bits", repair_bits))
}
