//! Benchmarks of `rs-insdel`.

use std::hint::black_box;

use anyhow::{Context, Result, ensure};
use benches::{Plot, Report, Scale, Target, throughput};
use codes_channel::Rng;
use rs_insdel::{Code, CubicField, RsInsdel};

/// The least prime that allows n = 10^6.
const LARGE_P: u64 = 1_000_003;

/// The time that a prototype of the mixed decoder took at n = 255.
const PROTOTYPE_SECONDS: f64 = 0.46e-3;

/// A random message with its codeword.
struct Case {
    code: RsInsdel,
    message: Vec<u64>,
    word: Vec<u64>,
    rng: Rng,
}

impl Case {
    fn new(n: usize, p: u64) -> Result<Self> {
        let (code, mut rng) = (RsInsdel::new(n, p)?, Rng::new(1));
        let message = rng.word::<[u64]>(2, code.message_alphabet());
        Ok(Self { word: code.encode(&message)?, code, message, rng })
    }

    /// The symbols at `count` random positions, in order.
    fn kept(&mut self, count: usize) -> Vec<u64> {
        let mut positions = std::collections::BTreeSet::new();
        while positions.len() < count {
            positions.insert(self.rng.position(self.word.len()));
        }
        positions.into_iter().map(|at| self.word[at]).collect()
    }

    fn triples(&mut self, count: usize) -> Vec<Vec<u64>> {
        (0..count).map(|_| self.kept(3)).collect()
    }

    /// The word after n - 3 errors, half of them insertions of random symbols.
    fn mixed(&mut self) -> Vec<u64> {
        let insertions = (self.word.len() - 3) / 2;
        let mut kept = self.kept(insertions + 3).into_iter();
        let (mut received, mut left) = (Vec::new(), insertions);
        while left + kept.len() > 0 {
            if self.rng.position(left + kept.len()) < left {
                received.push(self.rng.below(self.code.codeword_alphabet()));
                left -= 1;
            } else {
                received.extend(kept.next());
            }
        }
        received
    }

    /// The longest word within the guarantee, where a rival codeword misleads both shortcuts.
    fn misleading(&mut self) -> Result<Vec<u64>> {
        let (n, q) = (self.word.len(), self.code.codeword_alphabet());
        let mut received = self.code.encode(&self.rng.word::<[u64]>(2, q))?;
        received.truncate(n - 3 - n / 5);
        for (at, &symbol) in self.word.iter().enumerate() {
            received.push(symbol);
            received.extend((at % 5 == 4).then(|| self.rng.below(q)));
        }
        Ok(received)
    }

    /// The mean time for `code` to decode one of `words`.
    fn time(&self, report: &Report, code: &RsInsdel, words: &[Vec<u64>]) -> Result<f64> {
        for word in words {
            ensure!(code.decode(word)?.0 == self.message, "wrong message from {code:?}");
        }
        let mut message = [0; 2];
        let work = || {
            for word in words {
                black_box((code.decode_into(word, &mut message).is_ok(), &message));
            }
        };
        let label = format!("decode {} of {}", words[0].len(), self.word.len());
        Ok(report.time(&label, work)? / words.len() as f64)
    }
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
    let mut case = Case::new(255, 256)?;
    let (points, triples) = (case.code.points(), case.triples(1024));
    let closed_form = case.time(report, &case.code, &triples)?;

    let (name, few, mut right) = ("Algorithm A as printed, O(n³)", &triples[..16], true);
    let printed = report.time_slow(name, || {
        for three in few {
            let found = try_every_triple(case.code.field(), &points, three);
            right &= found.is_ok_and(|message| message == *case.message);
        }
    }) / few.len() as f64;
    ensure!(right, "{name} gives another message");
    let label = "Message from three symbols, n = 255, GF(256)";
    report.speed(label, closed_form, (name, printed), Target::AtLeast(1000.0));

