//! The paper's examples and table, and reference values.

use std::collections::BTreeMap;

use anyhow::Result;
use enumerators::Distance::{Hamming, Insdel, Levenshtein};
use enumerators::{BigUint, DistanceCounter};

use super::vt;
use crate::suite::agree;

pub fn example_1() -> Result<String> {
    let code = vt(5, 0)?;
    let spell = |word: &Vec<u64>| word.iter().map(u64::to_string).collect::<String>();
    let words: Vec<_> = code.codewords()?.iter().map(spell).collect();
    agree("codewords", words, ["00000", "00111", "01010", "10001", "11011", "11100"])?;
    let pairs = code.distance_enumerator(Hamming)?;
    agree("counts", pairs.counts(), [6u8, 0, 8, 16, 6, 0].map(BigUint::from))?;
    Ok("6 + 8z² + 16z³ + 6z⁴".into())
}

pub fn example_2() -> Result<String> {
    /// The exponents of u and v in each term of a sum.
    type Sum = &'static [(i128, i128)];
    const EITHER: Sum = &[(6, 0), (0, 6)];
    const NONE_OR_BOTH: Sum = &[(0, 0), (6, 6)];
    let printed: [(usize, &[Sum]); 4] = [
        (0, &[NONE_OR_BOTH, &[(0, 0), (6, 6), (6, 6)]]),
        (2, &[&[(0, 0), (0, 0)], EITHER, NONE_OR_BOTH]),
        (3, &[&[(0, 0), (6, 0)], &[(0, 0), (0, 6)], &[(6, 0), (0, 6), (6, 6), (6, 6)]]),
        (4, &[EITHER, &[(6, 0), (0, 6), (6, 6)]]),
    ];
    let mut expected = BTreeMap::new();
    for (distance, factors) in printed {
        let times = |terms: Vec<(i128, i128)>, sum: &Sum| {
            terms.iter().flat_map(|a| sum.iter().map(|b| (a.0 + b.0, a.1 + b.1))).collect()
        };
        for (u, v) in factors.iter().fold(vec![(0, 0)], times) {
            *expected.entry((distance, u, v)).or_insert(BigUint::ZERO) += 1u8;
        }
    }
    let terms = vt(5, 0)?.extended_enumerator(Hamming)?.into_iter();
    let ours: BTreeMap<_, _> =
        terms.map(|term| ((term.distance, term.first[0], term.second[0]), term.count)).collect();
    agree("terms", &ours, &expected)?;
    Ok(format!("all {} terms", ours.len()))
}

/// The columns are for gcd(a, 16) = 16, 1, 2, 4 and 8.
const TABLE_1: [[u32; 5]; 16] = [
    [2048, 2048, 2048, 2048, 2048],
    [0, 0, 0, 0, 0],
    [7184, 7168, 7168, 7152, 7184],
    [64496, 64512, 64512, 64528, 64496],
    [183488, 183552, 183456, 183808, 183488],
    [375616, 375552, 375648, 375296, 375616],
    [633152, 632832, 633280, 631616, 633152],
    [831168, 831488, 831040, 832704, 831168],
    [828352, 828736, 828160, 832704, 828352],
    [635968, 635584, 636160, 631616, 635968],
    [382528, 382400, 382624, 375296, 382528],
    [176576, 176704, 176480, 183808, 176576],
    [58384, 58368, 58368, 64528, 58384],
    [13296, 13312, 13312, 7152, 13296],
    [2048, 2048, 2048, 0, 2048],
    [0, 0, 0, 2048, 0],
];

pub fn table_1() -> Result<String> {
    for a in 0..16u64 {
        let column = if a == 0 { 0 } else { a.trailing_zeros() as usize + 1 };
        let pairs = vt(15, a)?.distance_enumerator(Hamming)?;
        agree(&format!("a = {a}"), pairs.counts(), TABLE_1.map(|row| BigUint::from(row[column])))?;
    }
    let classes = DistanceCounter::new(Hamming).count_residues(&vt(15, 0)?)?;
    agree("the best residues", &classes[0].residues[..], [4, 12])?;
    Ok("80 cells, for all 16 residues; 4 and 12 are the best".into())
}

pub fn hamming_references() -> Result<String> {
    let rows: [(usize, u64, [u128; 2]); 8] = [
        (20, 0, [49940, 249860]),
        (20, 3, [49938, 249738]),
        (31, 0, [67108864, 503316544]),
        (63, 0, [144115188075855872, 2233785415175766272]),
        (63, 4, [144115188075855872, 2233785415175766016]),
        (64, 0, [283796062672454896, 4540737002759296064]),
        (100, 0, [12550996041863657440561417876, 313774901046591436014035449400]),
        (127, 1, [1329227995784915872903807060280344576, 41870681867224849996469922398830854144]),
    ];
    for (n, a, expected) in rows {
        let code = vt(n, a)?;
        let pairs = code.distance_enumerator(Hamming)?;
        let ours = [0, 2].map(|distance| pairs.counts()[distance].clone());
        agree(&format!("VT_{a}({n})"), ours, expected.map(BigUint::from))?;
        agree("cardinality", &code.cardinality()?, pairs.cardinality())?;
    }
    Ok("D₀ and D₂ of 8 codes, up to n = 127".into())
}

pub fn edit_references() -> Result<String> {
    for (n, distance, expected) in [
        (8, Insdel, "0:30 4:480 6:206 8:140 10:24 12:18 16:2"),
        (8, Levenshtein, "0:30 2:76 3:358 4:288 5:104 6:36 7:6 8:2"),
        (10, Insdel, "0:94 4:3122 6:2830 8:2016 10:508 12:202 14:40 16:22 20:2"),
        (10, Levenshtein, "0:94 2:260 3:2410 4:2984 5:1814 6:970 7:256 8:44 9:2 10:2"),
    ] {
        let pairs = vt(n, 0)?.distance_enumerator(distance)?;
        let occurring = pairs.counts().iter().enumerate().filter(|(_, count)| count.bits() > 0);
        let ours: Vec<_> = occurring.map(|(d, count)| format!("{d}:{count}")).collect();
        agree(&format!("VT_0({n}), {distance}"), ours.join(" "), expected)?;
    }
    Ok("4 enumerators; the insdel distance reaches 2n".into())
}

pub fn growth() -> Result<String> {
    let mut widths = Vec::new();
    for n in 1..=40 {
        let pairs = vt(n, 0)?.distance_enumerator(Hamming)?;
        widths.push((n, pairs.counts().iter().map(BigUint::bits).max()));
    }
    let first_above = |bits| widths.iter().find(|(_, width)| *width > Some(bits)).map(|row| row.0);
    agree("lengths", [53, 64].map(first_above), [Some(34), Some(39)])?;
    Ok("2^53 at n = 34, 2^64 at n = 39".into())
}
