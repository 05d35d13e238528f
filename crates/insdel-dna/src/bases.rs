//! Bases as numbers: A, C, G and T are 0 to 3.

use codes_core::ParameterError;

/// A base that was not read.
pub const UNKNOWN: u8 = 4;

const FROM_LETTER: [u8; 256] = {
    let (mut table, mut at) = ([UNKNOWN; 256], 0);
    while at < 5 {
        let base = if at == 4 { 3 } else { at as u8 };
        (table[b"ACGTU"[at] as usize], table[b"acgtu"[at] as usize]) = (base, base);
        at += 1;
    }
    table
};

pub fn from_letter(letter: u8) -> u8 {
    FROM_LETTER[usize::from(letter)]
}

pub fn letters(bases: &[u8]) -> String {
    let letters = bases.iter().map(|&base| b"ACGTN"[usize::from(base)]).collect();
    String::from_utf8(letters).expect("the letters are ASCII")
}

/// The bases of the option `name`, which takes at most `most` and no letters but A, C, G and T.
pub fn parse(name: &'static str, text: &str, most: usize) -> Result<Vec<u8>, ParameterError> {
    let bases: Vec<u8> = text.trim().bytes().map(from_letter).collect();
    if bases.contains(&UNKNOWN) || bases.len() > most {
        let rule = format!("give up to {most} bases, each one of A, C, G and T");
        return Err(ParameterError::invalid(name, text, rule));
    }
    Ok(bases)
}

/// A shorter primer occurs in too many reads by chance.
pub const MIN_PRIMER_LEN: usize = 8;

/// The left and the right primer. Either may be empty.
pub fn parse_primers(left: &str, right: &str) -> Result<[Vec<u8>; 2], ParameterError> {
    Ok([parse("primer", left, 100)?, parse("primer", right, 100)?])
}

pub fn reverse_complement(bases: &[u8]) -> Vec<u8> {
    bases.iter().rev().map(|&base| if base == UNKNOWN { base } else { 3 - base }).collect()
}

/// Visits each stretch of `len` known bases, for `len` below 32: its start, and its bases as
/// digits in base 4, the first one highest.
#[inline(always)]
pub fn for_each_kmer(bases: &[u8], len: usize, mut visit: impl FnMut(usize, u64)) {
    let (mask, mut kmer, mut first_end) = ((1 << (2 * len)) - 1, 0, len);
    for (&base, end) in bases.iter().zip(1..) {
        kmer = (kmer << 2 | u64::from(base & 3)) & mask;
        if base == UNKNOWN {
            first_end = end + len;
        }
        if end >= first_end {
            visit(end - len, kmer);
        }
    }
}

/// The middle one of `values`.
pub fn median<T: Ord>(values: impl IntoIterator<Item = T>) -> Option<T> {
    let mut values: Vec<T> = values.into_iter().collect();
    values.sort_unstable();
    let middle = values.len() / 2;
    values.into_iter().nth(middle)
}
