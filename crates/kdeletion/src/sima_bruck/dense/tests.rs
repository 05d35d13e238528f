//! Each transform on its own, at lengths where it removes something.

use codes_channel::{Rng, all_words};

use super::*;
use crate::sima_bruck::shape::{marker_len, pattern_len};
use crate::sima_bruck::synchronization::positions;

fn text(bits: &str) -> Vec<bool> {
    bits.chars().map(|bit| bit == '1').collect()
}

fn has_marker(bits: &[bool], k: usize) -> bool {
    bits.windows(marker_len(k)).any(|window| window.iter().all(|&bit| bit))
}

/// The longest stretch of `word` in which no window of `len` bits is `good`.
fn longest_without(word: &[bool], len: usize, good: impl Fn(&[bool]) -> bool) -> usize {
    let verdicts: Vec<bool> = word.windows(len).map(good).collect();
    verdicts.split(|&good| good).map(|bad| bad.len() + len - 1).max().unwrap_or(0)
}

fn longest_bare(word: &[bool], k: usize) -> usize {
    longest_without(word, marker_len(k), |window| has_marker(window, k))
}

/// Random bits, with a zero wherever a marker would form.
fn without_markers(len: usize, k: usize, rng: &mut Rng) -> Vec<bool> {
    let bits = (0..len).scan(0, |run, _| {
        *run = if *run + 1 < marker_len(k) && rng.below(4) > 0 { *run + 1 } else { 0 };
        Some(*run > 0)
    });
    bits.collect()
}

fn mostly_ones(len: usize, one_zero_in: u64, rng: &mut Rng) -> Vec<bool> {
    (0..len).map(|_| rng.below(one_zero_in) > 0).collect()
}

/// Checks Properties 1 and 2, the density that follows from them, and the way back.
fn check_dense(message: &[bool], k: usize) -> Vec<bool> {
    let shape = Shape { message_len: message.len(), k };
    let word = forward(shape, message.to_vec());
    assert_eq!(word.len(), shape.dense_len());
    assert!(longest_bare(&word, k) < shape.bare_len());
    let crowded = longest_without(&word, pattern_len(k), |window| !has_marker(window, k));
    assert!(crowded < shape.crowded_len());
    let ends = [vec![0], positions(&word, k), vec![word.len()]].concat();
    assert!(ends.windows(2).all(|pair| pair[1] - pair[0] <= shape.max_block_len()));
    assert!(inverse(shape, &word).is_ok_and(|restored| restored == message));
    word
}

#[test]
fn t2_gives_the_known_answers() {
    assert_eq!(marker_free::encode(&text("1111101"), 1), text("010010"));
    assert_eq!(marker_free::encode(&[true; 15], 3), text("10000100001001"));
}

#[test]
fn t2_shortens_every_part_and_leaves_no_marker() {
    for (k, with_two_markers) in [(1, 0), (2, 0), (3, 4), (4, 104)] {
        let parts = all_words::<BitSlice>(pattern_len(k), 2).map(|part| unpack(&part));
        let mut second_records = 0;
        for part in parts.filter(|part| has_marker(part, k)) {
            let encoded = marker_free::encode(&part, k);
            assert!(encoded.len() == part.len() - 1 && !has_marker(&encoded, k), "{part:?}");
            second_records += usize::from(encoded.last() == Some(&true));
            assert_eq!(marker_free::decode(&encoded, k), Some(part));
        }
        assert_eq!(second_records, with_two_markers);
    }
}

#[test]
fn t1_first_removes_a_stretch_at_40956_bits() {
    // From there to B = 40,960 the stretch reaches into the appended ones.
    for message_len in 40_955..=40_961 {
        let shape = Shape { message_len, k: 1 };
        let mut message = without_markers(message_len, 1, &mut Rng::new(1));
        message[message_len - 1] = false;
        let word = bare::remove(shape, message.clone());
        assert_eq!(word.len(), message_len + 10);
        assert_eq!(word.last() == Some(&false), message_len >= 40_956, "{message_len}");
        assert!(longest_bare(&word, 1) < shape.bare_len());
        assert_eq!(bare::put_back(shape, word), Some(message));
    }
}

#[test]
fn t1_removes_several_stretches() {
    let mut rng = Rng::new(2);
    for (message_len, k) in [(131_000, 1), (250_000, 2), (262_144, 3), (262_144, 4)] {
        let shape = Shape { message_len, k };
        for mut message in [vec![false; message_len], without_markers(message_len, k, &mut rng)] {
            message[300..320].fill(true);
            let word = bare::remove(shape, message.clone());
            // What is left of the message is followed by the appended ones.
            let data_len = message_len - (message_len - 320) / shape.bare_len() * shape.bare_len();
            assert!(data_len < message_len && !word[data_len..][..10].contains(&false));
            assert!(longest_bare(&word, k) < shape.bare_len());
            assert_eq!(bare::put_back(shape, word), Some(message));
        }
    }
}

#[test]
fn crowded_stretches_are_removed() {
    let mut rng = Rng::new(3);
    for k in 1..=4 {
        let mut changed = 0;
        for len in (1..=520).chain([1023, 1024, 1025, 4096]) {
            for message in [vec![true; len], mostly_ones(len, 60, &mut rng)] {
                changed += usize::from(check_dense(&message, k).last() == Some(&false));
            }
        }
        assert!(changed > 150, "k = {k}: {changed}");
    }
}

#[test]
fn both_kinds_of_stretch_are_removed_from_one_word() {
    let mut rng = Rng::new(4);
    for (k, bare_len) in [(1, 45_000), (2, 105_000), (3, 260_000), (4, 260_000)] {
        let bare = without_markers(bare_len, k, &mut rng);
        let message = [mostly_ones(900, 200, &mut rng), bare, vec![true; 900]].concat();
        let shape = Shape { message_len: message.len(), k };
        assert_eq!(bare::remove(shape, message.clone()).last(), Some(&false));
        assert_eq!(check_dense(&message, k).last(), Some(&false));
    }
}

#[test]
fn damaged_records_are_refused_or_belong_to_another_message() {
    let mut rng = Rng::new(5);
    for (message, trials) in [(vec![true; 700], 4000), (vec![false; 41_000], 60)] {
        let shape = Shape { message_len: message.len(), k: 1 };
        let word = forward(shape, message.clone());
        let mut refused = 0;
        for trial in 0..trials {
            let mut damaged = word.clone();
            let back = rng.position(if trial % 2 == 0 { 30 } else { word.len() });
            damaged[word.len() - 1 - back] ^= true;
            match inverse(shape, &damaged) {
                Ok(other) => assert_ne!(other, message),
                Err(_) => refused += 1,
            }
        }
        assert!(refused > 0);
    }
}
