use codes_channel::all_words;
use constrained::{BigUint, Error, counts};

use crate::refusal;

fn counted(n: usize, q: u64, meets: impl Fn(&[u8]) -> bool) -> Result<BigUint, Error> {
    Ok(all_words::<[u8]>(n, q).filter(|word| meets(word)).count().into())
}

#[test]
fn runs_and_gaps_match_brute_force() {
    for (n, limit) in (0..=8).flat_map(|n| (0..=4).map(move |limit| (n, limit))) {
        let zeros = |word: &[u8]| word.split(|&symbol| symbol != 0).all(|run| run.len() <= limit);
        assert_eq!(counts::zero_run_limited(n, limit, 3), counted(n, 3, zeros));
        let runs = |word: &[u8]| word.chunk_by(u8::eq).all(|run| run.len() <= limit + 1);
        assert_eq!(counts::run_limited(n, limit + 1, 3), counted(n, 3, runs));
        let spaced = |word: &[u8]| {
            (0..n).all(|at| word[at] == 0 || !word[at.saturating_sub(limit)..at].contains(&1))
        };
        assert_eq!(counts::d_constrained(n, limit), counted(n, 2, spaced));
        let balanced = |word: &[u8]| 2 * usize::from(word.iter().sum::<u8>()) == n;
        assert_eq!(counts::balanced(n), counted(n, 2, balanced));
    }
}

#[test]
fn the_automaton_reaches_its_documented_limits() {
    for (p, q) in [(11, 2), (8, 256)] {
        let closed = counts::least_period_avoiding_short(36, p, 32, q).unwrap();
        assert_eq!(counts::least_period_avoiding(36, p, 32, q), Ok(closed));
    }
}

#[test]
fn limits_are_named() {
    assert!(refusal(counts::balanced(usize::MAX)).ends_with("the most is 65536"));
    assert!(refusal(counts::least_period_avoiding(99, 17, 40, 2)).contains("the most is 16"));
    assert!(refusal(counts::least_period_avoiding(99, 16, 40, 256)).contains("65536 states"));
    assert!(refusal(counts::least_period_avoiding(65_536, 8, 30, 4)).starts_with("n = 65536"));
    assert!(refusal(counts::least_period_avoiding_short(6, 2, 3, 2)).ends_with("the most is 5"));
    assert!(refusal(counts::least_period_avoiding_short(6, 2, usize::MAX, 2)).contains("small"));
    assert_eq!(counts::window_lower_bound(1001, 4, 2), Ok(11));
}
