//! Benchmarks of `constrained`.

use std::hint::black_box;

use anyhow::{Result, ensure};
use benches::{Cases, Plot, Report, Scale, Target, duration, range, unpack};
use codes_textbook::constrained as textbook;
use constrained::*;

const LEN: usize = 65_536;
const P: usize = 8;

/// The longest window with a period below `P`, by the paper's linear scan of the differences.
fn longest_periodic(word: &[u8]) -> usize {
    let longest = |period: usize| {
        let runs = word.iter().zip(&word[period..]).scan(0, |run, (a, b)| {
            *run = (*run + 1) * usize::from(a == b);
            Some(*run)
        });
        period + runs.fold(0, usize::max)
    };
    (1..P).map(longest).fold(0, usize::max)
}

fn against_textbook(
    report: &mut Report,
    case: &str,
    code: &impl Code<Message = BitSlice, Word = BitSlice>,
    textbook: impl Fn(&[u8]) -> Vec<u8>,
    target: Target,
) -> Result<[f64; 2]> {
    let cases = Cases::random(code, 8)?;
    let unpacked: Vec<_> = cases.messages.iter().map(|message| unpack(message)).collect();
    ensure!(unpack(&cases.words[0]) == textbook(&unpacked[0]), "the encoders differ");
    let ours = cases.time(report, case)?;
    let plain =
        report.time_each(&format!("textbook {case}"), &unpacked, |input| textbook(input))?;
    report.speed(case, ours[0], ("textbook", plain), target);
    Ok(ours)
}

fn random_messages(report: &mut Report) -> Result<()> {
    let code = LeastPeriodAvoiding::for_message_len(LEN, P)?;
    let case = "`LeastPeriodAvoiding`, p = 8";
    let textbook = |message: &[u8]| textbook::least_period(message, P, code.window(), 2).0;
    let ours = against_textbook(report, case, &code, textbook, Target::AtLeast(20.0))?;
    let unpacked = unpack(&Cases::random(&code, 1)?.messages[0]);
    let scan = report.time("difference scan", || longest_periodic(black_box(&unpacked)))?;
    let baseline = ("scan", scan);
    report.speed(case, ours[0], baseline, Target::AtLeast(20.0));

    let (runs, case) = (RunLimited::for_message_len(LEN)?, "`RunLimited`");
    against_textbook(report, case, &runs, textbook::run_limited, Target::None)?;
    let (zeros, case) = (ZeroRunLimited::new(LEN + 1)?, "`ZeroRunLimited`");
    let textbook = |message: &[u8]| textbook::zero_run_limited(message, 2);
    against_textbook(report, case, &zeros, textbook, Target::None)?;
    let (rows, case) = (RowRunLimited::new(LEN + 1, 3..=8)?, "`RowRunLimited`, levels 3 to 8");
    let textbook = |message: &[u8]| textbook::row_run_limited(message, 3..=8);
    against_textbook(report, case, &rows, textbook, Target::None)?;

    let dna = LeastPeriodAvoidingQary::for_message_len(LEN, P, 4)?;
    let cases = Cases::random(&dna, 8)?;
    let plain = report.time_each("textbook DNA", &cases.messages, |message| {
        textbook::least_period(message, P, dna.window(), 4)
    })?;
    let case = "`LeastPeriodAvoidingQary`, q = 4, p = 8";
    report.speed(case, cases.time_encode(report, "DNA")?, ("textbook", plain), Target::None);

    let (balanced, spaced) = (Balanced::new(86)?, DConstrained::new(82, 1)?);
    for (case, times) in [
        ("`Balanced`, n = 86", Cases::random(balanced, 256)?.time(report, "balanced")?),
        ("`DConstrained`, n = 82", Cases::random(spaced, 256)?.time(report, "spaced")?),
    ] {
        report.pair(case, times, Target::None);
    }
    report.paragraph(format!(
        "Single times are to encode 65,536 symbols. `LeastPeriodAvoiding` decodes them in {}. The \
         textbook tests one window after another. The scan only counts runs in the differences, \
         once for each period, and repairs nothing.",
        duration(ours[1]),
    ));
    Ok(())
}

fn degenerate(name: &str, len: usize) -> Result<BitVec> {
    let mut word = match name {
        "a valid half, then zeros" => {
            let half = LeastPeriodAvoiding::new(len / 2, P)?;
            Cases::random(half, 1)?.words.remove(0)
        }
        "period 3" => (0..len).map(|at| at % 3 == 0).collect(),
        _ => BitVec::new(),
    };
    word.resize(len, false);
    Ok(word)
}

fn growth(report: &mut Report) -> Result<()> {
    let mut plot = Plot::new(
        "Least-period avoidance on degenerate messages, p = 8",
        ("bits in a message", Scale::Log),
        ("seconds", Scale::Log),
    );
    let lengths = &[10_000, 100_000, 1_000_000, 10_000_000][2 * usize::from(report.quick())..];
    let mut growths = Vec::new();
    for name in ["all zeros", "period 3", "a valid half, then zeros"] {
        let mut times = Vec::new();
        for &len in lengths {
            let code = LeastPeriodAvoiding::for_message_len(len, P)?;
            let cases = Cases::new(code, vec![degenerate(name, len)?])?;
            times.push(cases.time(report, &format!("{len} {name}"))?);
        }
        for (step, action) in ["encode", "decode"].into_iter().enumerate() {
            let points = lengths.iter().zip(&times).map(|(&len, time)| (len as f64, time[step]));
            plot.curve(format!("{action} {name}"), points);
            let growth = times[times.len() - 1][step] / times[times.len() - 2][step];
            let figure = format!("Time to {action} 10^7 bits over 10^6: {name}");
            growths.push(growth);
            report.checks.figure(&figure, growth, "", Target::AtMost(15.0));
        }
    }
    let growths = range(&growths);
    report.paragraph(format!(
        "On degenerate messages, 10^7 bits take {growths} times as long as 10^6."
    ));
    report.plot("growth", plot);
    Ok(())
}

fn main() -> Result<()> {
    let mut report = Report::new("constrained");
    random_messages(&mut report)?;
    growth(&mut report)?;
    report.finish()
}
