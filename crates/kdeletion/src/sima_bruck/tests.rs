//! The parts that protect the synchronization vector and the blocks, against their definitions.

use std::collections::BTreeSet;

use codes_channel::{Rng, all_words, apply, for_each_pattern, random_pattern};
use num_bigint::BigUint;

use super::candidates::{DONE, NOTHING};
use super::shape::marker_len;
use super::*;

/// The synchronization vector, word for word as the paper defines it.
fn defined_positions(word: &[bool], k: usize) -> Vec<usize> {
    let marker = |at: usize| word.get(at..at + marker_len(k)).is_some_and(|b| !b.contains(&false));
    (3 * k - 1..word.len()).filter(|&at| marker(at) && !(at + 1 - 3 * k..at).any(marker)).collect()
}

/// Runs of about a marker's length, so that one edit often makes or breaks a pattern.
fn patterned(len: usize, k: usize, rng: &mut Rng) -> Vec<bool> {
    let mut word = Vec::new();
    while word.len() < len {
        word.extend(vec![true; marker_len(k) - 2 + rng.position(5)]);
        word.extend(vec![false; 1 + rng.position(4) / 2 * rng.position(3)]);
    }
    word.split_off(word.len() - len)
}

fn supersequences(mut words: BTreeSet<Vec<bool>>, count: usize) -> BTreeSet<Vec<bool>> {
    for _ in 0..count {
        let put = |word: &[bool], at, bit| [&word[..at], &[bit], &word[at..]].concat();
        let places = words.iter().flat_map(|word| (0..=word.len()).map(move |at| (word, at)));
        words = places.flat_map(|(word, at)| [false, true].map(|bit| put(word, at, bit))).collect();
    }
    words
}

/// The vectors of the paper's ball B_k, by brute force.
fn ball_vectors(word: &[bool], k: usize) -> BTreeSet<Vec<usize>> {
    let (packed, mut shorter) = (pack(word), BTreeSet::new());
    for_each_pattern(&ErrorClass::Deletions(k).into(), &*packed, 2, |pattern| {
        if pattern.len() == k {
            shorter.insert(unpack(&apply(&*packed, pattern)));
        }
    });
    supersequences(shorter, k).iter().map(|word| defined_positions(word, k)).collect()
}

fn listed(candidates: &Candidates, node: usize) -> Vec<Vec<usize>> {
    match node {
        NOTHING => vec![],
        DONE => vec![vec![]],
        _ => {
            let choice = candidates.nodes[node];
            let mut vectors = listed(candidates, choice.with);
            vectors.iter_mut().for_each(|vector| vector.insert(0, choice.position));
            vectors.extend(listed(candidates, choice.without));
            vectors
        }
    }
}

fn assert_lists(candidates: &Candidates, expected: BTreeSet<Vec<usize>>) {
    let mut vectors = listed(candidates, candidates.root);
    vectors.sort();
    assert_eq!(vectors, Vec::from_iter(expected));
}

/// M(f(vector)), from equations 2 and 3.
fn defined_checksum(positions: &[usize], len: usize, k: usize) -> BigUint {
    let modulus = |order: u32| BigUint::from(len).pow(order + 1) * (3 * k);
    let term = |order: u32| {
        let powers =
            positions.iter().flat_map(|&at| 1..=at + 1).map(|j| BigUint::from(j).pow(order));
        powers.sum::<BigUint>() % modulus(order) * (0..order).map(modulus).product::<BigUint>()
    };
    (0..=6 * k as u32).map(term).sum()
}

#[test]
fn the_detector_finds_the_defined_patterns() {
    let mut rng = Rng::new(1);
    for k in 1..=4 {
        let long = (0..500).map(|_| patterned(90, k, &mut rng));
        for word in all_words::<BitSlice>(14, 2).map(|word| unpack(&word)).chain(long) {
            assert_eq!(synchronization::positions(&word, k), defined_positions(&word, k));
        }
    }
}

