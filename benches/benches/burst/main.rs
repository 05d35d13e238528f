//! Benchmarks of `burst`.

use anyhow::{Result, ensure};
use benches::{
    Cases, Plot, Report, Scale, Table, Target, duration, durations, number, range, unpack,
};
use burst::*;
use codes_textbook::burst as textbook;

const N: usize = 4096;
const B: usize = 4;
const ACTIONS: [&str; 2] = ["encode", "repair"];

type Boxed = Box<dyn Code<Message = BitSlice, Word = BitSlice>>;

trait BitCode: Code<Message = BitSlice, Word = BitSlice> {}
impl<C: Code<Message = BitSlice, Word = BitSlice>> BitCode for C {}

fn against_textbook(
    report: &mut Report,
    name: &str,
    code: impl BitCode,
    encode: impl Fn(&[u8]) -> Vec<u8>,
    decode: impl Fn(&[u8]) -> Vec<u8>,
) -> Result<()> {
    let cases = Cases::random(code, 64)?.losing(B)?;
    let [messages, received] = [&cases.messages, &cases.received]
        .map(|words| words.iter().map(|word| unpack(word)).collect::<Vec<_>>());
    let word = unpack(&cases.code.encode(&cases.messages[0])?);
    ensure!(encode(&messages[0]) == word && decode(&received[0]) == messages[0], "they differ");
    let ours = cases.time(report, name)?;
    // The decoder's promise: the message counts only if its codeword explains the received word.
    let checked = |received: &Vec<u8>| {
        let message = decode(received);
        let word = encode(&message);
        let same = word.iter().zip(received).take_while(|(a, b)| a == b).count();
        (word[same + B..] == received[same..]).then_some(message)
    };
    ensure!(checked(&received[0]).is_some(), "the textbook refuses a correctable word");
    let plain = [
        ("textbook", report.time_each("textbook encode", &messages, |message| encode(message))?),
        ("textbook, checked", report.time_each("textbook checked", &received, checked)?),
        ("textbook, unchecked", report.time_each("textbook unchecked", &received, |w| decode(w))?),
    ];
    for (step, baseline) in [0, 1, 1].into_iter().zip(plain) {
        let case = format!("`{name}`, n = {N}, b = {B}: {}", ACTIONS[step]);
        report.checks.speed(&case, ours[step], baseline, Target::AtLeast(10.0));
    }
    report.row(&format!("`{name}`, b = {B}"), durations(&ours));
    report.beside("textbook", &durations(&[plain[0].1, plain[1].1]));
    report.beside("unchecked", &duration(plain[2].1));
    Ok(())
}

fn speeds(report: &mut Report) -> Result<()> {
    let (code, plain) = (BurstExactly::new(N, B)?, textbook::Exactly::new(N, B));
    against_textbook(report, "BurstExactly", code, |m| plain.encode(m), |w| plain.decode(w))?;
    let code = BurstUpTo::new(N, B)?;
    let plain = textbook::UpTo::new(N, code.message_len(), B);
    against_textbook(report, "BurstUpTo", code, |m| plain.encode(m), |w| plain.decode(w))?;

    let others: [(&str, Boxed, usize); 6] = [
        ("`BurstExactly`, b = 8", Box::new(BurstExactly::new(N, 8)?), 8),
        ("`InterleavedVt`, b = 4", Box::new(InterleavedVt::new(N, 4)?), 4),
        ("`BurstUpTo`, b = 2", Box::new(BurstUpTo::new(N, 2)?), 2),
        ("`BurstUpTo`, b = 16", Box::new(BurstUpTo::new(N, 16)?), 16),
        ("`BurstWindow`, b = 4", Box::new(BurstWindow::new(N, 4)?), 3),
        ("`BurstTwoForOne`", Box::new(BurstTwoForOne::new(N)?), 1),
    ];
    for (name, code, lost) in others {
        let times = Cases::random(code, 64)?.losing(lost)?.time(report, name)?;
        report.pair(name, times, Target::None);
    }
    report.opening(
        "Each word to decode has lost a burst at a random place, and in the first table n = 4096. \
         The textbook decoder keeps our promise on any input, by encoding again. Unchecked, it \
         trusts the damage to be correctable, and for `BurstUpTo` reads the syndromes of one burst \
         length only.",
    );
    Ok(())
}

