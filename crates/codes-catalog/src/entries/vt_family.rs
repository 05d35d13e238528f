//! The codes of `vt-family`.

use vt_family::{
    Vt, VtEdit, VtQary, VtQaryEdit, VtTenengolts, edit_redundancy_lower_bound,
    indel_redundancy_lower_bound,
};

use crate::spec::Length;
use crate::{AnyCode, Code, Entry, Error, Key, SpecError};

const RESIDUE: Key = Key::new("a", "residue of the moment").or(0);

fn with_bound(
    code: AnyCode,
    bound: fn(usize, u64) -> Result<f64, Error>,
) -> Result<AnyCode, SpecError> {
    let bits = bound(code.codeword_len(), code.codeword_alphabet())?;
    Ok(code.with_lower_bound(bits))
}

/// Builds `$code` from whichever of `n` and `m` is given.
macro_rules! sized {
    ($code:ident, $values:ident $(, $more:expr)?) => {
        match $values.length()? {
            Length::Codeword(n) => $code::new(n $(, $more)?)?,
            Length::Message(m) => $code::for_message_len(m $(, $more)?)?,
        }
    };
}

pub(super) const ENTRIES: &[Entry] = &[
    Entry {
        name: "vt",
        crate_name: "vt-family",
        summary: "One insertion or deletion",
        keys: &[Key::N, Key::M, RESIDUE],
        example: "vt:n=64",
        build: |values| {
            let code = sized!(Vt, values).with_residue(values.number("a")?)?;
            with_bound(AnyCode::bits(code), indel_redundancy_lower_bound)
        },
    },
    Entry {
        name: "vt-edit",
        crate_name: "vt-family",
        summary: "One insertion, deletion or flip",
        keys: &[Key::N, Key::M, RESIDUE],
        example: "vt-edit:n=64",
        build: |values| {
            let code = sized!(VtEdit, values).with_residue(values.number("a")?)?;
            with_bound(AnyCode::bits(code), edit_redundancy_lower_bound)
        },
    },
    Entry {
        name: "vt-tenengolts",
        crate_name: "vt-family",
        summary: "As vt-edit, or a deletion with a flip of the bit before it",
        keys: &[Key::N, Key::M, RESIDUE],
        example: "vt-tenengolts:n=64",
        build: |values| {
            let code = sized!(VtTenengolts, values).with_residue(values.number("a")?)?;
            with_bound(AnyCode::bits(code), edit_redundancy_lower_bound)
        },
    },
    Entry {
        name: "vt-qary",
        crate_name: "vt-family",
        summary: "One insertion or deletion over q symbols",
        keys: &[Key::new("q", "alphabet size, 2 to 256"), Key::N, Key::M, RESIDUE],
        example: "vt-qary:q=4,n=150",
        build: |values| {
            let code =
                sized!(VtQary, values, values.number("q")?).with_residue(values.number("a")?)?;
            with_bound(AnyCode::bytes(code), indel_redundancy_lower_bound)
        },
    },
    Entry {
        name: "vt-qary-edit",
        crate_name: "vt-family",
        summary: "One insertion, deletion or substitution over q symbols",
        keys: &[Key::new("q", "alphabet size, a power of two up to 256"), Key::N, Key::M],
        example: "vt-qary-edit:q=4,n=150",
        build: |values| {
            let code = sized!(VtQaryEdit, values, values.number("q")?);
            with_bound(AnyCode::bytes(code), edit_redundancy_lower_bound)
        },
    },
];
