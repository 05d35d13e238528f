//! The tables, examples and theorems of Gao and Shum. Short words are written as digit strings.

use std::collections::BTreeSet;

use anyhow::{Result, ensure};
use permcodes::{Code, PermDigitCode, Permutation};

use super::{all_digits, all_permutations, classes};
use crate::suite::{Suite, agree};

pub const AUTHORS: &str = "Gao, Shum";

/// Each permutation with its representation.
const TABLE_1: [&str; 6] = [
    "3210:1111 2103:1112 1032:1113 0321:1114",
    "2310:1211 3102:1212 1023:1213 0231:1214",
    "2130:1121 1302:1122 3021:1123 0213:1124",
    "3120:1221 1203:1222 2031:1223 0312:1224",
    "1320:1131 3201:1132 2013:1133 0132:1134",
    "1230:1231 2301:1232 3012:1233 0123:1234",
];

/// A column for each class: each codeword with the representation of its inverse.
const TABLE_2: [&str; 6] = [
    "3210:1111 2103:1112 1032:1113 0321:1114",
    "0213:1124 3102:1121 2031:1122 1320:1123",
    "1203:1133 0132:1134 3021:1131 2310:1132",
    "0312:1214 3201:1211 2130:1212 1023:1213",
    "1302:1223 0231:1224 3120:1221 2013:1222",
    "2301:1232 1230:1233 0123:1234 3012:1231",
];

/// Each word with the representation of its inverse, and the sum of that.
const TABLE_3: [(&str, u32); 5] = [
    ("02431:11235", 12),
    ("02413:12235", 13),
    ("02143:11135", 11),
    ("01243:11345", 14),
    ("10243:11314", 10),
];

/// The class, the digits and the codeword.
const REFERENCE: [(u64, &[u32], &[u32]); 10] = [
    (0, &[1], &[2, 1, 0]),
    (0, &[1, 2], &[0, 2, 1, 3]),
    (3, &[1, 2], &[1, 3, 2, 0]),
    (2, &[2, 2, 4], &[2, 3, 0, 1, 4]),
    (1, &[1, 1, 4, 1], &[1, 0, 2, 5, 4, 3]),
    (0, &[2, 2, 1, 4, 3], &[6, 3, 5, 4, 1, 2, 0]),
    (5, &[1, 3, 1, 3, 1, 1], &[6, 5, 4, 1, 0, 2, 7, 3]),
    (7, &[1, 3, 1, 4, 6, 2, 7, 1], &[9, 8, 1, 7, 0, 3, 2, 4, 6, 5]),
    (11, &[1, 2, 4, 5, 2, 3, 4, 4, 8, 5], &[4, 11, 2, 9, 5, 0, 8, 10, 1, 6, 3, 7]),
    (
        9,
        &[1, 2, 1, 2, 6, 6, 5, 2, 6, 9, 7, 9, 14, 15],
        &[13, 14, 15, 4, 10, 0, 6, 3, 9, 12, 1, 8, 7, 2, 11, 5],
    ),
];

pub fn add_facts(suite: &mut Suite) {
    suite.fact(AUTHORS, "Table 1: the representation of S₄", || {
        check_representations(TABLE_1.iter().flat_map(|row| row.split(' ')))
    });
    suite.fact(AUTHORS, "Table 2: the four codes of length 4", table_2);
    suite.fact(AUTHORS, "Table 3: the places for a lost symbol", table_3);
    suite.fact(AUTHORS, "Example 1: a perfect code in S₄", example_1);
    suite.fact(AUTHORS, "Examples 3 and 4, Figures 1 and 4, Section 8", || {
        let cells = ["14302:11132", "34012:12343", "134052:123133", "04132:11235", "42013:12143"];
        check_representations(cells.into_iter())
    });
    suite.fact(AUTHORS, "Theorem 1: R inverts the product of suffix rotations", theorem_1);
    suite.fact(AUTHORS, "Section 5: T is minus the VT syndrome of the signature", signature);
    suite.fact(AUTHORS, "Theorems 4 and 5: the parities are consecutive", parities);
    suite.fact(AUTHORS, "Reference codewords", || {
        for (t, digits, word) in REFERENCE {
            let code = PermDigitCode::new(word.len())?.with_residue(t)?;
            agree("codeword", code.encode(digits)?, word)?;
            agree("digits", code.decode(word)?.0, digits)?;
        }
        Ok(format!("{} codewords, n = 3 to 16", REFERENCE.len()))
    });
}

fn digits(text: &str) -> Vec<u32> {
    text.chars().filter_map(|digit| digit.to_digit(10)).collect()
}

