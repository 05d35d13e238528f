//! The codes of `rs-insdel`.

use rs_insdel::RsInsdel;

use crate::spec::Values;
use crate::{AnyCode, Code, Entry, Key, SpecError};

pub(super) const ENTRIES: &[Entry] = &[Entry {
    name: "rs-insdel",
    crate_name: "rs-insdel",
    summary: "Any mix of n-3 insertions and deletions; a message is two symbols",
    keys: &[Key::N, Key::new("p", "256 or an odd prime below 2^21; symbols are below p^3").or(256)],
    example: "rs-insdel:n=255,p=256",
    build: rs_insdel,
}];

fn rs_insdel(values: &Values) -> Result<AnyCode, SpecError> {
    let code = RsInsdel::new(values.size("n")?, values.number("p")?)?;
    let (n, symbol_bits) = (code.codeword_len() as f64, (code.codeword_alphabet() as f64).log2());
    // Codewords differ in their first three symbols. A linear code has two dimensions at most,
    // by the half-Singleton bound, unless it corrects nothing.
    let linear_bound = if n > 3.0 { (n - 2.0) * symbol_bits } else { 0.0 };
    Ok(AnyCode::wide(code)
        .with_lower_bound((n - 3.0) * symbol_bits)
        .with_detail("linear_lower_bound_bits", linear_bound))
}
