//! The search against brute force.

use std::collections::BTreeSet;

use codes_channel::{Rng, all_words, sample_words};

use super::*;

/// The words that exactly these edits make of `word`, deletions first.
fn reached(word: &BitSlice, edits: Edits) -> BTreeSet<u64> {
    let (mut words, mut len) = (BTreeSet::from([bits::load(word)]), word.len());
    let low = |word: u64, at: usize| word & ((1 << at) - 1);
    for _ in 0..edits.deletions {
        let cut = |&word: &u64| (0..len).map(move |at| low(word, at) | word >> (at + 1) << at);
        words = words.iter().flat_map(cut).collect();
        len -= 1;
    }
    for _ in 0..edits.insertions {
        let put = |word, at, bit: u64| low(word, at) | bit << at | word >> at << (at + 1);
        let all = |&word: &u64| (0..=len).flat_map(move |at| [0, 1].map(|bit| put(word, at, bit)));
        words = words.iter().flat_map(all).collect();
        len += 1;
    }
    words
}

/// The modulus exceeds every word, so a residue names one word.
fn check_every_target(source: &BitSlice, edits: Edits) {
    let word = Word::new(source);
    let neighbours = Neighbours::new(&word, edits, Modulus(1_000_003));
    let len = source.len() + edits.insertions - edits.deletions;
    let within = reached(source, edits);
    let nearer = match (edits.deletions.checked_sub(1), edits.insertions.checked_sub(1)) {
        (Some(deletions), Some(insertions)) => reached(source, Edits { deletions, insertions }),
        _ => BTreeSet::new(),
    };
    for target in 0..1 << len {
        let case = format_args!("{source} to {target:b} by {edits:?}");
        match neighbours.find(edits, target) {
            Some(script) => {
                let result = neighbours.apply(&script);
                assert_eq!((result.limbs[0], result.len), (target, len), "{case}");
                assert!(within.contains(&target) && result != word, "{case}");
            }
            None => assert!(!within.contains(&target) || nearer.contains(&target), "{case}"),
        }
    }
}

#[test]
fn the_search_reaches_exactly_the_neighbours() {
    let short = all_words::<BitSlice>(5, 2);
    for source in short.chain(sample_words::<BitSlice>(8, 2, 1).take(8)) {
        for (deletions, insertions) in (0..=4).flat_map(|d| (0..=4).map(move |i| (d, i))).skip(1) {
            if deletions == insertions || deletions + insertions <= 4 {
                check_every_target(&source, Edits { deletions, insertions });
            }
        }
    }
}

#[test]
fn a_seed_is_taken_exactly_when_brute_force_finds_no_rival() {
    let mut rng = Rng::new(2);
    // Moduli near the number of neighbours, so that both verdicts occur.
    for (len, k, check_len) in [(40, 1, 10), (26, 2, 14), (16, 3, 13), (14, 4, 13)] {
        let modulus = parameters::modulus(check_len);
        let mut verdicts = BTreeSet::new();
        for _ in 0..16 {
            let word = rng.word::<BitSlice>(len, 2);
            let residue = bits::load(&word) % modulus.0;
            let code = SeededResidue { len, k, check_len, modulus, residue };
            let ball = reached(&word, Edits { deletions: k, insertions: k });
            let alone = ball.iter().filter(|&other| other % modulus.0 == code.residue).count() == 1;
            assert_eq!(code.stands_alone(&Word::new(&word)), alone, "{word}, k = {k}");
            verdicts.insert(alone);
        }
        assert_eq!(verdicts.len(), 2, "k = {k}");
    }
}

#[test]
fn the_encoder_says_when_no_seed_works() {
    let code = SeededResidue { len: 80, k: 2, check_len: 8, modulus: Modulus(227), residue: 86 };
    let refusal = code.encode(&BitSlice::zeros(code.message_len()));
    assert!(matches!(refusal, Err(Error::Message(MessageError::NoCodeword { .. }))), "{refusal:?}");
}

#[test]
fn no_length_needs_a_modulus_too_large_for_keys() {
    for (k, message_len) in (1..).zip(SeededResidue::MAX_MESSAGE_LENS) {
        let code = SeededResidue::for_message_len(message_len, k).unwrap();
        assert!(code.check_len < keys::MAX_MODULUS_LEN, "{code:?}");
    }
}
