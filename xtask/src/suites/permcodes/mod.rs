//! The checks of `permcodes`.

mod paper;

use std::collections::HashSet;

use anyhow::{Result, ensure};
use codes_catalog::AnyCode;
use codes_channel::{Conformance, Report, Rng};
use permcodes::{Code, PermDigitCode, Permutation, SyndromeCode};

use crate::suite::{Messages, Suite, agree, check};

pub fn suite(deep: bool) -> Suite {
    let mut suite = Suite::new("permcodes");
    let longest = if deep { 9 } else { 8 };
    suite.guarantee("perm", "n=3..8, every t", || {
        let mut report = Report::default();
        for (n, t) in (3..=8).flat_map(|n| (0..n).map(move |t| (n, t))) {
            let code = permcodes::PermCode::new(n)?.with_residue(t as u64)?;
            report.merge(check(&code, Messages::All, Conformance::new().with_outside_words(8)));
        }
        Ok(report)
    });
    let drawn = |count| Conformance::new().with_pattern_limit(count).with_outside_words(8);
    suite.guarantee("perm digits", format!("n=1..{longest}, every t"), move || {
        let mut report = Report::default();
        for code in (1..=longest).flat_map(classes) {
            let messages = all_digits(2, code.message_len());
            report.merge(Conformance::new().with_outside_words(8).check(&code, messages));
        }
        Ok(report)
    });
    let long = if deep { 1 << 24 } else { 300_000 };
    suite.guarantee("perm digits", format!("n={long}"), move || {
        let mut rng = Rng::new(1);
        let random = (2..long as u64).map(|radix| 1 + rng.below(radix) as u32).collect();
        let messages = [random, vec![1; long - 2], (2..long as u32).collect()];
        Ok(drawn(4).with_outside_words(0).check(&PermDigitCode::new(long)?, messages))
    });
    suite.guarantee("perm syndromes", "n=1..7", || {
        let mut report = Report::default();
        for n in 1..=7 {
            let code = PermDigitCode::new(n)?;
            report.merge(Conformance::new().check_syndromes(&code, all_permutations(n)));
        }
        Ok(report)
    });
    suite.fact(
        paper::AUTHORS,
        "Theorem 3: n perfect codes partition the permutations",
        move || {
            (1..=longest).try_for_each(check_partition)?;
            Ok(format!("(n-1)! words and disjoint deletion balls, n ≤ {longest}, every T"))
        },
    );
    paper::add_facts(&mut suite);
    suite.fact("perm", "Redundancy and its lower bounds", overhead);
    suite
}

fn classes(n: usize) -> impl Iterator<Item = PermDigitCode> {
    (0..n as u64).flat_map(move |t| PermDigitCode::new(n)?.with_residue(t))
}

/// All lists of `len` digits that start at 1, where the limit grows by one from `first_limit`.
fn all_digits(first_limit: u32, len: usize) -> Vec<Vec<u32>> {
    (first_limit..).take(len).fold(vec![Vec::new()], |lists, limit| {
        let longer = |list: &Vec<u32>, digit| [list, &[digit][..]].concat();
        lists.iter().flat_map(|list| (1..=limit).map(move |digit| longer(list, digit))).collect()
    })
}

/// Built by insertion, without the representation.
fn all_permutations(n: usize) -> Vec<Vec<u32>> {
    (0..n as u32).fold(vec![Vec::new()], |words, symbol| {
        let longer = |word: &Vec<u32>, at| [&word[..at], &[symbol], &word[at..]].concat();
        words.iter().flat_map(|word| (0..=word.len()).map(move |at| longer(word, at))).collect()
    })
}

fn check_partition(n: usize) -> Result<()> {
    let mut unclaimed: HashSet<Vec<u32>> = all_permutations(n).into_iter().collect();
    for code in classes(n) {
        let mut shortened = HashSet::new();
        let messages = all_digits(2, code.message_len());
        agree("words in a class", messages.len(), (1..n).product::<usize>())?;
        for message in messages {
            let word = code.encode(&message)?;
            ensure!(unclaimed.remove(&word), "{word:?} is repeated, or is no permutation");
            agree("class", Permutation::new(word.clone())?.class(), code.residue())?;
            agree("syndrome", code.syndrome(&word)?, code.residue())?;
            shortened.extend((0..n).map(|at| [&word[..at], &word[at + 1..]].concat()));
        }
        agree("words one deletion away", shortened.len(), (1..=n).product::<usize>())?;
    }
    agree("permutations in no class", unclaimed.len(), 0)
}

fn overhead() -> Result<String> {
    // n, the message bits, and redundancy and bound among permutations, then among all words.
    let table = [
        (8, 12, ["3.3", "3.0", "12.0", "11.7"]),
        (16, 40, ["4.3", "4.0", "24.0", "23.7"]),
        (64, 289, ["7.0", "6.0", "95.0", "94.0"]),
        (256, 1675, ["9.0", "8.0", "373.0", "372.0"]),
        (4096, 43_238, ["12.0", "12.0", "5914.0", "5914.0"]),
    ];
    for (n, message, costs) in table {
        let what = format!("perm:n={n}");
        let code: AnyCode = what.parse()?;
        let (details, bound) = (code.details(), code.lower_bound_bits().unwrap_or(f64::NAN));
        let ours = [details[0].1, details[1].1, code.redundancy_bits(), bound];
        agree(&what, code.message_len(), message)?;
        agree(&what, ours.map(|bits| format!("{bits:.1}")), costs)?;
    }
    Ok(format!("{} rows", table.len()))
}
