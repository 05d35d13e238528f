//! Benchmarks of `enumerators`.

mod textbook;

use anyhow::{Result, ensure};
use benches::{Plot, Report, Scale, Target, peak_memory, range};
use enumerators::Distance::{Hamming, Insdel, Lee, Levenshtein};
use enumerators::{BigUint, Congruence, CongruenceCode, Distance, DistanceCounter, Method};
use rayon::ThreadPoolBuilder;

/// The time to count `code`, which takes long enough to be timed by whole runs.
fn time(report: &Report, code: &CongruenceCode, distance: Distance, method: Method) -> Result<f64> {
    let (counter, mut outcome) = (DistanceCounter::new(distance).with_method(method)?, Ok(()));
    let label = format!("{method:?}, {distance}, n = {}", code.codeword_len());
    let seconds = report.time_slow(&label, || outcome = counter.count(code).map(drop));
    Ok(outcome.map(|()| seconds)?)
}

/// Algorithm 2 at growing lengths. Returns the curve.
fn vt_codes(report: &mut Report) -> Result<Vec<(f64, f64)>> {
    let mut curve = Vec::new();
    let targets = [(255, 0.029), (511, 0.38), (1023, 5.3)];
    for n in [15, 31, 63, 127, 255, 511, 1023, 2047] {
        let code = CongruenceCode::vt(n)?;
        let seconds = match n {
            ..=255 => report.time("Algorithm 2", || code.distance_enumerator(Hamming))?,
            2047 if report.quick() => break,
            _ => time(report, &code, Hamming, Method::Auto)?,
        };
        let target = targets.iter().find(|target| target.0 == n);
        if n >= 255 {
            let target = target.map_or(Target::None, |target| Target::AtMost(target.1));
            report.seconds(&format!("VT_0({n}), Hamming"), seconds, target);
        }
        if let Some(bytes) = peak_memory().filter(|_| n == 1023) {
            report.figure("Peak memory of the process", bytes / 1e6, "MB", Target::AtMost(500.0));
        }
        curve.push((n as f64, seconds));
    }
    report.checks.figure(
        "Time at n = 1023 over n = 511",
        curve[6].1 / curve[5].1,
        "",
        Target::None,
    );
    Ok(curve)
}

/// Returns the curve of the Hamming distance.
fn brute_force(report: &mut Report) -> Result<Vec<(f64, f64)>> {
    let mut curve = Vec::new();
    for n in [14, 16, 18, 20] {
        curve.push((n as f64, time(report, &CongruenceCode::vt(n)?, Hamming, Method::BruteForce)?));
    }
    let code = CongruenceCode::vt(20)?;
    let fast = report.time("Algorithm 2", || code.distance_enumerator(Hamming))?;
    report.speed("VT_0(20), Hamming", fast, ("brute force", curve[3].1), Target::None);

    let code = CongruenceCode::vt(if report.quick() { 14 } else { 15 })?;
    let words = code.codewords()?;
    for distance in [Hamming, Insdel, Levenshtein] {
        let counter = DistanceCounter::new(distance).with_method(Method::BruteForce)?;
        let ours = report.time("brute force", || counter.count(&code))?;
        let mut counts = Vec::new();
        let plain = report.time_slow("textbook", || counts = textbook::count(&words, distance));
        let agree = counter
            .count(&code)?
            .counts()
            .iter()
            .zip(counts)
            .all(|(ours, plain)| *ours == BigUint::from(plain));
        ensure!(agree, "the {distance} counts differ");
        let case = format!("VT_0({}), {distance}, brute force", code.codeword_len());
        report.speed(&case, ours, ("textbook", plain), Target::None);
    }
    Ok(curve)
}

/// Theorem 1 over four symbols. Returns the curve.
fn linear_codes(report: &mut Report) -> Result<Vec<(f64, f64)>> {
    let mut curve = Vec::new();
    for n in [15, 31, 63, 127] {
        let code = CongruenceCode::new(n, 4, [Congruence::linear(1..=n as i64, n as u64 + 1)?])?;
        curve.push((n as f64, time(report, &code, Lee, Method::CharacterSum)?));
    }
    report.seconds("Theorem 1: q = 4, n = 127, modulus 128, Lee", curve[3].1, Target::None);
    Ok(curve)
}

fn main() -> Result<()> {
    let mut report = Report::new("enumerators");
    let [one, two] = [1, 2].map(|threads| ThreadPoolBuilder::new().num_threads(threads).build());
    let (one, two) = (one?, two?);
    let mut plot = Plot::new("Exact enumerators", ("n", Scale::Log), ("seconds", Scale::Log));
    plot.curve("VT, Hamming: Algorithm 2", one.install(|| vt_codes(&mut report))?);
    plot.curve("VT, Hamming: brute force", one.install(|| brute_force(&mut report))?);
    plot.curve("q = 4, Lee: Theorem 1", one.install(|| linear_codes(&mut report))?);
    let mut gains = Vec::new();
    for (n, distance) in [(1023, Hamming), (18, Levenshtein)] {
        let code = CongruenceCode::vt(n)?;
        let run = || time(&report, &code, distance, Method::Auto);
        // Other work on the machine comes in spells, so the two take turns, and the median pair counts.
        let pair = |_| Ok((one.install(run)?, two.install(run)?));
        let pairs = if report.quick() { 1 } else { 5 };
        let mut pairs = (0..pairs).map(pair).collect::<Result<Vec<_>>>()?;
        pairs.sort_by(|a, b| (a.0 / a.1).total_cmp(&(b.0 / b.1)));
        let (alone, shared) = pairs[pairs.len() / 2];
        let case = format!("VT_0({n}), {distance}, two cores");
        gains.push(alone / shared);
        report.checks.speed(&case, shared, ("one core", alone), Target::AtLeast(1.7));
    }
    report.paragraph(format!(
        "Each time covers the whole job, from finding the primes or the codewords. Brute force and \
         the textbook measure each unordered pair once. Two cores are {} times as fast as one.",
        range(&gains)
    ));
    report.plot("growth", plot);
    report.finish()
}
