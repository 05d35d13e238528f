//! `Typed`. Its unit tests compare the decoder with a list of all codewords.

use codes_channel::{Rng, sample_words};
use kdeletion::{Code, Error, LikelyCode, Read, Repair, Typed};
use proptest::prelude::*;

fn repair(code: &Typed, read: &[u8]) -> Result<(Vec<u8>, Repair), Error> {
    let (message, estimate) = code.decode_reads(&[Read::new(read)], None)?;
    Ok((message, estimate.repair()))
}

/// `word` after the edit `kind` at `at`, and the position after that edit.
fn edited(word: &[u8], at: usize, kind: u8, symbol: u8) -> Option<(Vec<u8>, usize)> {
    let (lost, new) = match kind {
        0 => (1, vec![]),
        1 => (0, vec![symbol]),
        2 => (1, vec![symbol]),
        _ => (2, vec![*word.get(at + 1)?, word[at]]),
    };
    Some(([word.get(..at)?, &new, word.get(at + lost..)?].concat(), at + new.len()))
}

#[test]
fn known_answers() {
    let decimal = Typed::for_message_len(12, 10, 2).unwrap();
    let word = decimal.encode(&[2, 0, 2, 6, 0, 0, 0, 0, 4, 7, 1, 1]).unwrap();
    assert_eq!(word[12..], [2, 7, 6, 0, 8, 4, 2, 6, 9, 2, 4]);
    assert_eq!(Typed::for_message_len(39, 32, 2).unwrap().codeword_len(), 48);
}

#[test]
fn every_placement_of_two_edits() {
    for (m, q, messages) in [(12, 10, 4), (39, 32, 1)] {
        let (code, mut rng) = (Typed::for_message_len(m, q, 2).unwrap(), Rng::new(1));
        let n = code.codeword_len();
        // The long word takes every third place, to save time.
        let places =
            |from| (from..=n + 1).step_by(n / 16).flat_map(|at| (0..4).map(move |kind| (at, kind)));
        for message in sample_words::<[u8]>(m, q, 1).take(messages) {
            let word = code.encode(&message).unwrap();
            for (at, kind) in places(0) {
                let Some((once, next)) = edited(&word, at, kind, rng.below(q) as u8) else {
                    continue;
                };
                for (at, kind) in places(next) {
                    let Some((twice, _)) = edited(&once, at, kind, rng.below(q) as u8) else {
                        continue;
                    };
                    assert_eq!(repair(&code, &twice).unwrap().0, message, "{twice:?}");
                }
            }
        }
    }
}

#[test]
fn a_gap_costs_less_than_an_edit() {
    // The most gaps beside no other edit, one and two, as `docs/typed-words.md` gives them.
    for ((q, m, k), most) in [
        ((36, 8, 1), &[1][..]),
        ((10, 12, 2), &[4, 2]),
        ((32, 26, 2), &[4, 2]),
        ((32, 26, 3), &[5, 3, 1]),
        ((32, 39, 2), &[4, 2]),
    ] {
        let (code, mut rng) = (Typed::for_message_len(m, q, k).unwrap(), Rng::new(2));
        let message = rng.word::<[u8]>(m, q);
        for (edits, &gaps) in most.iter().enumerate() {
            for kind in 0..4 {
                let mut word = code.encode(&message).unwrap();
                for at in [9, 5].into_iter().take(edits) {
                    word = edited(&word, at, kind, (word[at] + 1) % q as u8).unwrap().0;
                }
                let places = [0, word.len() - 1, 1, 12, 2, 3];
                places[..gaps].iter().for_each(|&at| word[at] = Typed::GAP);
                assert_eq!(repair(&code, &word).unwrap().0, message, "{code:?} {word:?}");
                word[places[gaps]] = Typed::GAP;
                if kind == 2 {
                    assert!(repair(&code, &word).is_err(), "{code:?} {word:?}");
                }
            }
        }
    }
}

#[test]
fn a_gap_is_a_substitution_or_an_insertion() {
    let (code, message) = (Typed::for_message_len(4, 10, 2).unwrap(), [0, 7, 0, 0]);
    let mut word = code.encode(&message).unwrap();
    word[..2].copy_from_slice(&[10, Typed::GAP]);
    assert_eq!(repair(&code, &word), Ok((message.to_vec(), Repair::substituted(2))));
    word.insert(6, Typed::GAP);
    assert_eq!(repair(&code, &word), Ok((message.to_vec(), Repair::new(0, 1, 2))));

    let longest = Typed::for_message_len(256, 64, 2).unwrap();
    let unread = vec![Typed::GAP; longest.codeword_len() + 2];
    assert!(matches!(repair(&longest, &unread), Err(Error::Uncorrectable(_))));
}

#[test]
fn several_reads_vote() {
    let code = Typed::for_message_len(2, 10, 1).unwrap();
    let (a, b) = (code.encode(&[1, 2]).unwrap(), code.encode(&[3, 4]).unwrap());
    let reads = [&a[1..], &b, &[], &a].map(Read::new);
    assert_eq!(code.decode_reads(&reads, None).unwrap().0, [1, 2]);
    assert!(code.decode_reads(&reads[..3], None).is_err());
    assert!(code.decode_reads(&[], None).is_err());
}

#[test]
fn limits_are_refused() {
    for (m, q, k) in
        [(0, 10, 2), (257, 10, 2), (65, 64, 3), (8, 1, 2), (8, 65, 2), (8, 10, 0), (8, 10, 4)]
    {
        assert!(matches!(Typed::for_message_len(m, q, k), Err(Error::Parameter(_))));
    }
}

proptest! {
    #![proptest_config(crate::config(100))]

    #[test]
    fn edits_are_repaired_at_any_size(q in 2..=64u64, m in 1..20usize, k in 1..=3usize, seed: u64) {
        let (code, mut rng) = (Typed::for_message_len(m, q, k).unwrap(), Rng::new(seed));
        let message = rng.word::<[u8]>(m, if seed % 2 == 0 { q } else { 1 });
        let mut word = code.encode(&message).unwrap();
        for _ in 0..k {
            let (at, kind, symbol) = (rng.position(word.len()), rng.below(3), rng.below(q));
            word = edited(&word, at, kind as u8, symbol as u8).unwrap().0;
        }
        prop_assert_eq!(repair(&code, &word).unwrap().0, message);
    }
}
