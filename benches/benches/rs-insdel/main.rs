//! Benchmarks of `rs-insdel`.

use anyhow::{Context, Result, ensure};
use benches::{Cases, Plot, Report, Scale, Table, Target, duration, number, range};
use codes_channel::Rng;
use rs_insdel::{Code, CubicField, RsInsdel};

/// The least prime that allows n = 10^6.
const LARGE_P: u64 = 1_000_003;

/// The most that the mixed decoder should take at n = 255.
const MIXED_SECONDS: f64 = 0.46e-3;

/// The symbols at `count` random positions, in order.
fn kept(word: &[u64], count: usize, rng: &mut Rng) -> Vec<u64> {
    let mut positions = std::collections::BTreeSet::new();
    while positions.len() < count {
        positions.insert(rng.position(word.len()));
    }
    positions.into_iter().map(|at| word[at]).collect()
}

/// One random message, and `count` triples of its codeword's symbols.
fn triples(code: &RsInsdel, count: usize) -> Result<Cases<&RsInsdel>> {
    Cases::random(code, 1)?.damaged(count, |word, rng| kept(word, 3, rng))
}

/// Words after n - 3 errors, half of them insertions of random symbols.
fn random_errors(code: &RsInsdel, count: usize) -> Result<Cases<&RsInsdel>> {
    Cases::random(code, 1)?.damaged(count, |word, rng| {
        let insertions = (word.len() - 3) / 2;
        let mut kept = kept(word, insertions + 3, rng).into_iter();
        let (mut received, mut left) = (Vec::new(), insertions);
        while left + kept.len() > 0 {
            if rng.position(left + kept.len()) < left {
                received.push(rng.below(code.codeword_alphabet()));
                left -= 1;
            } else {
                received.extend(kept.next());
            }
        }
        received
    })
}

/// The longest words within the guarantee, where a rival codeword misleads both shortcuts.
fn misleading(code: &RsInsdel, count: usize) -> Result<Cases<&RsInsdel>> {
    let (n, q) = (code.codeword_len(), code.codeword_alphabet());
    // The first random message is the one that is sent.
    let mut rivals = Cases::random(code, count + 1)?.words.split_off(1);
    Cases::random(code, 1)?.damaged(count, |word, rng| {
        let mut received = rivals.remove(0);
        received.truncate(n - 3 - n / 5);
        for (at, &symbol) in word.iter().enumerate() {
            received.push(symbol);
            received.extend((at % 5 == 4).then(|| rng.below(q)));
        }
        received
    })
}

/// Algorithm A as printed, on increasing triples and with the crate's arithmetic.
fn try_every_triple(field: &CubicField, points: &[u64], three: &[u64]) -> Result<[u64; 2]> {
    let rise = field.sub(three[0], three[1])?;
    let beta = field.div(rise, field.sub(three[1], three[2])?)?;
    for (i, &first) in points.iter().enumerate() {
        for (j, &second) in points.iter().enumerate().skip(i + 1) {
            let run = field.sub(first, second)?;
            for &third in &points[j + 1..] {
                if field.div(run, field.sub(second, third)?)? == beta {
                    let slope = field.div(rise, run)?;
                    return Ok([field.sub(three[0], field.mul(slope, first)?)?, slope]);
                }
            }
        }
    }
    None.context("no triple has this ratio")
}

fn against_the_search(report: &mut Report) -> Result<()> {
    let code = RsInsdel::new(255, 256)?;
    let (points, cases) = (code.points(), triples(&code, 1024)?);
    let closed_form = cases.time_decode(report, "closed form")?;

    let (name, few, mut right) = ("Algorithm A as printed", &cases.received[..16], true);
    let printed = report.time_slow(name, || {
        for three in few {
            let found = try_every_triple(code.field(), &points, three);
            right &= found.is_ok_and(|message| message == *cases.messages[0]);
        }
    }) / few.len() as f64;
    ensure!(right, "{name} gives another message");
    let label = "Message from three symbols, n = 255, GF(256)";
    report.speed(label, closed_form, (name, printed), Target::AtLeast(1000.0));

    let search =
        triples(&RsInsdel::from_points(&points, 256)?, 64)?.time_decode(report, "search")?;
    report.speed(label, closed_form, ("our search over pairs", search), Target::None);
    let check = report.time_slow("condition", || RsInsdel::from_points(&points, 256));
    report.seconds("Check the algebraic condition, n = 255", check, Target::None);
    Ok(())
}

