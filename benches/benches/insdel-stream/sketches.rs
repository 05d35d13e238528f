//! Sidecars of version 1, and streams of format 2.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use benches::{Report, Table, Target, insdel_binary, peak_memory_of, throughput};
use codes_channel::{Edit, Rng, apply};
use insdel_stream::sidecar::{self, SEGMENT_LEN, Settings};
use insdel_stream::{Options, Unit, protect, recover};

use crate::par2::Par2;
use crate::{Bench, Cores, MIB, damaged, noise, with_150_edits};

/// `peer` has par2's times to create and to repair, for the same `data` and damage.
pub fn on_64_mib(
    report: &mut Report,
    bench: &Bench,
    data: &[u8],
    peer: Option<(f64, f64)>,
) -> Result<()> {
    let insdel = std::path::absolute(insdel_binary()?)?;
    let time = |args: &str, cores| {
        let args = format!("{args} -o out --threads {}", if cores == Cores::One { 1 } else { 2 });
        bench.time(&insdel, &args, cores, 0, || bench.remove("out"))
    };
    let keep = |name| fs::rename(bench.path("out"), bench.path(name));
    let restoring = |args: &str, cores| {
        let seconds = time(args, cores)?;
        ensure!(fs::read(bench.path("out"))? == data, "insdel {args} gave wrong data");
        Ok(seconds)
    };
    fs::write(bench.path("file"), data)?;
    fs::write(bench.path("copy"), with_150_edits(data))?;
    let sketch = time("sketch file --edits 1024", Cores::One)?;
    keep("small")?;
    let repair = restoring("repair copy small", Cores::One)?;
    let cases = ["`sketch --edits 1024`, 64 MiB", "Its `repair` of 150 deletions and insertions"];
    if let Some((create, peer_repair)) = peer {
        report.speed(cases[0], sketch, ("`par2 create -r10`", create), Target::AtLeast(3.0));
        report.speed(cases[1], repair, ("`par2 repair`", peer_repair), Target::AtLeast(2.0));
    } else {
        report.seconds(cases[0], sketch, Target::None);
        report.seconds(cases[1], repair, Target::None);
    }

    let mut formats = Vec::new();
    for flag in ["", " --compact"] {
        let writing = time(&format!("protect file{flag}"), Cores::One)?;
        let stream = damaged(&fs::read(bench.path("out"))?, 1e-3, Unit::Byte)?;
        fs::write(bench.path("stream"), stream)?;
        formats.push([writing, restoring("recover stream", Cores::One)?]);
    }
    for (way, case) in ["`protect --compact`", "`recover` of format 2 at 1e-3"].iter().enumerate() {
        report.speed(case, formats[1][way], ("format 1", formats[0][way]), Target::AtLeast(0.4));
    }

    // The disk would hide the cores, so these runs discard their output.
    fs::write(bench.path("copy"), damaged(data, 2e-4, Unit::Byte)?)?;
    for (case, args) in [
        ("`protect`", "protect file"),
        ("`protect --compact`", "protect file --compact"),
        ("`recover` of format 2 at 1e-3", "recover stream"),
        ("`sketch --edits 1024`", "sketch file --edits 1024"),
        ("Its `repair` at 2e-4", "repair copy small"),
    ] {
        let mut failed = false;
        let cases = [(1, Cores::One), (2, Cores::All)];
        let [one, two] = report.time_in_turn(15, cases, |&(threads, cores)| {
            let status = bench.run(&insdel, &format!("{args} --threads {threads}"), cores);
            failed |= !matches!(status, Ok(Some(0)));
        });
        ensure!(!failed, "insdel {args} failed");
        let case = format!("{case} on two cores, output discarded");
        report.speed(&case, two, ("one core", one), Target::AtLeast(1.5));
    }
    Ok(())
}

/// Data that repeats must not be much slower than random data.
pub fn on_structured_data(report: &mut Report) -> Result<()> {
    let cycled = |unit: &[u8]| unit.iter().copied().cycle().take(2 * SEGMENT_LEN).collect();
    let kinds: [(_, Vec<u8>); 4] = [
        ("Random bytes", noise(2 * SEGMENT_LEN)),
        ("Zeros", cycled(&[0])),
        ("One repeated line", cycled(b"the same line of a log, over and over again\n")),
        ("The `insdel` program", cycled(&fs::read(insdel_binary()?)?)),
    ];
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let mut table = Table::new(["Data", "Sketch", "Repair at 2e-4", "Protect", "Recover at 1e-3"]);
    let (settings, options, mut rows) =
        (Settings::for_edits(1024), Options::new().with_compact(true), vec![]);
    for (name, data) in &kinds {
        let (small, copy) = (sidecar::sketch(data, &settings)?, damaged(data, 2e-4, Unit::Byte)?);
        let torn = damaged(&protect(data, &options)?, 1e-3, Unit::Byte)?;
        ensure!(sidecar::repair(&copy, &small)?.0 == *data && recover(&torn)?.0 == *data);
        let steps: [&(dyn Fn() -> bool + Sync); 4] = [
            &|| sidecar::sketch(data, &settings).is_ok(),
            &|| sidecar::repair(&copy, &small).is_ok(),
            &|| protect(data, &options).is_ok(),
            &|| recover(&torn).is_ok(),
        ];
        let times = steps.map(|step| report.time_slow(name, || one_thread.install(step)));
        let [a, b, c, d] = times.map(|seconds| throughput(data.len(), seconds));
        table.row([name.to_string(), a, b, c, d]);
        rows.push(times);
    }
    let ratios = rows[1..]
        .iter()
        .flat_map(|row| row.iter().zip(rows[0]).map(|(time, random)| time / random));
    let figure = "Sidecars and format 2 on structured data, at worst, in times random data";
    report.figure(figure, ratios.fold(0.0, f64::max), "", Target::AtMost(3.0));
    report.paragraph("`sketch --edits 1024` and format 2 on 8 MiB in memory, on one thread:");
    report.paragraph(table.markdown());
    Ok(())
}

