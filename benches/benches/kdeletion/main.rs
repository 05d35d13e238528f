//! Benchmarks of `kdeletion`.

mod listing;
mod typed;

use anyhow::{Result, ensure};
use benches::{Cases, Plot, Report, Scale, Target, duration, durations, number, unpack};
use codes_channel::{Edit, Rng, apply};
use kdeletion::*;

use crate::listing::Listing;

fn delete(word: &BitSlice, count: usize, within: usize, rng: &mut Rng) -> BitVec {
    (0..count).fold(word.to_bitvec(), |word, gone| {
        apply(&*word, &[Edit::Delete(rng.position(within - gone))])
    })
}

/// Random messages, and 256 words that each lost k random bits.
fn damaged(m: usize, k: usize, count: usize) -> Result<Cases<SeededResidue>> {
    let cases = Cases::random(SeededResidue::for_message_len(m, k)?, count)?;
    cases.damaged(256, |word, rng| delete(word, k, word.len(), rng))
}

fn label(code: &SeededResidue) -> String {
    format!("`kdel`, k = {}, m = {}", code.k(), code.message_len())
}

/// The time to try a seed that works, which is the same for nearly all messages.
fn one_seed(report: &Report, cases: &Cases<SeededResidue>) -> Result<f64> {
    let Cases { code, messages, words, .. } = cases;
    let seed = |word: &BitVec| word[code.check_len()..][..SeededResidue::SEED_LEN].any();
    let first = words.iter().position(|word| !seed(word));
    let Some(first) = first else { anyhow::bail!("no message took the first seed") };
    report.time(&format!("{} seed", label(code)), || code.encode(&messages[first]))
}

/// k, m and the redundancy allowed.
const SIZES: [(usize, usize, f64); 5] =
    [(2, 64, 28.0), (2, 128, 31.0), (2, 256, 35.0), (3, 32, 33.0), (3, 64, 37.0)];

fn seeded_residue(report: &mut Report) -> Result<()> {
    for (k, m, redundancy) in SIZES {
        let cases = damaged(m, k, if k == 2 { 100 } else { 24 })?;
        let label = label(&cases.code);
        let spent = (cases.code.codeword_len() - m) as f64;
        report.checks.figure(
            &format!("{label}: redundancy"),
            spent,
            "bits",
            Target::AtMost(redundancy),
        );
        let all = || cases.messages.iter().all(|message| cases.code.encode(message).is_ok());
        let encode =
            report.time_slow(&format!("{label} encode"), all) / cases.messages.len() as f64;
        let decode = cases.time_decode(report, &label)?;
        report.pair(&label, [encode, decode], Target::None);
        if (k, m) == (2, 256) {
            report.checks.seconds(&format!("{label}: encode"), encode, Target::AtMost(41e-3));
            report.checks.seconds(
                &format!("{label}: decode two deletions"),
                decode,
                Target::AtMost(3e-6),
            );
        }
        if matches!((k, m), (2, 256) | (3, 64)) {
            against_listing(report, &cases, decode)?;
        }
    }
    report.opening(
        "`kdel` decodes k deletions, and its time to encode is a mean that includes rejected seeds. \
         The baseline lists words, to try one seed and to find the insertions. A round trip of \
         `kdel-sima-bruck` includes building the code; runs of seven ones are its slow case.",
    );
    Ok(())
}

fn against_listing(report: &mut Report, cases: &Cases<SeededResidue>, decode: f64) -> Result<()> {
    let (label, mut listing) = (label(&cases.code), Listing::new(&cases.code));
    let (word, mut accepted) = (unpack(&cases.words[0]), false);
    let seed = report.time_slow("listing a seed", || accepted = listing.accepts(&word));
    ensure!(accepted, "the two searches disagree");
    let ours = one_seed(report, cases)?;
    report.checks.speed(&format!("{label}: try a seed"), ours, ("listing", seed), Target::None);

    let received: Vec<_> = cases.received.iter().map(|word| unpack(word)).collect();
    let mut all = || received.iter().all(|word| listing.count_supersequences(word) == 1);
    ensure!(all(), "the two searches disagree");
    let listed = report.time(&format!("{label} listing"), all)? / received.len() as f64;
    report.beside("listing", &durations(&[seed, listed]));
    report.checks.speed(&format!("{label}: decode"), decode, ("listing", listed), Target::None);
    Ok(())
}

