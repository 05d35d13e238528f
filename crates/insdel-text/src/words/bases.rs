//! The letters of DNA and RNA.

/// The bases, in upper case and with T for U, that a sequencer's `letter` may stand for: the IUPAC
/// codes, and the `.` and `-` of a base that was not called.
pub fn meanings(letter: char) -> Option<&'static [u8]> {
    Some(match letter.to_ascii_uppercase() {
        'R' => b"AG",
        'Y' => b"CT",
        'S' => b"CG",
        'W' => b"AT",
        'K' => b"GT",
        'M' => b"AC",
        'B' => b"CGT",
        'D' => b"AGT",
        'H' => b"ACT",
        'V' => b"ACG",
        'N' | '.' | '-' => b"ACGT",
        _ => return None,
    })
}

/// Whether `names` are the four bases, in any order and case, with T or with U.
pub fn are_bases(names: &str) -> bool {
    let mut letters = names.to_ascii_uppercase().into_bytes();
    letters.sort_unstable();
    letters == b"ACGT" || letters == b"ACGU"
}

/// The exclusive or of a base's symbol with that of its complement. However four symbols are paired,
/// it is the same for both pairs.
#[derive(Clone, Copy)]
pub struct Pairing(pub u8);