    let search = case.time(report, &RsInsdel::from_points(&points, 256)?, &triples[..64])?;
    report.speed(label, closed_form, ("Our search over pairs, O(n²)", search), Target::None);
    let check = report.time_slow("condition", || RsInsdel::from_points(&points, 256));
    report.seconds("Check the algebraic condition, n = 255", check, Target::None);
    Ok(())
}

fn mixed(report: &mut Report) -> Result<()> {
    for (p, field) in [(256, "GF(256)"), (257, "p = 257")] {
        let mut case = Case::new(255, p)?;
        let random: Vec<_> = (0..64).map(|_| case.mixed()).collect();
        let misleading = (0..16).map(|_| case.misleading()).collect::<Result<Vec<_>>>()?;
        let mut figures = vec![
            ("252 random errors", case.time(report, &case.code, &random)?),
            ("252 misleading insertions", case.time(report, &case.code, &misleading)?),
        ];
        let noise = case.rng.word::<[u64]>(507, case.code.codeword_alphabet());
        ensure!(case.code.decode(&noise).is_err(), "noise decodes");
        figures.push(("refusing 507 symbols", report.time("noise", || case.code.decode(&noise))?));
        for (what, time) in figures {
            let label = format!("Mixed decoding, n = 255, {field}: {what}");
            report.seconds(&label, time, Target::AtMost(PROTOTYPE_SECONDS));
        }
    }
    Ok(())
}

fn encoding(report: &mut Report, n: usize, p: u64) -> Result<()> {
    let Case { code, message, word, .. } = Case::new(n, p)?;
    let (field, points, mut out) = (code.field(), code.points(), vec![0; n]);
    let time = report.time("encode", || code.encode_into(&message, &mut out))?;
    let by_products = |out: &mut [u64]| -> Result<()> {
        for (symbol, &point) in out.iter_mut().zip(&points) {
            *symbol = field.add(message[0], field.mul(message[1], point)?)?;
        }
        Ok(())
    };
    out.fill(0);
    let baseline = report.time("products", || by_products(&mut out))?;
    ensure!(out == word, "the encoders differ");
    let label = format!("Encode, n = {n}, p = {p} ({} of `u64`)", throughput(8 * n, time));
    report.speed(&label, time, ("One field product a symbol", baseline), Target::None);
    Ok(())
}

fn growth(report: &mut Report) -> Result<()> {
    let mut curves = [const { Vec::new() }; 3];
    for n in [100, 1000, 10_000, 100_000, 1_000_000] {
        let mut case = Case::new(n, LARGE_P)?;
        let (triples, mixed) = (case.triples(4096), [case.mixed()]);
        let times = [
            case.time(report, &case.code, &triples)?,
            report.time("fill", || case.code.fill_deletions(&triples[0]))?,
            case.time(report, &case.code, &mixed)?,
        ];
        curves.iter_mut().zip(times).for_each(|(curve, time)| curve.push((n as f64, time)));
    }
    let mut plot =
        Plot::new("Decoding at p = 1,000,003", ("n", Scale::Log), ("seconds", Scale::Log));
    let names =
        ["Message from three symbols", "Codeword from three symbols", "n - 3 random errors"];
    let flatness = curves[0][4].1 / curves[0][0].1;
    for (name, curve) in names.into_iter().zip(curves) {
        report.seconds(&format!("{name}, n = 10^6"), curve[4].1, Target::None);
        plot.curve(name, curve);
    }
    let label = "Message from three symbols, n = 10^6 against 100";
    report.figure(label, flatness, "×", Target::AtMost(1.25));
    report.plot("growth", plot);
    Ok(())
}

fn main() -> Result<()> {
    let mut report = Report::new("rs-insdel");
    against_the_search(&mut report)?;
    encoding(&mut report, 255, 256)?;
    encoding(&mut report, 1_000_000, LARGE_P)?;
    mixed(&mut report)?;
    growth(&mut report)?;
    report.paragraph(
        "Times for three symbols are means over random positions. Random errors are half \
         deletions and half insertions. Misleading insertions come mostly from another codeword, \
         which forces the full vote, as a refusal does. Rows with n = 10^6 use p = 1,000,003.",
    );
    report.finish()
}
