//! Damage that a list of all patterns cannot reach, as the alphabets have up to 2^63 symbols.

use std::ops::RangeInclusive;

use anyhow::Result;
use codes_channel::{Report, Rng};
use rs_insdel::{Code, Repair, RsInsdel};

pub fn triples(n: usize) -> impl Iterator<Item = [usize; 3]> {
    (0..n).flat_map(move |i| (i + 1..n).flat_map(move |j| (j + 1..n).map(move |k| [i, j, k])))
}

fn record(report: &mut Report, passed: bool, received: &[u64]) {
    report.patterns += 1;
    if !passed {
        report.failures += 1;
        let start = &received[..received.len().min(40)];
        report.first_failure.get_or_insert_with(|| format!("decoded {start:?} wrongly"));
    }
}

fn decodes_to(code: &RsInsdel, received: &[u64], message: &[u64]) -> bool {
    let mut decoded = [0; 2];
    code.decode_into(received, &mut decoded).is_ok() && decoded == message
}

/// Any three symbols give the message and their positions.
pub fn every_triple(code: &RsInsdel, messages: impl Iterator<Item = Vec<u64>>) -> Result<Report> {
    let (mut report, n) = (Report::default(), code.codeword_len());
    for message in messages {
        let (word, mut decoded) = (code.encode(&message)?, [0; 2]);
        report.messages += 1;
        triples(n).for_each(|positions| {
            let three = positions.map(|at| word[at]);
            let passed = code.decode_into(&three, &mut decoded) == Ok(Repair::deleted(n - 3))
                && decoded == *message
                && code.locate(three) == Ok((message[1] != 0).then_some(positions));
            record(&mut report, passed, &three);
        });
    }
    Ok(report)
}

/// A message with its codeword, and three words that inserted symbols are taken from in order:
/// another codeword, a constant one, and the codeword itself.
fn scene(code: &RsInsdel, constant: bool, rng: &mut Rng) -> Result<(Vec<u64>, [Vec<u64>; 3])> {
    let q = code.message_alphabet();
    let message = vec![rng.below(q), if constant { 0 } else { 1 + rng.below(q - 1) }];
    let (word, rival) = (code.encode(&message)?, code.encode(&rng.word::<[u64]>(2, q))?);
    Ok((message, [rival.clone(), vec![rival[0]; word.len()], word]))
}

/// The symbols of `word` at `kept`, with one from `source` wherever `inserted` says so.
fn merge(word: &[u64], kept: &[usize], source: &[u64], inserted: &[bool]) -> Vec<u64> {
    let (mut ours, mut theirs) = (kept.iter().map(|&at| word[at]), source.iter().copied());
    inserted.iter().filter_map(|&extra| if extra { theirs.next() } else { ours.next() }).collect()
}

/// Every choice of deleted positions and of places for insertions, up to n - 3 together.
pub fn every_layout(lengths: RangeInclusive<usize>, p: u64) -> Result<Report> {
    let (mut report, mut rng) = (Report::default(), Rng::new(1));
    for (n, constant) in lengths.flat_map(|n| [(n, false), (n, true)]) {
        let code = RsInsdel::new(n, p)?;
        let (message, sources) = scene(&code, constant, &mut rng)?;
        report.messages += 1;
        for count in 3..=n {
            let subsets: Vec<Vec<usize>> = (0..1u32 << n)
                .filter(|set| set.count_ones() as usize == count)
                .map(|set| (0..n).filter(|at| set >> at & 1 == 1).collect())
                .collect();
            let layouts = (count..=2 * count - 3).flat_map(|len| {
                let sets = (0..1u32 << len).filter(move |set| set.count_ones() as usize == count);
                sets.map(move |set| (0..len).map(|at| set >> at & 1 == 0).collect::<Vec<_>>())
            });
            for inserted in layouts {
                for (kept, source) in
                    subsets.iter().flat_map(|k| sources.iter().map(move |s| (k, s)))
                {
                    let received = merge(&sources[2], kept, source, &inserted);
                    record(&mut report, decodes_to(&code, &received, &message), &received);
                }
            }
        }
    }
    Ok(report)
}

/// Exactly n - 3 errors. The insertions open the word, alternate with its symbols, come in threes
/// (which starves the vote), or fall at random.
pub fn rivals_at_the_limit(code: &RsInsdel, trials: usize) -> Result<Report> {
    let (mut report, mut rng, n) = (Report::default(), Rng::new(2), code.codeword_len());
    report.sampled = true;
    for trial in 0..trials {
        let (message, sources) = scene(code, trial % 5 == 4, &mut rng)?;
        let count = 3 + rng.position(n - 2);
        let kept = choose(count, n, &mut rng);
        let kept: Vec<usize> = (0..n).filter(|&at| kept[at]).collect();
        let (extra, len) = (count - 3, 2 * count - 3);
        let inserted: Vec<bool> = match trial % 4 {
            0 => (0..len).map(|at| at < extra).collect(),
            1 => (0..len).map(|at| at % 2 == 0 && at / 2 < extra).collect(),
            2 => (0..len).map(|at| at % 5 < 3 && at / 5 * 3 + at % 5 < extra).collect(),
            _ => choose(extra, len, &mut rng),
        };
        let received = merge(&sources[2], &kept, &sources[trial % 3], &inserted);
        report.messages += 1;
        record(&mut report, decodes_to(code, &received, &message), &received);
    }
    Ok(report)
}

/// `len` flags, a random `count` of them set.
fn choose(mut count: usize, len: usize, rng: &mut Rng) -> Vec<bool> {
    let pick = |left| {
        let chosen = rng.position(left) < count;
        count -= usize::from(chosen);
        chosen
    };
    (1..=len).rev().map(pick).collect()
}
