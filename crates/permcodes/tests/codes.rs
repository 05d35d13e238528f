//! The public interface: known answers, round trips and refusals.

use codes_channel::{Conformance, Rng, sample_words};
use permcodes::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn code(n: usize, t: u64) -> PermCode {
    PermCode::new(n).unwrap().with_residue(t).unwrap()
}

fn shuffled(lengths: std::ops::Range<u32>) -> impl Strategy<Value = Vec<u32>> {
    lengths.prop_flat_map(|n| Just((0..n).collect::<Vec<_>>()).prop_shuffle())
}

// The answers come from a separate script that divides digit by digit and rotates suffixes.
#[test]
fn codewords_are_pinned() {
    for (t, message, codeword) in [
        (0, "101100111001", [3, 7, 4, 5, 0, 6, 1, 2]),
        (5, "000000000000", [2, 1, 0, 7, 6, 5, 4, 3]),
        (7, "111111111111", [5, 7, 1, 0, 3, 6, 2, 4]),
    ] {
        assert_eq!(code(8, t).encode(&parse_bits(message).unwrap()).unwrap(), codeword);
    }
    for (n, t, m, hash) in
        [(300, 7, 2033, 0x51dafee73a9b5dac), (5000, 4999, 54220, 0x2d4a52ac65c42672)]
    {
        let message: BitVec = (0..m).map(|i| i % 3 == 0 || i % 7 == 0).collect();
        let word = code(n, t).encode(&message).unwrap();
        let step =
            |hash: u64, &symbol: &u32| hash.wrapping_mul(1_000_003).wrapping_add(symbol.into());
        assert_eq!(word.iter().fold(0, step), hash);
    }
}

#[test]
fn bit_codes_conform() {
    for n in (3..12).chain([21, 22, 64, 65, 130, 131, 300]) {
        let code = code(n, n as u64 / 2);
        let messages = sample_words::<BitSlice>(code.message_len(), 2, 1).take(12);
        Conformance::new().with_pattern_limit(200).check(&code, messages).assert_passed();
    }
}

#[test]
fn a_long_word_carries_every_bit() {
    let code = code(65_536, 9);
    assert_eq!(code.message_len(), 954_020);
    let message = Rng::new(2).word::<BitSlice>(code.message_len(), 2);
    let mut word = code.encode(&message).unwrap();
    word.remove(40_000);
    assert!(code.decode(&word).unwrap() == (message, Repair::deleted(1).at(40_000)));
}

#[test]
fn a_message_length_gives_the_shortest_code() {
    for m in 1..200 {
        let code = PermCode::for_message_len(m).unwrap();
        let n = code.codeword_len();
        assert_eq!(code.message_len(), m);
        assert!(n == 3 || PermCode::new(n - 1).unwrap().message_len() < m);

        let full = PermCode::new(n).unwrap();
        let mut padded = BitVec::repeat(true, m);
        padded.resize(full.message_len(), false);
        assert_eq!(code.encode(&padded[..m]), full.encode(&padded));
        if full.message_len() > m {
            padded.set(m, true);
            let refusal = code.decode(&full.encode(&padded).unwrap());
            assert_eq!(refusal, Err(WordError::NOT_A_CODEWORD.into()));
        }
    }
    assert_eq!(PermDigitCode::for_message_len(3).unwrap().codeword_len(), 5);
}

#[test]
fn each_kind_of_bad_word_is_named() {
    let code = PermDigitCode::new(5).unwrap().with_residue(2).unwrap();
    let cases: [(&[u32], &str); 10] = [
        (&[], "too many symbols are missing (5 of 5)"),
        (&[2, 3, 4], "missing (2 of 5); at least 4 must arrive"),
        (&[2, 3, 3, 4], "position 2: this symbol is repeated, so two or more are missing"),
        (&[2, 3, 5, 4], "symbol 5 at position 2 is not below 5"),
        (&[2, 3, 0, 1, 4, u32::MAX], "at position 5 is not below 5"),
        (&[4, 3, 2, 1, 0], "class is 0, not 2"),
        (&[2, 3, 0, 2, 4], "position 3: this symbol stands in the place of a missing one"),
        (&[2, 2, 3, 0, 0, 4], "position 4: this symbol stands in the place of a missing one"),
        (&[4, 4, 3, 2, 1, 0], "the class is wrong"),
        (&[2, 3, 0, 1, 4, 4, 4], "the word has 7 symbols"),
    ];
    for (word, expected) in cases {
        let error = code.decode(word).unwrap_err();
        assert!(matches!(error, Error::Uncorrectable(_)));
        assert!(error.to_string().contains(expected), "{word:?}: {error}");
    }
}

