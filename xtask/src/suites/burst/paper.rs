//! The paper's examples and counts.

use std::collections::{BTreeSet, HashMap};

use anyhow::{Result, ensure};
use burst::*;
use codes_channel::all_words;
use constrained::RunLimited;

use crate::suite::agree;

fn encoded(code: impl Code<Message = BitSlice, Word = BitSlice>, message: &str) -> Result<String> {
    Ok(format_bits(&code.encode(&parse_bits(message)?)?))
}

fn without(word: &BitSlice, at: usize, len: usize) -> BitVec {
    word[..at].iter().chain(&word[at + len..]).map(|bit| *bit).collect()
}

pub fn codewords() -> Result<String> {
    agree("Example 1", encoded(RunLimited::new(17)?, "0111111111111111")?, "01010010011001001")?;
    agree("Levenshtein", encoded(BurstUpTo::new(16, 2)?, "10110101101")?, "1101001011001001")?;
    let word = encoded(BurstExactly::new(32, 2)?, "101101011010110101101")?;
    agree("Construction 2", word, "01011100001111000011001111010001")?;
    Ok("Algorithm 1, Levenshtein's code and Construction 2".into())
}

pub fn example_2() -> Result<String> {
    let (code, word) =
        (ShiftedVt::new(16, 5)?.with_window_start(7)?, parse_bits("1111011001100011")?);
    agree("syndrome", code.syndrome(&word)?, 0)?;
    let (restored, repair) = code.restore(&parse_bits("111101101100011")?, &0)?;
    agree("restored", (restored, repair), (word, Repair::deleted(1).at(7)))?;
    Ok("a 0 returns to place 8".into())
}

pub fn two_for_one_ball() -> Result<String> {
    let (code, word) = (TwoForOneSyndrome::new(6)?, parse_bits("010010")?);
    let syndrome = code.syndrome(&word)?;
    let leads_back =
        |other: &BitVec| code.restore(other, &syndrome).is_ok_and(|found| found.0 == word);
    let ball: Vec<_> =
        all_words::<BitSlice>(5, 2).filter(leads_back).map(|w| format_bits(&w)).collect();
    agree("ball", ball, ["00010", "01000", "01001", "01010", "01110", "10010"])?;
    Ok("exactly the six printed words lead back to 010010".into())
}

pub fn balls() -> Result<String> {
    for (n, b) in (1..=11usize).flat_map(|n| (1..=n.min(5)).map(move |b| (n, b))) {
        let mut words = vec![BigUint::ZERO; n - b + 2];
        for word in all_words::<BitSlice>(n, 2) {
            let ball: BTreeSet<_> = (0..=n - b).map(|at| without(&word, at, b)).collect();
            agree("ball size", ball_size(&word, b)?, ball.len())?;
            words[ball.len()] += 1u32;
        }
        agree("distribution", &counts::ball_size_distribution(n, b)?, &words)?;
        let mut weight = 0.0;
        for (size, count) in words.iter().enumerate().skip(1) {
            agree("N(n, b, i)", &counts::words_with_ball_size(n, b, size)?, count)?;
            weight += count.iter_u64_digits().sum::<u64>() as f64 / size as f64;
        }
        // The bound for words b bits longer is the weight of this fractional transversal.
        let bound = counts::codewords_upper_bound(n + b, b)?;
        agree("Theorem 4", bound, BigUint::from((weight + 1e-9) as u64))?;
        let gap = burst_redundancy_lower_bound(n + b, b)? - ((n + b) as f64 - weight.log2());
        ensure!(gap.abs() < 1e-9, "Formula (3) is off by {gap} at n = {}, b = {b}", n + b);
    }
    Ok("they equal brute force for n ≤ 11 and b ≤ 5".into())
}

/// Whether two words of 12 bits with the same checks, and first-row runs of at most 2, can give the
/// same word after a burst of 2.
fn window_is_ambiguous(window: usize) -> Result<bool> {
    let (first, other) = (RunLimitedVt::new(6, 2)?, ShiftedVt::new(6, window)?);
    let mut sources = HashMap::new();
    for word in all_words::<BitSlice>(12, 2) {
        let row = |index| word.iter().by_vals().skip(index).step_by(2).collect::<BitVec>();
        let Ok(syndrome) = first.syndrome(&row(0)) else { continue };
        for at in 0..=10 {
            let key = (syndrome, other.syndrome(&row(1))?, without(&word, at, 2));
            if sources.insert(key, word.clone()).is_some_and(|earlier| earlier != word) {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

pub fn least_window() -> Result<String> {
    agree("ambiguous", [window_is_ambiguous(2)?, window_is_ambiguous(3)?], [true, false])?;
    Ok("with runs of f, P = f + 1 works and P = f does not".into())
}

pub fn lemma_6() -> Result<String> {
    // At b = 3 and n = 96, the one first row has 32 bits and runs of at most 9.
    let rows = constrained::counts::run_limited(32, 9, 2)?.iter_u64_digits().sum::<u64>();
    let bits = 32.0 - (rows as f64).log2();
    agree("redundancy", format!("{bits:.3}"), "0.034")?;
    Ok(format!("n = 96, b = 3 costs {bits:.3} bits, not {:.2}", 3f64.log2().log2() - 1.0))
}