fn parse_cell(cell: &str) -> Result<(Permutation, Vec<u32>)> {
    let (word, representation) = cell.split_once(':').unwrap_or_default();
    Ok((Permutation::new(digits(word))?, digits(representation)))
}

fn parity(word: &Permutation) -> i64 {
    word.inverse().representation().into_iter().map(i64::from).sum()
}

fn check_representations<'a>(cells: impl Iterator<Item = &'a str>) -> Result<String> {
    let mut count = 0;
    for cell in cells {
        let (permutation, representation) = parse_cell(cell)?;
        agree(cell, &permutation.representation(), &representation)?;
        agree(cell, Permutation::from_representation(&representation)?, permutation)?;
        count += 1;
    }
    Ok(format!("{count} permutations, both ways"))
}

fn table_2() -> Result<String> {
    for (cell, code) in TABLE_2.iter().flat_map(|row| row.split(' ').zip(classes(4))) {
        let (word, representation) = parse_cell(cell)?;
        agree(cell, code.encode(&representation[1..3])?, &*word)?;
        agree(cell, word.inverse().representation(), representation)?;
    }
    Ok("24 codewords; the columns headed R(π) hold R(π⁻¹)".into())
}

fn table_3() -> Result<String> {
    for (cell, sum) in TABLE_3 {
        let (word, representation) = parse_cell(cell)?;
        agree(cell, parity(&word), i64::from(sum))?;
        let code = PermDigitCode::new(5)?.with_residue(u64::from(sum % 5))?;
        agree(cell, code.decode(&[0, 2, 4, 3])?.0, &representation[1..4])?;
        agree(cell, word.inverse().representation(), representation)?;
    }
    // The last column is (0, 2, 4, 3) renumbered.
    agree(
        "last column",
        Permutation::new(digits("0132"))?.inverse().representation(),
        [1, 1, 3, 4],
    )?;
    Ok("6 columns and their parities".into())
}

fn example_1() -> Result<String> {
    let code = PermDigitCode::new(4)?.with_residue(2)?;
    let ours: Result<BTreeSet<_>, _> = all_digits(2, 2).iter().map(|m| code.encode(m)).collect();
    let printed = ["0123", "3021", "3120", "2031", "2130", "1032"].map(digits);
    agree("codewords", ours?, BTreeSet::from(printed))?;
    Ok("it is the class T = 2".into())
}

fn theorem_1() -> Result<String> {
    for representation in (1..=8).flat_map(|n| all_digits(1, n)) {
        let n = representation.len();
        let mut product: Vec<u32> = (0..n as u32).collect();
        for (j, &shift) in representation.iter().enumerate() {
            product[n - 1 - j..].rotate_left(shift as usize);
        }
        agree("R⁻¹", &*Permutation::from_representation(&representation)?, &product)?;
        agree("R", Permutation::new(product)?.representation(), representation)?;
    }
    Ok("every permutation, n ≤ 8".into())
}

fn signature() -> Result<String> {
    for word in (1..=8).flat_map(all_permutations) {
        let n = word.len() as i64;
        let ascents: Vec<i64> =
            (1..n).filter(|&j| word[j as usize] > word[j as usize - 1]).collect();
        let syndrome: i64 = ascents.iter().sum();
        let word = Permutation::new(word)?;
        agree("sum of digits", parity(&word), n * (ascents.len() as i64 + 1) - syndrome)?;
        agree("class", word.class() as i64, (-syndrome).rem_euclid(n))?;
    }
    Ok("Σa = n·(ascents + 1) - syndrome for every permutation, n ≤ 8".into())
}

fn parities() -> Result<String> {
    for mut word in (2..=7).flat_map(all_permutations) {
        let (n, original) = (word.len(), word.clone());
        let last = original[n - 1];
        let after = |from: u32, to: u32| (to + n as u32 - from) % n as u32;
        let first = parity(&Permutation::new(original.clone())?);
        let (mut found, mut ones) = (BTreeSet::from([first]), 0);
        for i in 1..n {
            let at = n - 1 - i;
            // Equation (8), but for the last bit, which is wrong as printed.
            let b = match at {
                0 => original[0] < last,
                _ => after(original[at], last) <= after(original[at], original[at - 1]),
            };
            ones += i64::from(b);
            word.swap(at, at + 1);
            let ours = parity(&Permutation::new(word.clone())?);
            agree("equation (9)", ours, first + i as i64 * i64::from(!b) - ones)?;
            found.insert(ours);
        }
        let consecutive = found.into_iter().eq(first - ones..first - ones + n as i64);
        ensure!(consecutive, "the parities of {original:?} are not consecutive");
    }
    Ok("every permutation, n ≤ 7, with the last bit b corrected".into())
}
