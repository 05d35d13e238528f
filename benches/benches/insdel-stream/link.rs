//! Measuring a link, and reading through its faults, beside a plain recovery.

use std::io;

use anyhow::{Result, ensure};
use benches::{Report, Target, duration, number};
use insdel_stream::{Options, Receiver, Unit, protect, recover};

use crate::{MIB, damaged, noise};

pub fn measure(report: &mut Report) -> Result<()> {
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let megabytes = if report.quick() { 20 } else { 100 };
    let data = noise(megabytes * 1_000_000);
    let sent = protect(&data, &Options::new())?;
    let torn = damaged(&sent, 1e-3, Unit::Byte)?;
    let received = [&torn[..8 * MIB], &torn[8 * MIB + 1_000_000..]].concat();
    let link = insdel_stream::measure(&sent, &received, Unit::Byte)?;
    ensure!(link.longest_gap().abs_diff(1_000_000) < 1000, "wrong gap: {link}");

    let read = |stream: &[u8]| one_thread.install(|| Receiver::new(stream).copy_to(io::sink()));
    let recovery = report.time_slow("recover", || read(&torn));
    let aligning =
        report.time_slow("measure", || insdel_stream::measure(&sent, &received, Unit::Byte));
    let name = format!(
        "`measure` on {megabytes} MB with edits at 1e-3 and a 1 MB gap, in times a recovery at 1e-3"
    );
    report.checks.figure(&name, aligning / recovery, "", Target::AtMost(5.0));
    let refusal = report.time_slow("refuse", || insdel_stream::measure(&sent, &data, Unit::Byte));
    report.checks.seconds(
        &format!("`measure` refusing two unrelated files of {megabytes} MB"),
        refusal,
        Target::AtMost(1.0),
    );

    let data = &data[..16 * MIB];
    let stream = protect(data, &Options::new())?;
    let clean = report.time_slow("clean", || read(&stream));
    let lines: Vec<_> = stream.split(|&byte| byte == b'\n').collect();
    let mut slower = Vec::new();
    for (name, input) in [
        ("Recovering 16 MiB with every bit inverted", stream.iter().map(|byte| !byte).collect()),
        ("The same after LF became CR LF", lines.join(&b"\r\n"[..])),
    ] {
        ensure!(recover(&input)?.0 == data, "wrong data: {name}");
        let seconds = report.time_slow("fault", || read(&input));
        report.checks.speed(name, seconds, ("undamaged", clean), Target::None);
        slower.push(number(seconds / clean));
    }
    report.paragraph(format!(
        "In memory, `measure` takes {} for {megabytes} MB with edits at 1e-3 and a 1 MB gap, and {} \
         to refuse unrelated files. Recovery takes {} times as long as usual when every bit is \
         inverted, and {} times after LF became CR LF.",
        duration(aligning),
        duration(refusal),
        slower[0],
        slower[1],
    ));
    Ok(())
}
