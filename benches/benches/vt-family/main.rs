//! Benchmarks of `vt-family`.

mod framed;

use std::hint::black_box;

use anyhow::{Result, ensure};
use benches::{Cases, Plot, Report, Scale, Target, duration, durations, number, range, unpack};
use codes_channel::Rng;
use codes_core::bits;
use codes_textbook::vt as textbook;
use vt_family::*;

const COPY_BYTES: usize = 128 << 10;

/// Random messages with their codewords after one random deletion.
fn deleted<C: Code>(code: C, count: usize) -> Result<Cases<C>> {
    Cases::random(code, count)?.losing(1)
}

fn time_textbook(report: &Report, cases: &Cases<Vt>) -> Result<[f64; 2]> {
    let [messages, received] = [&cases.messages, &cases.received]
        .map(|words| words.iter().map(|word| unpack(word)).collect::<Vec<_>>());
    let (mut word, mut message) = (vec![0; cases.code.codeword_len()], messages[0].clone());
    let encode = report.time_each("textbook encode", &messages, |input| {
        textbook::encode(input, black_box(&mut word))
    })?;
    ensure!(
        word == unpack(&cases.code.encode(&cases.messages[messages.len() - 1])?),
        "the encoders differ"
    );
    let decode = report.time_each("textbook decode", &received, |input| {
        textbook::decode_deletion(input, &mut word, black_box(&mut message))
    })?;
    ensure!(messages.last() == Some(&message), "the decoders differ");
    Ok([encode, decode])
}

/// A row with both times. The caller adds the baseline, unless that stands just above.
fn compare(
    report: &mut Report,
    case: &str,
    ours: [f64; 2],
    baseline: (&str, [f64; 2]),
    targets: [Target; 2],
) {
    report.row(case, durations(&ours));
    for (step, action) in ["encode", "decode one deletion"].into_iter().enumerate() {
        report.checks.speed(
            &format!("{case}: {action}"),
            ours[step],
            (baseline.0, baseline.1[step]),
            targets[step],
        );
    }
}

fn binary(report: &mut Report) -> Result<()> {
    for (n, count, targets) in [(1024, 128, [5.0, 10.0]), (65_536, 8, [20.0; 2])] {
        let cases = deleted(Vt::new(n)?, count)?;
        let (ours, plain) =
            (cases.time(report, &format!("Vt {n}"))?, time_textbook(report, &cases)?);
        compare(
            report,
            &format!("`Vt`, n = {n}"),
            ours,
            ("textbook", plain),
            targets.map(Target::AtLeast),
        );
        report.beside("textbook", &durations(&plain));
    }
    Ok(())
}

/// Words of 64 bits as bit strings, as integers, and as slices of integers.
fn short(report: &mut Report) -> Result<()> {
    const COUNT: usize = 2048;
    let (cases, code) = (deleted(Vt::new(64)?, COUNT)?, black_box(Vt64::new(64)?));
    let (ours, plain) = (cases.time(report, "Vt 64")?, time_textbook(report, &cases)?);
    compare(report, "`Vt`, n = 64", ours, ("textbook", plain), [3.0, 4.0].map(Target::AtLeast));
    report.beside("textbook", &durations(&plain));
    let peer = Some(format!("textbook: {}", duration(plain[1])));
    report.headline("Repair a deletion with `Vt`", "64 bits", &duration(ours[1]), peer);

    let messages: Vec<_> = cases.messages.iter().map(|word| bits::load(word)).collect();
    let received: Vec<u128> = cases.received.iter().map(|word| bits::load(word).into()).collect();
    let single = [
        report.time_each("Vt64 encode", &messages, |&message| code.encode(message).ok())?,
        report.time_each("Vt64 decode", &received, |&word| {
            code.decode(word, 63).ok().map(|found| found.0)
        })?,
    ];
    compare(report, "`Vt64`, n = 64", single, ("textbook", plain), [Target::None; 2]);

    let (lens, mut out, mut ok) = ([63; COUNT], [0; COUNT], [false; COUNT]);
    let many = [
        report.time("Vt64 encode_many", || code.encode_many(black_box(&messages), &mut out))?,
        report.time("Vt64 decode_many", || {
            code.decode_many(black_box(&received), &lens, &mut out, &mut ok)
        })?,
    ];
    ensure!(out[..] == messages && ok == [true; COUNT], "a wrong repair");
    let each = many.map(|time| time / COUNT as f64);
    compare(
        report,
        "`Vt64` on slices, a word",
        each,
        ("single calls", single),
        [Target::AtLeast(3.0); 2],
    );
    Ok(())
}

