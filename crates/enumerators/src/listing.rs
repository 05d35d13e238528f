//! Finding the codewords.

use std::sync::atomic::{AtomicUsize, Ordering};

use codes_core::Error;
use codes_core::progress::{Cancelled, Meter, Progress};
use num_traits::ToPrimitive;
use rayon::prelude::*;

use crate::CongruenceCode;
use crate::fourier::LinearCode;
use crate::work::Cost;

const JOB: &str = "listing the codewords";
/// The words between two reports.
const CHUNK: u64 = 1 << 14;

/// The most steps that go into counting the codewords before they are listed.
const MAX_SIZING_STEPS: f64 = 1e8;

/// The number of codewords, if they might be listed and are quick to count. Residue classes can
/// differ widely: among 30 bits, 4060 words have three ones, and 155 million have fifteen.
fn known_size(code: &CongruenceCode) -> Option<f64> {
    let search = cost_of(code, 0.0);
    let linear = LinearCode::new(code).filter(|_| search.fits())?;
    // A comparison lists every residue, so counting first must not cost more than the search.
    if linear.cardinality_cost().steps > search.steps.min(MAX_SIZING_STEPS) {
        return None;
    }
    linear.cardinality().ok()?.to_f64()
}

/// The number of codewords to plan for.
pub fn likely_size(code: &CongruenceCode) -> f64 {
    known_size(code).unwrap_or_else(|| code.typical_size())
}

/// The cost of a typical residue class.
pub fn cost(code: &CongruenceCode) -> Cost {
    cost_of(code, code.typical_size())
}

/// The cost of a residue class of `size` words.
pub fn cost_of(code: &CongruenceCode, size: f64) -> Cost {
    /// A pass over a word, beside its symbols. Testing a word takes one for each congruence.
    const STEPS_PER_PASS: f64 = 10.0;
    /// Filing half a word under its residues, and looking the other half up.
    const STEPS_PER_HALF: f64 = 400.0;
    const BYTES_PER_HALF: f64 = 96.0;
    /// Storing a codeword costs as much as testing this many words.
    const TESTS_PER_CODEWORD: f64 = 4.0;
    /// A codeword, beside its symbols.
    const BYTES_PER_WORD: f64 = 40.0;
    const BYTES_PER_NUMBER: f64 = size_of::<u64>() as f64;

    let (n, q) = (code.codeword_len(), code.codeword_alphabet() as f64);
    let congruences = code.congruences().len() as f64;
    let steps_each = (STEPS_PER_PASS + n as f64) * (1.0 + congruences);
    let bytes_each = BYTES_PER_NUMBER * n as f64 + BYTES_PER_WORD;
    // Linear congruences meet in the middle; others test all qⁿ words.
    let (steps, bytes) = if code.weights().is_some() {
        let halves = q.powi(n.div_ceil(2) as i32);
        (
            halves * (STEPS_PER_HALF + 2.0 * steps_each),
            halves * (BYTES_PER_HALF + BYTES_PER_NUMBER * congruences),
        )
    } else {
        (q.powi(n as i32) * steps_each, 0.0)
    };
    Cost { steps: steps + size * TESTS_PER_CODEWORD * steps_each, bytes: bytes + size * bytes_each }
}

/// The codewords in lexicographic order. `admit` can refuse a number of them before they are stored.
pub fn codewords(
    code: &CongruenceCode,
    progress: Progress,
    admit: impl Fn(f64) -> Result<(), Error> + Sync,
) -> Result<Vec<Vec<u64>>, Error> {
    let admit = |size: f64| {
        admit(size)?;
        cost_of(code, size).check(JOB, code.codeword_len())
    };
    if code.weights().is_some() {
        admit(known_size(code).unwrap_or(0.0))?;
        by_halves(code, progress, admit)
    } else {
        // The true size is known only after the scan, which is too late to refuse at once.
        admit(code.typical_size())?;
        by_scan(code, progress, admit)
    }
}

