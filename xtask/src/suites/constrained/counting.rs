//! Counts, closed forms and bounds against brute force.

use anyhow::{Result, ensure};
use codes_channel::all_words;
use constrained::counts::*;
use constrained::{BigUint, LeastPeriodAvoidingQary};

use crate::suite::agree;

pub fn reference() -> Result<String> {
    let table: [(u64, usize, usize, usize, u64); 13] = [
        (2, 8, 8, 4, 246),
        (2, 12, 8, 4, 3616),
        (2, 15, 8, 4, 27_100),
        (2, 16, 6, 3, 42_684),
        (2, 16, 5, 2, 41_138),
        (2, 20, 10, 5, 915_882),
        (2, 20, 8, 6, 172_518),
        (2, 32, 10, 4, 3_806_379_300),
        (2, 64, 11, 4, 16_088_771_986_767_478_274),
        (3, 6, 6, 4, 696),
        (3, 10, 5, 3, 49_716),
        (3, 12, 6, 4, 415_680),
        (3, 20, 7, 4, 2_997_034_470),
    ];
    for (q, n, window, p, count) in table {
        let what = format!("a_{q}({n}, {window}, {p})");
        agree(&what, least_period_avoiding(n, p, window, q)?, BigUint::from(count))?;
    }
    Ok(format!("{} counts", table.len()))
}

/// For each word, and each period from 1 to n − 1, the longest window that has it.
fn longest_windows(n: usize, q: u64) -> Vec<Vec<usize>> {
    let longest = |word: &[u8], period: usize| {
        let repeats: Vec<_> = (period..n).map(|at| word[at] == word[at - period]).collect();
        period + repeats.split(|&same| !same).map(<[_]>::len).max().unwrap_or(0)
    };
    all_words::<[u8]>(n, q).map(|word| (1..n).map(|p| longest(&word, p)).collect()).collect()
}

pub fn closed_forms() -> Result<String> {
    let mut compared = 0;
    let sizes = [(2, 14), (3, 9), (5, 6)].into_iter();
    for (q, n) in sizes.flat_map(|(q, most)| (2..=most).map(move |n| (q, n))) {
        let words = longest_windows(n, q);
        for (window, p) in (2..=n).flat_map(|window| (2..=window).map(move |p| (window, p))) {
            let avoiding = |from: usize| {
                let meets = |word: &&Vec<usize>| word[from - 1..p - 1].iter().all(|&l| l < window);
                BigUint::from(words.iter().filter(meets).count())
            };
            let (single, least) = (avoiding(p - 1), avoiding(1));
            let mut forms = vec![("Theorem 5", period_avoiding(n, p - 1, window, q)?, &single)];
            if p <= 8 {
                forms.push(("automaton", least_period_avoiding(n, p, window, q)?, &least));
            }
            if n == window {
                forms.push(("Lemma 4", period_avoiding_one_window(n, p - 1, q)?, &single));
            }
            if n == window && n + 4 >= 2 * p {
                forms.push(("Theorem 7", least_period_avoiding_one_window(n, p, q)?, &least));
            }
            if n + 2 * p <= 2 * window + 4 && n < 2 * window {
                forms.push(("Theorem 8", least_period_avoiding_short(n, p, window, q)?, &least));
            }
            for (name, ours, expected) in forms {
                let what = format!("{name} at q = {q}, n = {n}, window = {window}, p = {p}");
                agree(&what, &ours, expected)?;
                compared += 1;
            }
        }
    }
    agree("past Theorem 8", least_period_avoiding(6, 2, 3, 2)?, BigUint::from(26u32))?;
    Ok(format!("{compared} values equal brute force"))
}

fn redundancy(count: &BigUint, n: usize, q: u64) -> f64 {
    let dropped = count.bits().saturating_sub(60);
    let log = ((count >> dropped).iter_u64_digits().sum::<u64>() as f64).log2() + dropped as f64;
    n as f64 * (q as f64).log2() - log
}

pub fn bounds() -> Result<String> {
    let mut cases = 0;
    for (q, p) in [2, 3, 4].into_iter().flat_map(|q| (2..=5).map(move |p| (q, p))) {
        for n in [6, 12, 25, 40, 200] {
            for window in p..p + 10 {
                let count = least_period_avoiding(n, p, window, q)?;
                let upper = least_period_avoiding_upper_bound(n, p, window, q)?;
                let zero_runs = zero_run_limited(n, window - p, q)?;
                let one_symbol_suffices = count >= BigUint::from(q).pow(n as u32 - 1);
                let holds = [
                    least_period_avoiding_lower_bound(n, p, window, q)? <= count,
                    zero_run_redundancy_lower_bound(n, window - p, q)?
                        <= redundancy(&zero_runs, n, q) + 1e-9,
                    if p <= 3 { count == upper } else { count <= upper },
                    least_period_redundancy_lower_bound(n, p, window, q)?
                        <= redundancy(&count, n, q) + 1e-9,
                    !one_symbol_suffices || window >= window_lower_bound(n, p, q)?,
                ];
                agree(&format!("q = {q}, n = {n}, window = {window}, p = {p}"), holds, [true; 5])?;
                cases += 1;
            }
        }
        let ours = LeastPeriodAvoidingQary::new(1 << 20, p, q)?.window();
        ensure!(
            ours <= window_lower_bound(1 << 20, p, q)? + 5,
            "a window of {ours} is too far off"
        );
    }
    Ok(format!("they hold in {cases} cases"))
}

pub fn run_redundancy() -> Result<String> {
    let bits = redundancy(&run_limited(1 << 16, 17, 2)?, 1 << 16, 2);
    agree("redundancy", format!("{bits:.4}"), "0.3606")?;
    Ok(format!("runs of at most 17 in 65,536 bits cost {bits:.4} bits"))
}
