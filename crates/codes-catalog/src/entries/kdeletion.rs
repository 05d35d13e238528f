//! The codes of `kdeletion`.

use kdeletion::{
    SeededResidue, SimaBruck, deletion_redundancy_lower_bound, deletion_redundancy_upper_bound,
};

use crate::spec::Length;
use crate::{AnyCode, Code, Entry, Key, SpecError};

fn with_bounds(code: AnyCode, k: usize) -> Result<AnyCode, SpecError> {
    let n = code.codeword_len();
    let code = code.with_lower_bound(deletion_redundancy_lower_bound(n, k)?);
    Ok(code.with_detail("upper_bound_bits", deletion_redundancy_upper_bound(n, k)?))
}

pub(super) const ENTRIES: &[Entry] = &[
    Entry {
        name: "kdel",
        crate_name: "kdeletion",
        summary: "Up to k insertions and deletions, in any mix",
        keys: &[Key::N, Key::M, Key::new("k", "insertions and deletions in a word, 1 to 4")],
        example: "kdel:m=64,k=2",
        build: |values| {
            let k = values.size("k")?;
            let code = match values.length()? {
                Length::Codeword(n) => SeededResidue::new(n, k)?,
                Length::Message(m) => SeededResidue::for_message_len(m, k)?,
            };
            let (check_len, modulus) = (code.check_len(), code.modulus());
            Ok(with_bounds(AnyCode::bits(code), k)?
                .with_detail("check_bits", check_len as f64)
                .with_detail("modulus", modulus as f64))
        },
    },
    Entry {
        name: "kdel-sima-bruck",
        crate_name: "kdeletion",
        summary: "Up to k deletions, as Sima and Bruck do it; for study, since kdel is far shorter",
        keys: &[Key::M, Key::new("k", "deletions in a word, 1 to 4")],
        example: "kdel-sima-bruck:m=64,k=2",
        build: |values| {
            let (m, k) = (values.size("m")?, values.size("k")?);
            let code = SimaBruck::for_message_len(m, k)?;
            let parts = [
                ("dense_word_bits", code.dense_len()),
                ("modulus_and_residue_bits", 2 * code.modulus_len()),
                ("block_check_bits", code.block_checks_len()),
                ("tail_bits", code.tail_len()),
            ];
            let code = with_bounds(AnyCode::bits(code), k)?;
            Ok(parts.into_iter().fold(code, |code, (name, len)| code.with_detail(name, len as f64)))
        },
    },
];
