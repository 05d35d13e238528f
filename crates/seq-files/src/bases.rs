//! The letters of DNA and RNA.

use crate::{Fault, FaultKind};

/// The IUPAC letters and the marks of a base that was not called, each above its complement.
const LETTERS: &[u8] = b"ACGTUNRYSWKMBDHV.-";
const PARTNERS: &[u8] = b"TGCAANYRSWMKVHDB.-";

/// Zero for a byte that is no base.
const COMPLEMENT: [u8; 256] = {
    let (mut table, mut at) = ([0; 256], 0);
    while at < LETTERS.len() {
        table[LETTERS[at] as usize] = PARTNERS[at];
        table[LETTERS[at].to_ascii_lowercase() as usize] = PARTNERS[at].to_ascii_lowercase();
        at += 1;
    }
    table
};

fn is_base(byte: u8) -> bool {
    COMPLEMENT[usize::from(byte)] != 0
}

/// Whether `byte` is A, C, G, T or N, in either case. Unlike a table, this vectorises.
#[inline]
pub fn is_common(byte: u8) -> bool {
    let upper = byte & !0x20;
    (upper | 2 == b'C') | (upper == b'G') | (upper == b'T') | (upper == b'N')
}

/// Appends the bases of `text`, up to any `#`, without its spaces. A character that is no base takes
/// a place too, and the first one is the fault.
#[inline]
pub fn push(text: &[u8], bases: &mut Vec<u8>) -> Result<(), Fault> {
    if text.iter().fold(true, |all, &byte| all & is_common(byte))
        || text.iter().all(|&byte| is_base(byte))
    {
        bases.extend_from_slice(text);
        return Ok(());
    }
    push_characters(text, bases)
}

fn push_characters(text: &[u8], bases: &mut Vec<u8>) -> Result<(), Fault> {
    let (text, mut result) = (String::from_utf8_lossy(text), Ok(()));
    for (character, column) in text.chars().take_while(|&character| character != '#').zip(1..) {
        match u8::try_from(character) {
            Ok(byte) if is_base(byte) => bases.push(byte),
            _ if character.is_whitespace() => {}
            _ => {
                bases.push(b'N');
                result = result.and_then(|()| Err(no_base(character, &text).at_column(column)));
            }
        }
    }
    result
}

fn no_base(character: char, line: &str) -> Fault {
    let hint = if line.contains('\0') {
        "; this is binary data, or UTF-16 without a byte-order mark"
    } else {
        ""
    };
    Fault::new(FaultKind::Letter, format_args!("{character:?} is no base{hint}"))
}

/// Turns `bases` into the other strand. What is no base stays as it is.
pub fn reverse_complement(bases: &mut [u8]) {
    bases.reverse();
    for base in bases.iter_mut().filter(|base| is_base(**base)) {
        *base = COMPLEMENT[usize::from(*base)];
    }
}