/// The sidecar that each program needs for 1,000 edits in each segment, and a lost stretch.
pub fn sizes(report: &mut Report, par2: Option<&Par2>) -> Result<()> {
    let data = noise(16 * MIB);
    let percent = |len: u64| 100.0 * len as f64 / data.len() as f64;
    let small = sidecar::sketch(&data, &Settings::for_edits(1024))?;
    report.figure(
        "The sidecar of 16 MiB with `--edits 1024`",
        percent(small.len() as u64),
        "%",
        Target::AtMost(2.0),
    );
    for (spread, span) in [("scattered", SEGMENT_LEN), ("within 64 KiB", 64 << 10)] {
        let mut rng = Rng::new(3);
        let mut places: Vec<_> =
            (0..4000).map(|edit| edit / 1000 * SEGMENT_LEN + rng.position(span)).collect();
        places.extend(MIB..MIB + (16 << 10));
        places.sort_unstable();
        places.dedup();
        let copy = apply(&data[..], &places.iter().map(|&at| Edit::Delete(at)).collect::<Vec<_>>());
        ensure!(sidecar::repair(&copy, &small)?.0 == data, "wrong data for edits {spread}");
        if let Some(par2) = par2.filter(|_| !report.quick()) {
            let figure = format!(
                "par2's least recovery file for 1,000 known deletions a segment, {spread}, and 16 KiB lost"
            );
            report.figure(
                &figure,
                percent(par2.least_for(&data, &places, &copy)?),
                "%",
                Target::None,
            );
        }
    }
    Ok(())
}

/// Runs `insdel` with `args`, and returns its time and the peak memory seen while it wrote.
fn watched(bench: &Bench, args: &str, mut out: impl Write) -> Result<(f64, f64)> {
    let (start, mut program) =
        (Instant::now(), Command::new(std::path::absolute(insdel_binary()?)?));
    program.args(args.split(' ')).current_dir(&bench.folder);
    let mut child = program.stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
    let (mut output, mut memory) = (child.stdout.take().context("no pipe")?, 0.0);
    while std::io::copy(&mut output.by_ref().take(MIB as u64), &mut out)? > 0 {
        memory = peak_memory_of(child.id()).unwrap_or(memory);
    }
    ensure!(child.wait()?.success(), "insdel {args} failed");
    Ok((start.elapsed().as_secs_f64(), memory))
}

pub fn growth(report: &mut Report, bench: &Bench) -> Result<()> {
    const STEPS: [(&str, &str); 4] = [
        ("sketch file --edits 1024", "small"),
        ("repair copy small", ""),
        ("protect file --compact", ""),
        ("recover stream", ""),
    ];
    let (data, mut runs) = (noise(16 * MIB), Vec::new());
    for size in [100, 1024] {
        let (mut file, mut copy) =
            (File::create(bench.path("file"))?, File::create(bench.path("copy"))?);
        for index in 0..size {
            let block = &data[index * 4099..][..MIB];
            file.write_all(block)?;
            copy.write_all(&block[1..])?;
        }
        watched(bench, STEPS[2].0, File::create(bench.path("stream"))?)?;
        for (args, kept) in STEPS {
            let (seconds, memory) = match kept {
                "" => watched(bench, args, std::io::sink())?,
                name => watched(bench, args, File::create(bench.path(name))?)?,
            };
            runs.push((seconds / size as f64, memory));
        }
    }
    for (step, name) in [
        "sketch --edits 1024",
        "repair` after `--edits 1024",
        "protect --compact",
        "recover` of `--compact",
    ]
    .iter()
    .enumerate()
    {
        let ((short, _), (long, memory)) = (runs[step], runs[step + STEPS.len()]);
        let case = format!("`{name}` on all cores, for each MiB of 1 GiB");
        report.speed(&case, long, ("of 100 MiB", short), Target::AtLeast(0.84));
        let figure = format!("Peak memory of `{name}`, 1 GiB");
        report.figure(&figure, memory / 1e6, "MB", Target::AtMost(200.0));
    }
    Ok(())
}
