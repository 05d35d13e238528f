use codes_channel::{Conformance, Edit, Rng, all_words, apply, random_pattern, sample_words};
use kdeletion::*;
use proptest::prelude::*;

use crate::{config, conformance, digest, hex};

fn code(message_len: usize, k: usize) -> SimaBruck {
    SimaBruck::for_message_len(message_len, k).unwrap()
}

/// Runs of `ones` ones, with a zero after each.
fn runs(len: usize, ones: usize) -> BitVec {
    (0..len).map(|position| position % (ones + 1) != ones).collect()
}

/// Random patterns mostly fall in the long checks. These fall in the dense word.
fn check_deletions_in_the_data(code: &SimaBruck, message: &BitSlice, trials: usize) {
    let (word, mut rng) = (code.encode(message).unwrap(), Rng::new(1));
    for _ in 0..trials {
        let pattern = random_pattern(&code.corrects(), &word[..code.dense_len()], 2, &mut rng);
        let decoded = code.decode(&apply(&*word, &pattern));
        assert!(decoded.is_ok_and(|(decoded, _)| decoded == message), "{code:?}: {pattern:?}");
    }
}

#[test]
fn codewords_are_pinned() {
    let expected = "3effc7c0191ffff490000006e000000e90000002000000000000330330c30c33\
                    00c30000000000000003c00000000000c33cf0000000000003c0000000000000";
    assert_eq!(hex(&code(8, 1).encode(&parse_bits("00111110").unwrap()).unwrap()), expected);
    let digests = [(1024, 1), (2000, 1), (64, 2), (16, 3), (16, 4)]
        .map(|(len, k)| digest(&code(len, k).encode(&runs(len, 11)).unwrap()));
    assert_eq!(
        digests,
        [
            0xF744_F9D9_2273_1A68,
            0x22FB_B556_9BE7_3F18,
            0xB94A_D92B_31FE_8C6A,
            0xD1A6_3699_23CC_4B10,
            0x0DF5_3178_6B29_67D0
        ]
    );
}

#[test]
fn dense_words_are_pinned() {
    let digests = [(42_000, 1), (100_000, 2), (260_000, 3)].map(|(len, k)| {
        let mut message = runs(len, 3);
        message[..700].fill(true);
        digest(&DenseTransform::for_message_len(len, k).unwrap().encode(&message).unwrap())
    });
    assert_eq!(digests, [0xBF5D_69B5_47E6_D19D, 0x8915_FBE9_F246_7A45, 0x475F_9015_A9D0_4207]);
}

#[test]
fn the_smallest_codes_keep_their_promises() {
    for (len, k) in (1..=4).flat_map(|k| [(1, k), (2, k)]) {
        conformance(40).check(&code(len, k), all_words::<BitSlice>(len, 2)).assert_passed();
    }
}

#[test]
fn degenerate_messages_are_no_different() {
    for (len, k) in [(200, 1), (64, 2), (16, 3)] {
        let messages = sample_words::<BitSlice>(len, 2, 1).take(10);
        conformance(20).with_outside_words(8).check(&code(len, k), messages).assert_passed();
    }
}

#[test]
fn messages_full_of_patterns_survive() {
    for (len, k, ones) in [(1600, 1, 5), (400, 1, 400), (80, 2, 6), (48, 3, 8), (40, 4, 7)] {
        check_deletions_in_the_data(&code(len, k), &runs(len, ones), 20);
    }
}

#[test]
fn a_message_that_needs_every_transform_survives() {
    let mut message = BitSlice::zeros(42_000);
    message[41_600..].fill(true);
    check_deletions_in_the_data(&code(42_000, 1), &message, 2);
}

#[test]
fn no_flipped_or_inserted_bit_goes_unnoticed() {
    let code = code(24, 1);
    let word = code.encode(&runs(24, 6)).unwrap();
    for position in 0..word.len() {
        let flip = Edit::Substitute(position, u64::from(!word[position]));
        for edit in [flip, Edit::Insert(position, 1)] {
            let refusal = code.decode(&apply(&*word, &[edit]));
            assert!(matches!(refusal, Err(Error::Uncorrectable(_))), "{edit:?}");
        }
    }
}

#[test]
fn the_transform_keeps_the_promises_of_a_code() {
    for (len, k) in [(1, 1), (300, 1), (700, 4)] {
        let transform = DenseTransform::for_message_len(len, k).unwrap();
        let messages = sample_words::<BitSlice>(len, 2, 1).take(12);
        Conformance::new().check(&transform, messages).assert_passed();
    }
}

#[test]
fn bad_parameters_name_their_limit() {
    for (len, k) in [(0, 1), (8, 0), (8, 5), (usize::MAX, 1), (8, usize::MAX)] {
        assert!(SimaBruck::for_message_len(len, k).is_err());
        assert!(DenseTransform::for_message_len(len, k).is_err());
    }
    assert!(synchronization_vector(&runs(20, 5), 0).is_err());
    for (k, most) in (1..).zip(SimaBruck::MAX_MESSAGE_LENS) {
        assert!(code(most, k).modulus_len() < 63);
        let text = SimaBruck::for_message_len(most + 1, k).unwrap_err().to_string();
        assert!(text.contains(&format!("the most is {most};")) && text.contains("insdel protect"));
    }
}

proptest! {
    #![proptest_config(config(32))]

    #[test]
    fn random_deletions_are_undone(
        k in 1..=3usize,
        bits in prop::collection::vec(prop::bool::weighted(0.85), 1..48),
    ) {
        check_deletions_in_the_data(&code(bits.len(), k), &BitVec::from_iter(bits), 4);
    }
}