fn mixed(report: &mut Report) -> Result<()> {
    let mut table = Table::new([
        "n = 255",
        "252 random edits",
        "252 misleading insertions",
        "Refusing 507 symbols",
    ]);
    for (p, field) in [(256, "GF(256)"), (257, "p = 257")] {
        let code = RsInsdel::new(255, p)?;
        let mut figures = vec![
            ("252 random edits", random_errors(&code, 64)?.time_decode(report, "random")?),
            ("252 misleading insertions", misleading(&code, 16)?.time_decode(report, "rival")?),
        ];
        let noise = Rng::new(3).word::<[u64]>(507, code.codeword_alphabet());
        ensure!(code.decode(&noise).is_err(), "noise decodes");
        figures.push(("refusing 507 symbols", report.time("noise", || code.decode(&noise))?));
        table.row([field.into()].into_iter().chain(figures.iter().map(|it| duration(it.1))));
        for (what, time) in figures {
            let label = format!("Mixed decoding, n = 255, {field}: {what}");
            report.checks.seconds(&label, time, Target::AtMost(MIXED_SECONDS));
        }
    }
    report.table(&table);
    Ok(())
}

/// The times of the encoder and of its baseline.
fn encoding(report: &mut Report, n: usize, p: u64) -> Result<[f64; 2]> {
    let Cases { code, messages, words, .. } = Cases::random(RsInsdel::new(n, p)?, 1)?;
    let message = &messages[0];
    let (field, points, mut out) = (code.field(), code.points(), vec![0; n]);
    let time = report.time("encode", || code.encode_into(message, &mut out))?;
    let by_products = |out: &mut [u64]| -> Result<()> {
        for (symbol, &point) in out.iter_mut().zip(&points) {
            *symbol = field.add(message[0], field.mul(message[1], point)?)?;
        }
        Ok(())
    };
    out.fill(0);
    let baseline = report.time("products", || by_products(&mut out))?;
    ensure!(out == words[0], "the encoders differ");
    let label = format!("Encode, n = {n}, p = {p}");
    report.checks.speed(&label, time, ("one field product a symbol", baseline), Target::None);
    Ok([time, baseline])
}

/// Returns how many times as long three symbols take at the greatest length as at the least.
fn growth(report: &mut Report) -> Result<f64> {
    let mut curves = [const { Vec::new() }; 3];
    for n in [100, 1000, 10_000, 100_000, 1_000_000] {
        let code = RsInsdel::new(n, LARGE_P)?;
        let cases = triples(&code, 4096)?;
        let times = [
            cases.time_decode(report, &format!("triples {n}"))?,
            report.time("fill", || code.fill_deletions(&cases.received[0]))?,
            random_errors(&code, 1)?.time_decode(report, &format!("mixed {n}"))?,
        ];
        curves.iter_mut().zip(times).for_each(|(curve, time)| curve.push((n as f64, time)));
    }
    let mut plot =
        Plot::new("Decoding at p = 1,000,003", ("n", Scale::Log), ("seconds", Scale::Log));
    let names = ["Message from three symbols", "Codeword from three symbols", "n - 3 random edits"];
    let flatness = curves[0][4].1 / curves[0][0].1;
    for (name, curve) in names.into_iter().zip(curves) {
        report.seconds(&format!("{name}, n = 10^6"), curve[4].1, Target::None);
        plot.curve(name, curve);
    }
    let label = "Message from three symbols, n = 10^6 against 100";
    report.checks.figure(label, flatness, "×", Target::AtMost(1.25));
    report.plot("growth", plot);
    Ok(flatness)
}

fn main() -> Result<()> {
    let mut report = Report::new("rs-insdel");
    against_the_search(&mut report)?;
    let times = [encoding(&mut report, 255, 256)?, encoding(&mut report, 1_000_000, LARGE_P)?];
    // The catalog's table has the time at n = 255.
    report.row("Encode, n = 10^6", duration(times[1][0]));
    mixed(&mut report)?;
    let flatness = growth(&mut report)?;
    report.paragraph(format!(
        "At n = 10^6, p is 1,000,003, and a message from three symbols takes {} times as long as at \
         n = 100. Encoding is {} times as fast as one field product a symbol. Random edits here are \
         half deletions and half insertions. Misleading insertions come mostly from another \
         codeword, which forces the full vote.",
        number(flatness),
        range(&times.map(|[ours, baseline]| baseline / ours)),
    ));
    report.finish()
}