fn strands(report: &mut Report) -> Result<()> {
    let cases = deleted(VtQary::new(150, 4)?, 1024)?;
    let mut word = [0; 150];
    let plain = report.time_each("textbook strand", &cases.messages, |message| {
        textbook::encode_qary::<4>(message, black_box(&mut word))
    })?;
    ensure!(cases.words.last().is_some_and(|last| *last == word), "the encoders differ");
    let ours = cases.time_encode(report, "VtQary 150")?;
    let case = "`VtQary`, q = 4, n = 150: encode";
    report.checks.speed(case, ours, ("textbook", plain), Target::AtLeast(3.5));
    let gain = number(plain / ours);
    report.paragraph(format!(
        "`VtQary` at q = 4 and n = 150 encodes {gain} times as fast as the textbook."
    ));
    Ok(())
}

fn against_memcpy(report: &mut Report) -> Result<()> {
    let bytes = Rng::new(2).word::<[u8]>(COPY_BYTES, 256);
    let mut copy = bytes.clone();
    let memcpy =
        report.time("memcpy", || black_box(&mut copy).copy_from_slice(black_box(&bytes)))?;

    let word = bits_from_bytes(&bytes);
    let unpacked = unpack(&word);
    ensure!(Moment::of(&word)?.value() == textbook::moment(&unpacked), "a wrong moment");
    let moment = report.time("moment", || Moment::of(black_box(&word)))?;
    report.speed("Moment of a 128 KiB word", moment, ("memcpy", memcpy), Target::AtLeast(0.3));
    let plain = report.time("textbook moment", || textbook::moment(black_box(&unpacked)))?;
    report.speed("Moment of a 128 KiB word", moment, ("textbook", plain), Target::None);

    let code = VtQary::new(COPY_BYTES, 256)?;
    let syndrome = report.time("byte syndrome", || code.syndrome(black_box(&bytes)))?;
    report.seconds("`VtQary` syndrome of 128 KiB", syndrome, Target::None);

    let ours = deleted(VtQary::for_message_len(240, 256)?, 1024)?.time(report, "VtQary 240")?;
    let share = [memcpy * 240.0 / COPY_BYTES as f64; 2];
    compare(
        report,
        "`VtQary`, 240 bytes",
        ours,
        ("240 bytes of that memcpy", share),
        [Target::AtLeast(0.02); 2],
    );
    report.beside("its share of that memcpy", &duration(share[0]));
    Ok(())
}

fn growth(report: &mut Report) -> Result<()> {
    let mut plot = Plot::new(
        "VT codes: time against length",
        ("symbols in a codeword", Scale::Log),
        ("seconds", Scale::Log),
    );
    let lengths: &[usize] = if report.quick() {
        &[1 << 8, 1 << 16, 1 << 24]
    } else {
        &[1 << 8, 1 << 12, 1 << 16, 1 << 20, 1 << 24]
    };
    let (mut bits, mut bytes) = (Vec::new(), Vec::new());
    for &n in lengths {
        let count = ((1 << 18) / n).max(1);
        bits.push(deleted(Vt::new(n)?, count)?.time(report, &format!("Vt {n}"))?);
        bytes.push(deleted(VtQary::new(n, 256)?, count)?.time(report, &format!("VtQary {n}"))?);
    }
    let mut growths = Vec::new();
    for (name, times) in [("Vt", bits), ("VtQary", bytes)] {
        for (step, action) in ["encode", "decode"].into_iter().enumerate() {
            plot.curve(
                format!("{name} {action}"),
                lengths.iter().zip(&times).map(|(&n, time)| (n as f64, time[step])),
            );
            let figure =
                format!("`{name}` {action}: time for each symbol at n = 2^24, over that at 2^16");
            let growth = times[times.len() - 1][step] / times[times.len() / 2][step] / 256.0;
            growths.push(growth);
            report.checks.figure(&figure, growth, "", Target::None);
        }
    }
    let growths = range(&growths);
    report.paragraph(format!("A symbol takes {growths} times as long at n = 2^24 as at 2^16."));
    report.plot("growth", plot);
    Ok(())
}

fn main() -> Result<()> {
    let mut report = Report::new("vt-family");
    report.opening(
        "Here the types are called directly, with buffers that exist, and each word to decode has \
         lost one symbol.",
    );
    against_memcpy(&mut report)?;
    short(&mut report)?;
    binary(&mut report)?;
    framed::compare(&mut report)?;
    strands(&mut report)?;
    growth(&mut report)?;
    report.finish()
}