/// The time to encode `message`, delete k bits of the dense word, and decode.
fn round_trip(report: &Report, message: &BitSlice, k: usize) -> Result<f64> {
    let mut intact = false;
    let time = report.time_slow(&format!("Sima-Bruck, k = {k}, m = {}", message.len()), || {
        let code = SimaBruck::for_message_len(message.len(), k)?;
        let received = delete(&code.encode(message)?, k, code.dense_len(), &mut Rng::new(2));
        intact = code.decode(&received)?.0 == message;
        Ok::<(), Error>(())
    });
    ensure!(intact, "a wrong repair");
    Ok(time)
}

/// Runs of ones just longer than a marker have the most synchronization vectors near them.
fn slow_message(m: usize) -> BitVec {
    (0..m).map(|position| position % 8 != 7).collect()
}

fn sima_bruck(report: &mut Report) -> Result<()> {
    for (k, m) in [(1, 1024), (2, 64), (3, 16)] {
        let random = Rng::new(1).word::<BitSlice>(m, 2);
        let mut times = Vec::new();
        for (kind, message) in
            [("a random message", random), ("runs of seven ones", slow_message(m))]
        {
            let figure = format!("`kdel-sima-bruck`, k = {k}, m = {m}: round trip of {kind}");
            let time = round_trip(report, &message, k)?;
            report.checks.seconds(&figure, time, Target::AtMost(1.0));
            times.push(duration(time));
        }
        let case = format!("`kdel-sima-bruck`, k = {k}, m = {m}: round trip");
        report.row(&case, format!("{} (slow: {})", times[0], times[1]));
    }
    Ok(())
}

fn growth(report: &mut Report) -> Result<()> {
    let mut plot = Plot::new(
        "k-deletion codes: time against length",
        ("bits in a message", Scale::Log),
        ("seconds", Scale::Log),
    );
    let count = if report.quick() { 2 } else { 3 };
    let mut powers = [Vec::new(), Vec::new()];
    for (k, lengths) in [(2, [64, 256, 1024]), (3, [16, 48, 96]), (4, [4, 12, 24])] {
        let mut points = Vec::new();
        for m in lengths.into_iter().take(count) {
            let cases = damaged(m, k, 8)?;
            let n = cases.code.codeword_len() as f64;
            let decode = cases.time_decode(report, &label(&cases.code))?;
            points.push((m as f64, n, [one_seed(report, &cases)?, decode]));
        }
        for (step, action) in ["try a seed", "decode"].into_iter().enumerate() {
            let curve = points.iter().map(|&(m, _, times)| (m, times[step]));
            plot.curve(format!("kdel, k = {k}: {action}"), curve);
            let (first, last) = (points[0], points[count - 1]);
            let exponent = (last.2[step] / first.2[step]).ln() / (last.1 / first.1).ln();
            let figure = format!("`kdel`, k = {k}, {action}: the time grows as n to the power");
            powers[step].push(number(exponent));
            report.checks.figure(&figure, exponent, "", Target::None);
        }
    }
    for (k, lengths) in [(1, [256, 1024, 4096]), (2, [32, 64, 128])] {
        let times = lengths.map(|m| Ok((m as f64, round_trip(report, &slow_message(m), k)?)));
        let times = times.into_iter().collect::<Result<Vec<_>>>()?;
        plot.curve(format!("Sima-Bruck, k = {k}: round trip"), times);
    }
    let [seed, decode] = powers.map(|powers| powers.join(", "));
    report.paragraph(format!(
        "For k = 2, 3, 4, trying a seed grows as n to the power {seed}, and decoding to the power \
         {decode}."
    ));
    report.plot("growth", plot);
    Ok(())
}

fn main() -> Result<()> {
    let mut report = Report::new("kdeletion");
    seeded_residue(&mut report)?;
    sima_bruck(&mut report)?;
    typed::run(&mut report)?;
    growth(&mut report)?;
    report.finish()
}
