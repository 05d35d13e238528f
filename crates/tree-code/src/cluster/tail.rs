//! The run of one base, mostly G, that a sequencer writes once its signal is gone.

/// Under this limit on runs, no word ends in anything like a tail.
pub const MAX_RUN: usize = 3;
/// Each base of a tail scores 1, and any other base among them loses so much.
const MISMATCH: isize = 3;
/// The search ends below this score, and a tail must reach that one: twice the longest run.
const GIVE_UP: isize = -4;
const LEAST_SCORE: isize = 6;
/// A tail that starts in a word's last bases may be its own run, and then is only junk after it.
const MARGIN: usize = MAX_RUN;

/// The length of `read` without a tail that has replaced the end of a word of `n` bases.
pub fn trimmed_len(read: &[u8], n: usize) -> usize {
    let best = |base: u8| {
        let scores = read.iter().enumerate().rev().scan(0, move |score, (at, &found)| {
            *score += if found == base { 1 } else { -MISMATCH };
            (*score >= GIVE_UP).then_some((*score, at))
        });
        scores.max()
    };
    match (0..4).filter_map(best).max() {
        Some((score, start)) if score >= LEAST_SCORE && start + MARGIN < n => start,
        _ => read.len(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_long_run_within_the_word_is_cut() {
        for (read, n, expected) in [
            ("", 1, 0),
            ("GGGGGGGG", 8, 0),
            ("ACTACGGGGG", 10, 10),
            ("ACTAGGGGGG", 10, 4),
            ("ACTAGGGGGGGG", 7, 12),
            ("ACTAAAAAACAAAAAAT", 17, 3),
            ("GGGAGGGAGGGAGGG", 15, 15),
        ] {
            let bases = Vec::from_iter(read.chars().map(|base| "ACGT".find(base).unwrap() as u8));
            assert_eq!(trimmed_len(&bases, n), expected, "{read}");
        }
    }
}