#[test]
fn bad_digits_and_symbols_are_refused() {
    let code = PermDigitCode::new(5).unwrap();
    for digits in [&[0, 1, 1][..], &[3, 1, 1], &[1, 4, 1], &[1, 1, 5], &[1, 1]] {
        assert!(matches!(code.encode(digits), Err(Error::Message(_))), "{digits:?}");
    }
    for digits in [&[0][..], &[2], &[1, 3], &[1, 1, u32::MAX]] {
        assert!(matches!(Permutation::from_representation(digits), Err(Error::Message(_))));
    }
    for symbols in [[0, 1, 2, 3, 3], [0, 1, 2, 3, 5]] {
        assert!(matches!(Permutation::new(symbols.into()), Err(Error::Message(_))));
        assert!(matches!(code.syndrome(&symbols), Err(Error::Message(_))));
    }
}

#[test]
fn limits_name_the_nearest_value() {
    fn nearest<T>(result: Result<T, Error>) -> Option<u64> {
        if let Err(Error::Parameter(error)) = result { error.nearest() } else { None }
    }
    assert_eq!(nearest(PermCode::new(2)), Some(3));
    assert_eq!(nearest(PermCode::new(usize::MAX)), Some(1 << 20));
    assert_eq!(nearest(PermCode::for_message_len(0)), Some(1));
    assert_eq!(nearest(PermCode::for_message_len(usize::MAX)), Some(19_458_735));
    assert_eq!(nearest(PermCode::new(8).unwrap().with_residue(u64::MAX)), Some(7));
    assert_eq!(nearest(code(8, 0).restore(&[0; 8], &8)), Some(7));
    for (n, limit) in [(0, 1), (usize::MAX, 1 << 26)] {
        assert_eq!(nearest(PermDigitCode::new(n)), Some(limit));
        assert_eq!(nearest(Permutation::identity(n)), Some(limit));
        assert_eq!(nearest(perm_redundancy_lower_bound(n)), Some(limit));
    }
    assert_eq!(nearest(PermDigitCode::for_message_len(usize::MAX)), Some((1 << 26) - 2));
    assert_eq!(nearest(Permutation::new(Vec::new())), Some(1));
    assert_eq!(nearest(Permutation::from_representation(&[])), Some(1));
}

#[test]
fn the_bound_counts_all_words_against_a_perfect_code() {
    let bound = perm_redundancy_lower_bound(8).unwrap();
    assert!((bound - (24.0 - 5040f64.log2())).abs() < 1e-9);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_representation_lists_suffix_rotations(symbols in shuffled(1..300)) {
        let permutation = Permutation::new(symbols.clone()).unwrap();
        let digits = permutation.representation();
        let mut rotated: Vec<u32> = (0..symbols.len() as u32).collect();
        for (j, &digit) in digits.iter().enumerate() {
            rotated[symbols.len() - 1 - j..].rotate_left(digit as usize);
        }
        prop_assert_eq!(rotated, symbols);
        prop_assert_eq!(Permutation::from_representation(&digits).unwrap(), permutation);
    }

    #[test]
    fn any_permutation_is_restored_from_its_class(word in shuffled(1..10_000), at: usize, from: usize) {
        let n = word.len();
        let permutation = Permutation::new(word.clone()).unwrap();
        let class = permutation.class();
        prop_assert_eq!(permutation.inverse().representation().iter().sum::<u32>() % n as u32, class as u32);
        let (mut short, mut long) = (word.clone(), word.clone());
        short.remove(at % n);
        long.insert(at % (n + 1), word[from % n]);
        let code = PermDigitCode::new(n).unwrap();
        prop_assert_eq!(&code.restore(&long, &class).unwrap().0, &word);
        prop_assert_eq!(code.restore(&short, &class).unwrap(), (word, Repair::deleted(1).at(at % n)));
    }
}
