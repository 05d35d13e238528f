//! Bad parameters and bad words.

use std::fmt::Debug;

use rs_insdel::*;

#[track_caller]
fn refused<T: Debug>(result: Result<T, Error>, expected: &str) {
    let error = result.unwrap_err().to_string();
    assert!(error.contains(expected), "{error}");
}

#[test]
fn bad_fields_are_named() {
    refused(CubicField::new(2), "p = 2 is too small; the least is 3");
    refused(CubicField::new(91), "it is 7·13, and p is 256 or an odd prime");
    refused(CubicField::new(255), "the nearest that works is 256");
    refused(CubicField::new(49), "the nearest that works is 47");
    refused(CubicField::new(u64::MAX), "the most is 2097143");
    let field = CubicField::new(7).unwrap();
    refused(field.symbol([0, 7, 0]), "coefficient = 7 is too large for p = 7");
    refused(field.mul(1, 343), "symbol = 343 is too large for p = 7; the most is 342");
    refused(field.div(1, 0), "zero has no inverse");
}

#[test]
fn bad_points_are_named() {
    refused(RsInsdel::new(2, 7), "n = 2 is too small; the least is 3");
    refused(RsInsdel::new(8, 7), "n = 8 is too large for p = 7; the most is 7; p = 11 allows");
    refused(RsInsdel::new(256, 256), "the most is 255; p = 257 allows");
    refused(RsInsdel::new(usize::MAX, CubicField::MAX_P), "the most is 2097143");
    refused(RsInsdel::from_subset(&[], 7), "the least is 3");
    refused(RsInsdel::from_subset(&[1, 2, 7], 7), "delta = 7 is too large for p = 7");
    refused(RsInsdel::from_subset(&[1, 0, 2], 256), "delta = 0 is too small for p = 256");
    refused(RsInsdel::from_subset(&[4, 1, 2, 4], 7), "it stands at positions 0 and 3");
    refused(RsInsdel::from_points(&[4, 1, 2, 1], 7), "it stands at positions 1 and 3");
    refused(RsInsdel::from_points(&[4, 1, 343], 7), "point = 343 is too large");
    refused(RsInsdel::from_points(&[1, 2, 3, 4], 7), "positions [0, 1, 2] and [1, 2, 3]");
    refused(RsInsdel::from_points(&[0; 513], 256), "the most is 512");
}

#[test]
fn the_condition_has_its_documented_limits() {
    let points = Vec::from_iter(0..513);
    for (k, most) in [(3, 16), (4, 14), (5, 14), (6, 15), (7, 16)] {
        let expected = format!("too large for k = {k}; the most is {most}");
        refused(find_condition_witness(&points[..512], k, 256), &expected);
    }
    refused(find_condition_witness(&points, 2, 256), "the most is 512");
    refused(find_condition_witness(&[], 1, 256), "n = 0 is too small");
    for k in [0, 3, usize::MAX] {
        refused(find_condition_witness(&points[..4], k, 256), "for n = 4");
    }
    refused(half_singleton_bound(4, 5), "k = 5 is too large for n = 4");
    refused(half_singleton_bound(4, 0), "k = 0 is too small");
}

#[test]
fn bad_words_are_named() {
    let code = RsInsdel::new(7, 7).unwrap();
    let [a, b, c, d, ..] = code.encode(&[114, 245]).unwrap()[..] else { unreachable!() };
    refused(code.decode(&[]), "(7 of 7); at least 3 must arrive");
    refused(code.fill_deletions(&[a, b]), "(5 of 7); at least 3 must arrive");
    refused(code.decode(&[a; 12]), "the word has 12 symbols");
    refused(code.fill_deletions(&[a; 8]), "the word has 8 symbols");
    refused(code.locate([a, 343, b]), "symbol 343 at position 1 is not below 343");
    for three in [[a, a, b], [a, b, a], [a, b, b], [c, b, a], [a, c, b]] {
        refused(code.decode(&three), "no codeword holds these three symbols in this order");
    }
    refused(code.decode(&[a, b, c, 0]), "no codeword lies within n - 3");
    for word in [[a, b, c, 0], [a, b, c, c], [a, b, d, c], [a, a, a, b]] {
        refused(code.fill_deletions(&word), "position 3: this symbol does not follow");
    }
}
