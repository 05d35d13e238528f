//! Benchmarks of `permcodes`.

use anyhow::{Result, ensure};
use benches::{Cases, Plot, Report, Scale, Target, duration, durations, number, range};
use codes_channel::Rng;
use permcodes::{BitSlice, Code, PermCode, PermDigitCode, SyndromeCode};

/// A random message with its codeword of class 0, and that word less its middle symbol.
fn random_digits(n: usize) -> Result<Cases<PermDigitCode>> {
    let mut rng = Rng::new(1);
    let digits = (2..n as u64).map(|radix| 1 + rng.below(radix) as u32).collect();
    Cases::new(PermDigitCode::new(n)?, vec![digits])?.damaged(1, |word, _| without_middle(word))
}

/// The most heap in use while encoding and decoding, results included, in bytes a symbol.
fn peak_memory(Cases { code, messages, received, .. }: &Cases<PermDigitCode>) -> f64 {
    let work =
        || drop(std::hint::black_box((code.encode(&messages[0]), code.decode(&received[0]))));
    allocation_counter::measure(work).bytes_max as f64 / code.codeword_len() as f64
}

fn without_middle(word: &[u32]) -> Vec<u32> {
    [&word[..word.len() / 2], &word[word.len() / 2 + 1..]].concat()
}

/// All n digits for class 0.
fn representation(digits: &[u32]) -> Vec<u32> {
    let n = digits.len() as u64 + 2;
    let sum = 1 + digits.iter().map(|&digit| u64::from(digit)).sum::<u64>();
    [&[1], digits, &[(n - sum % n) as u32]].concat()
}

/// The paper's definition: rotate each suffix, then invert.
fn encode_by_rotation(digits: &[u32]) -> Vec<u32> {
    let n = digits.len() + 2;
    let mut product: Vec<u32> = (0..n as u32).collect();
    for (j, shift) in representation(digits).into_iter().enumerate() {
        product[n - 1 - j..].rotate_left(shift as usize);
    }
    let mut word = vec![0; n];
    (0..).zip(product).for_each(|(position, symbol)| word[symbol as usize] = position);
    word
}

/// Our recurrence on ranks, with a plain list in place of the tree.
fn encode_by_removal(digits: &[u32]) -> Vec<u32> {
    let mut unused: Vec<u32> = (0..digits.len() as u32 + 2).collect();
    let mut rank = 0;
    let take = |digit: u32| {
        rank = (rank + unused.len() - digit as usize) % unused.len();
        unused.remove(rank)
    };
    representation(digits).into_iter().rev().map(take).collect()
}

fn digits(report: &mut Report, plot: &mut Plot) -> Result<()> {
    let sizes = [1_000, 10_000, 100_000, 1_000_000];
    let cases = sizes.into_iter().map(random_digits).collect::<Result<Vec<_>>>()?;
    let times = cases.iter().map(|case| case.time(report, "digits")).collect::<Result<Vec<_>>>()?;
    let mut quadratic = |name: &str, encode: fn(&[u32]) -> Vec<u32>, target| {
        let mut points = Vec::new();
        for case in &cases[..3] {
            let mut word = Vec::new();
            let time = report.time_slow(name, || word = encode(&case.messages[0]));
            ensure!(word == case.words[0], "{name} gives another codeword");
            points.push((word.len() as f64, time));
        }
        report.speed("Encode digits, n = 10^5", times[2][0], (name, points[2].1), target);
        Ok(points)
    };
    let direct = quadratic("rotating each suffix", encode_by_rotation, Target::AtLeast(100.0))?;
    plot.curve("Direct method: rotate each suffix", direct);
    quadratic("our recurrence on a plain list", encode_by_removal, Target::None)?;
    report.row("Digits, n = 10^6", durations(&times[3]));
    let mut growths = Vec::new();
    for (side, name) in ["Encode digits", "Repair and decode digits"].into_iter().enumerate() {
        report.checks.seconds(&format!("{name}, n = 10^6"), times[3][side], Target::AtMost(0.2));
        let growth = times[3][side] / times[2][side];
        growths.push(growth);
        report.checks.figure(
            &format!("{name}, n = 10^6 against 10^5"),
            growth,
            "×",
            Target::AtMost(20.0),
        );
        plot.curve(name, sizes.iter().zip(&times).map(|(&n, time)| (n as f64, time[side])));
    }

    let (code, word, short) = (&cases[3].code, &cases[3].words[0], &cases[3].received[0]);
    let mut restored = vec![0; word.len()];
    let repair = report.time("repair", || code.restore_into(short, &0, &mut restored))?;
    ensure!(restored == *word, "the repair is wrong");
    report.seconds("Repair a deletion alone, n = 10^6", repair, Target::None);

    let [smaller, larger] = [2, 3].map(|case| peak_memory(&cases[case]));
    let figure = "Heap a symbol, n = 10^6 against 10^5";
    report.checks.figure(figure, larger / smaller, "×", Target::AtMost(1.05));
    report.paragraph(format!(
        "Each word to decode has lost its middle symbol. Digits at n = 10^6 take {} times as long \
         as at 10^5, and {} bytes of heap a symbol, results included.",
        range(&growths),
        number(larger),
    ));
    Ok(())
}

/// The digits of a message, by dividing the whole number once for each.
fn digits_one_by_one(message: &BitSlice, n: usize) -> Vec<u32> {
    let mut limbs = codes_core::bits::to_words(message);
    let digit = |radix: u128| {
        let rest = limbs.iter_mut().rev().fold(0, |rest, limb| {
            let dividend = rest << 64 | u128::from(*limb);
            *limb = (dividend / radix) as u64;
            dividend - u128::from(*limb) * radix
        });
        limbs.pop_if(|top| *top == 0);
        rest as u32 + 1
    };
    (2..n as u128).map(digit).collect()
}

fn bits(report: &mut Report, plot: &mut Plot) -> Result<()> {
    let (mut encoding, mut decoding) = (Vec::new(), Vec::new());
    for n in [64, 1024, 8192, 65_536] {
        let code = PermCode::new(n)?;
        let message = Rng::new(2).word::<BitSlice>(code.message_len(), 2);
        let word = code.encode(&message)?;
        let short = without_middle(&word);
        ensure!(code.decode(&short)?.0 == message, "wrong bits at n = {n}");
        let encode = report.time(&format!("encode bits {n}"), || code.encode(&message))?;
        let decode = report.time(&format!("decode bits {n}"), || code.decode(&short))?;
        encoding.push((n as f64, encode));
        decoding.push((n as f64, decode));
        if n == 65_536 {
            let (name, mut digits) = ("one division a digit", Vec::new());
            let time = report.time_slow(name, || digits = digits_one_by_one(&message, n));
            ensure!(PermDigitCode::new(n)?.encode(&digits)? == word, "the conversions differ");
            report.checks.speed("Encode bits, n = 65,536", encode, (name, time), Target::None);
            report.row("Bits, n = 65,536", durations(&[encode, decode]));
            report.beside(&format!("encoding by {name}"), &duration(time));
            let build = report.time("build", || PermCode::new(n))?;
            report.seconds("Build that code", build, Target::None);
        }
    }
    plot.curve("Encode bits", encoding);
    plot.curve("Repair and decode bits", decoding);
    Ok(())
}

fn main() -> Result<()> {
    let mut report = Report::new("permcodes");
    let mut plot = Plot::new("Permutation codes", ("n", Scale::Log), ("seconds", Scale::Log));
    digits(&mut report, &mut plot)?;
    bits(&mut report, &mut plot)?;
    report.plot("growth", plot);
    report.finish()
}
