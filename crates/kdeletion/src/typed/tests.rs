//! With the margin cut, ties and wrong words are common enough to check.

use codes_channel::{Rng, all_words};
use codes_textbook::distance::optimal_string_alignment;

use super::*;

fn with_odds(m: usize, q: usize, k: usize, odds: u128) -> Typed {
    Typed::with_parameters(m, q, k, Parameters::draw(m, q, k, odds))
}

#[test]
fn the_decoder_agrees_with_a_list_of_all_codewords() {
    let (mut rng, mut ties) = (Rng::new(1), 0);
    // The primes are far too small for these numbers of edits.
    for (m, q, k) in [(6, 2, 1), (4, 3, 2), (2, 10, 2), (5, 2, 3), (3, 4, 3)] {
        let parameters = match k {
            1 => Parameters { check_len: 4, prime: 13, residue: 5 },
            _ => Parameters::draw(m, q, 1, 2),
        };
        let code = Typed::with_parameters(m, q, k, parameters);
        let words: Vec<_> =
            all_words::<[u8]>(m, q as u64).map(|x| code.encode(&x).unwrap()).collect();
        for _ in 0..500 {
            let len = code.n - k + rng.position(2 * k + 1);
            let read = rng.word::<[u8]>(len, q as u64);
            let distance = |word: &&Vec<u8>| optimal_string_alignment(word, &read);
            let least = words.iter().map(|word| distance(&word)).min().unwrap();
            let nearest: Vec<_> =
                words.iter().filter(|w| distance(w) == least && least <= k).collect();
            let expected = (nearest.len() == 1).then(|| nearest[0][..m].to_vec());
            assert_eq!(code.repair(&read).ok().map(|found| found.0), expected, "{code:?} {read:?}");
            ties += usize::from(nearest.len() > 1);
        }
    }
    assert!(ties > 300, "{ties}");
}

/// The fewest edits from `word` to `read`, beside the substitution or insertion that each gap is.
fn distance_with_gaps(word: &[u8], read: &[u8]) -> usize {
    optimal_string_alignment(word, read) - read.iter().filter(|&&v| v == Typed::GAP).count()
}

/// A random read with from one to `gaps` gaps.
fn with_gaps(rng: &mut Rng, len: usize, q: usize, gaps: usize) -> Vec<u8> {
    let mut read = rng.word::<[u8]>(len, q as u64);
    (0..gaps).for_each(|_| read[rng.position(len)] = Typed::GAP);
    read
}

/// The most edits that the decoder looks for beside the gaps.
fn reach(code: &Typed, gaps: usize, net: isize) -> Option<usize> {
    let &Typed { n, q, k, .. } = code;
    (0..=k).rfind(|&edits| gaps::candidates(n, q, gaps, edits, net) <= most_neighbours(n, q, k))
}

#[test]
fn with_gaps_the_decoder_agrees_with_a_list_of_all_codewords() {
    let (mut rng, mut ties, mut decoded) = (Rng::new(3), 0, 0);
    for (m, q, k) in [(4, 2, 1), (3, 3, 2), (2, 5, 2), (4, 2, 3), (2, 4, 3)] {
        let code = Typed::with_parameters(m, q, k, Parameters::draw(m, q, 1, 1));
        let words: Vec<_> =
            all_words::<[u8]>(m, q as u64).map(|x| code.encode(&x).unwrap()).collect();
        for trial in 0..400 {
            let len = code.n - k + rng.position(2 * k + 1);
            let read = with_gaps(&mut rng, len, q, 1 + trial % 4);
            let reach = reach(&code, code.gaps_in(&read), code.n as isize - len as isize);
            let distances: Vec<_> =
                words.iter().map(|word| distance_with_gaps(word, &read)).collect();
            let least = *distances.iter().min().unwrap();
            let nearest: Vec<_> = (0..words.len())
                .filter(|&at| distances[at] == least && Some(least) <= reach)
                .collect();
            let expected = (nearest.len() == 1).then(|| words[nearest[0]][..m].to_vec());
            assert_eq!(code.repair(&read).ok().map(|found| found.0), expected, "{code:?} {read:?}");
            ties += usize::from(nearest.len() > 1);
            decoded += usize::from(nearest.len() == 1);
        }
    }
    assert!(ties > 100 && decoded > 100, "{ties} ties, {decoded} decoded");
}

#[test]
fn the_count_bounds_the_words_near_a_read_with_gaps() {
    let mut rng = Rng::new(4);
    for (n, q) in [(8, 2), (5, 3)] {
        for trial in 0..60 {
            let len = n - 2 + trial % 5;
            let read = with_gaps(&mut rng, len, q, 1 + trial % 3);
            let gaps = read.iter().filter(|&&symbol| symbol == Typed::GAP).count();
            let distances: Vec<_> = all_words::<[u8]>(n, q as u64)
                .map(|word| distance_with_gaps(&word, &read))
                .collect();
            for edits in 0..=2 {
                let near = distances.iter().filter(|&&distance| distance <= edits).count();
                let bound = gaps::candidates(n, q, gaps, edits, n as isize - len as isize);
                assert!(near as u128 <= bound, "{read:?}: {near} within {edits}, not {bound}");
            }
        }
    }
}

#[test]
fn gaps_make_wrong_words_no_more_common() {
    let (code, mut rng, reads) = (with_odds(12, 10, 2, 30), Rng::new(5), 6000);
    let (expected, mut most) = (code.wrong_chance() * f64::from(reads), 0.0);
    for (gaps, len) in
        (1..=6).flat_map(|gaps| (code.n - 1..=code.n + 1).map(move |len| (gaps, len)))
    {
        let accepted = |_: &u32| code.repair(&with_gaps(&mut rng, len, 10, gaps)).is_ok();
        most = f64::max(most, (0..reads).filter(accepted).count() as f64);
    }
    println!("{code:?}: at most {most} of {reads}, against {expected:.0}");
    assert!(most > expected / 10.0 && most < expected, "{most} against {expected}");
}

#[test]
fn wrong_words_are_as_rare_as_the_count_says() {
    for (m, q, k) in [(12, 10, 2), (20, 32, 1)] {
        let (code, mut rng, reads) = (with_odds(m, q, k, 30), Rng::new(2), 6000);
        // A read that lacks one symbol has the most neighbours.
        let accepted = |_: &u32| code.repair(&rng.word::<[u8]>(code.n - 1, q as u64)).is_ok();
        let wrong = (0..reads).filter(accepted).count() as f64;
        let expected = code.wrong_chance() * f64::from(reads);
        println!("{code:?}: {wrong} of {reads}, against {expected:.0}");
        assert!(wrong > expected / 10.0 && wrong < expected, "{wrong} against {expected}");
    }
}

#[test]
fn every_size_has_its_margin_and_a_modulus_that_fits() {
    for (q, k) in (2..=64).flat_map(|q| (1..=3).map(move |k| (q, k))) {
        for m in [1, 2, if k == 3 { (4096 / q).min(256) } else { 256 }] {
            let code = Typed::for_message_len(m, q as u64, k).unwrap();
            let top = (q as u128).pow((code.n - m) as u32);
            assert!(code.wrong_chance() <= 1e-6 && top < 1 << 63, "{code:?}");
            // A gap never costs more than an edit.
            for (gaps, net) in (1..=k).flat_map(|g| (-3..=3).map(move |net| (g, net))) {
                assert!(reach(&code, gaps, net) >= Some(k - gaps), "{code:?} {gaps} {net}");
            }
        }
    }
}