/// The codes whose encoders search, beside the one that does not.
fn seeded(report: &mut Report) -> Result<()> {
    const NAMES: [&str; 3] = ["`BurstUpTo`", "`BurstRun`", "`BurstAny`"];
    let mut table = Table::new(["n", "b"].into_iter().chain(NAMES));
    for (n, b) in [(256, 8), (1024, 8), (1024, 16), (4096, 8)] {
        let codes: [Boxed; 3] = [
            Box::new(BurstUpTo::new(n, b)?),
            Box::new(BurstRun::new(n, b)?),
            Box::new(BurstAny::new(n, b)?),
        ];
        let mut row = vec![n.to_string(), b.to_string()];
        for (name, code) in NAMES.into_iter().zip(codes) {
            // Enough messages to average out how many seeds they need.
            let cases = Cases::random(code, (1 << 19) / (n * b))?.losing(b)?;
            let times = cases.time(report, &format!("{name} {n} {b}"))?;
            if (name, n, b) == ("`BurstRun`", 1024, 8) {
                let figure = "`BurstRun`, n = 1024, b = 8: encode";
                report.checks.seconds(figure, times[0], Target::AtMost(0.35e-3));
            }
            row.push(durations(&times));
        }
        table.row(row);
    }
    report.table(&table);
    Ok(())
}

/// Long runs make the run limiter work, which random messages seldom do.
/// Returns how many times as long they take.
fn structured(report: &mut Report) -> Result<Vec<f64>> {
    let (code, mut slower) = (BurstUpTo::new(N, B)?, Vec::new());
    let random = Cases::random(&code, 16)?.losing(B)?;
    let usual = random.time(report, "BurstUpTo random")?;
    // Of every 32 bits, so many stay random, and the others get this value.
    for (name, kept, fill, target) in [
        ("zeros", 0, false, Target::AtMost(10.0)),
        ("ones", 0, true, Target::None),
        ("32-bit integers below 256", 8, false, Target::None),
    ] {
        let shape = |message: &BitVec| {
            (0..message.len()).map(|at| if at % 32 < kept { message[at] } else { fill }).collect()
        };
        let cases = Cases::new(&code, random.messages.iter().map(shape).collect())?.losing(B)?;
        let times = cases.time(report, &format!("BurstUpTo {name}"))?;
        for (step, action) in ACTIONS.into_iter().enumerate() {
            let figure = format!("`BurstUpTo` {action}: time on {name}, over that on random bits");
            report.checks.figure(&figure, times[step] / usual[step], "", target);
            slower.push(times[step] / usual[step]);
        }
    }
    Ok(slower)
}

/// Returns the worst growth for ten times the length.
fn growth<C: BitCode>(
    report: &mut Report,
    plot: &mut Plot,
    name: &str,
    new: fn(usize, usize) -> Result<C, Error>,
) -> Result<f64> {
    let lengths = [1049, 10_486, 104_858, 1 << 20];
    let (mut times, mut most) = (Vec::new(), 0.0);
    for n in lengths {
        // Equally many bits at each length, and enough words to average out the limiter's repairs.
        let cases = Cases::random(new(n, B)?, (16 << 20) / n)?.losing(B)?;
        times.push(cases.time(report, &format!("{name} {n}"))?);
    }
    for (step, action) in ACTIONS.into_iter().enumerate() {
        let points = lengths.iter().zip(&times).map(|(&n, time)| (n as f64, time[step]));
        plot.curve(format!("{name} {action}"), points);
        let worst = times.windows(2).map(|pair| pair[1][step] / pair[0][step]).fold(0.0, f64::max);
        let figure = format!("`{name}` {action}: worst growth for ten times the length, to 2^20");
        report.checks.figure(&figure, worst, "", Target::AtMost(12.0));
        most = worst.max(most);
    }
    Ok(most)
}

fn main() -> Result<()> {
    let mut report = Report::new("burst");
    speeds(&mut report)?;
    let slower = structured(&mut report)?;
    seeded(&mut report)?;
    let mut plot = Plot::new(
        "Burst codes at b = 4: time against length",
        ("bits in a codeword", Scale::Log),
        ("seconds", Scale::Log),
    );
    let growths = [
        growth(&mut report, &mut plot, "BurstExactly", BurstExactly::new)?,
        growth(&mut report, &mut plot, "BurstUpTo", BurstUpTo::new)?,
        growth(&mut report, &mut plot, "BurstWindow", BurstWindow::new)?,
    ];
    report.paragraph(format!(
        "On zeros, ones or small 32-bit integers, `BurstUpTo` takes {} times as long. In the plot, \
         ten times the length takes at most {} times as long.",
        range(&slower),
        number(growths.into_iter().fold(0.0, f64::max)),
    ));
    report.plot("growth", plot);
    report.finish()
}