#[test]
fn the_diagram_lists_each_vector_of_the_ball_once() {
    let mut rng = Rng::new(2);
    for (k, len, words) in [(1, 60, 40), (2, 30, 3), (3, 20, 1), (4, 18, 1)] {
        for _ in 0..words {
            let word = patterned(len, k, &mut rng);
            assert_lists(&Candidates::confusable(&word, k), ball_vectors(&word, k));
        }
    }
}

#[test]
fn the_diagram_lists_each_vector_of_the_supersequences_once() {
    let mut rng = Rng::new(3);
    for (k, lost) in (1..=4).flat_map(|k| (0..=k).map(move |lost| (k, lost))) {
        let word = patterned(30, k, &mut rng);
        let longer = supersequences(BTreeSet::from([word.clone()]), lost);
        let expected = longer.iter().map(|word| defined_positions(word, k)).collect();
        assert_lists(&Candidates::containing(&word, lost, k), expected);
    }
}

/// The encoder's moduli are so large that they hardly ever fail, so this searches from 1 upwards.
#[test]
fn the_search_finds_the_modulus_that_plain_division_finds() {
    let mut rng = Rng::new(4);
    for (k, len) in [(1, 60), (1, 100), (2, 36), (3, 34)] {
        let word = patterned(len, k, &mut rng);
        let (own, candidates) = (defined_positions(&word, k), Candidates::confusable(&word, k));
        let checksum = defined_checksum(&own, len, k);
        let others = listed(&candidates, candidates.root).into_iter().filter(|other| *other != own);
        let others: Vec<BigUint> = others.map(|other| defined_checksum(&other, len, k)).collect();
        assert!(!others.contains(&checksum), "Lemma 1");
        let least = (1u64..).find(|&p| others.iter().all(|other| other % p != &checksum % p));
        let sketch = Sketch::search(&Checksums::new(len, k), &own, &candidates, 1..).unwrap();
        assert_eq!(Some(sketch.modulus), least);
        assert_eq!(BigUint::from(sketch.residue), checksum % sketch.modulus);
    }
}

#[test]
fn words_with_many_blocks_are_restored() {
    let mut rng = Rng::new(5);
    for (k, message_len, least_blocks) in
        [(1, 1500, 120), (1, 4096, 300), (2, 2048, 120), (3, 1024, 40), (4, 1024, 20)]
    {
        let shape = Shape { message_len, k };
        let code = BlockChecks::new(shape);
        let word = patterned(shape.dense_len(), k, &mut rng);
        let positions = defined_positions(&word, k);
        assert!(positions.len() > least_blocks, "k = {k}: {} blocks", positions.len());
        let (checks, packed) = (code.checks(&word, &positions), pack(&word));
        for _ in 0..200 {
            let pattern = random_pattern(&ErrorClass::Deletions(k).into(), &*packed, 2, &mut rng);
            let damaged = unpack(&apply(&*packed, &pattern));
            let restored = code.restore(&damaged, &positions, &checks);
            assert!(restored.as_ref() == Some(&word), "k = {k}: {pattern:?}");
        }
    }
}

#[test]
fn blocks_are_restored_from_every_pattern_of_deletions() {
    let mut rng = Rng::new(6);
    for (k, message_len, words) in [(1, 64, 40), (2, 40, 6), (3, 16, 2)] {
        let shape = Shape { message_len, k };
        let code = BlockChecks::new(shape);
        for _ in 0..words {
            let word = patterned(shape.dense_len(), k, &mut rng);
            let positions = defined_positions(&word, k);
            let (checks, packed) = (code.checks(&word, &positions), pack(&word));
            for_each_pattern(&ErrorClass::Deletions(k).into(), &*packed, 2, |pattern| {
                let damaged = unpack(&apply(&*packed, pattern));
                assert_eq!(code.restore(&damaged, &positions, &checks).as_ref(), Some(&word));
            });
        }
    }
}