/// Writes the word that is number `index` in lexicographic order.
fn unrank(mut index: u64, q: u64, word: &mut [u64]) {
    for symbol in word.iter_mut().rev() {
        (*symbol, index) = (index % q, index / q);
    }
}

/// Steps to the next word in lexicographic order.
fn advance(word: &mut [u64], q: u64) {
    for symbol in word.iter_mut().rev() {
        *symbol += 1;
        if *symbol < q {
            return;
        }
        *symbol = 0;
    }
}

/// Linear congruences add up over the two halves of a word, so each left half looks up its right
/// halves in a sorted table.
fn by_halves(
    code: &CongruenceCode,
    progress: Progress,
    admit: impl Fn(f64) -> Result<(), Error>,
) -> Result<Vec<Vec<u64>>, Error> {
    let (n, q) = (code.codeword_len(), code.codeword_alphabet());
    let middle = n.div_ceil(2);
    let word_of = |left: u64, right: u64| {
        let mut word = vec![0; n];
        unrank(left, q, &mut word[..middle]);
        unrank(right, q, &mut word[middle..]);
        word
    };
    let congruences = || code.congruences().iter();
    let (left_count, right_count) = (q.pow(middle as u32), q.pow((n - middle) as u32));
    let meter = progress.meter(JOB, left_count + right_count);
    let supplied = |right: u64| {
        let word = word_of(0, right);
        (congruences().map(|c| c.reduce(c.value(&word))).collect(), right)
    };
    let mut rights: Vec<(Vec<u64>, u64)> = map_all(right_count, &meter, supplied)?;
    rights.par_sort_unstable();
    let partners = |left: u64| {
        let word = word_of(left, 0);
        let needed: Vec<u64> =
            congruences().map(|c| c.reduce(i128::from(c.residue()) - c.value(&word))).collect();
        let from = &rights[rights.partition_point(|right| right.0 < needed)..];
        (left, &from[..from.partition_point(|right| right.0 == needed)])
    };
    let matches = map_all(left_count, &meter, partners)?;
    admit(matches.iter().map(|(_, rights)| rights.len() as f64).sum())?;
    let words = matches
        .into_par_iter()
        .flat_map_iter(|(left, rights)| rights.iter().map(move |right| word_of(left, right.1)));
    Ok(words.collect())
}

/// `work` on each number below `count`, on all threads.
fn map_all<T: Send>(
    count: u64,
    meter: &Meter,
    work: impl Fn(u64) -> T + Sync,
) -> Result<Vec<T>, Cancelled> {
    let mut all = Vec::with_capacity(count as usize);
    for start in (0..count).step_by(8 * CHUNK as usize) {
        let end = count.min(start + 8 * CHUNK);
        all.par_extend((start as usize..end as usize).into_par_iter().map(|at| work(at as u64)));
        meter.advance(end - start)?;
    }
    Ok(all)
}

fn by_scan(
    code: &CongruenceCode,
    progress: Progress,
    admit: impl Fn(f64) -> Result<(), Error> + Sync,
) -> Result<Vec<Vec<u64>>, Error> {
    let (n, q) = (code.codeword_len(), code.codeword_alphabet());
    let total = q.pow(n as u32);
    let (found, meter) = (AtomicUsize::new(0), progress.meter(JOB, total.div_ceil(CHUNK)));
    let scan = |chunk: u64| {
        let (mut word, mut kept) = (vec![0; n], Vec::new());
        unrank(chunk * CHUNK, q, &mut word);
        for _ in 0..CHUNK.min(total - chunk * CHUNK) {
            if code.satisfied_by(&word) {
                kept.push(word.clone());
            }
            advance(&mut word, q);
        }
        admit((found.fetch_add(kept.len(), Ordering::Relaxed) + kept.len()) as f64)?;
        meter.advance(1)?;
        Ok(kept)
    };
    let chunks: Result<Vec<_>, Error> =
        (0..total.div_ceil(CHUNK)).into_par_iter().map(scan).collect();
    Ok(chunks?.into_iter().flatten().collect())
}
