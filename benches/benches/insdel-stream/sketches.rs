//! Sidecars of version 1, and streams of version 2.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use benches::{Report, Table, Target, insdel_binary, number, peak_memory_of, range, throughput};
use codes_channel::{Edit, Rng, apply};
use insdel_stream::sidecar::{self, SEGMENT_LEN, Settings};
use insdel_stream::{Options, Unit, protect, recover};

use crate::par2::Par2;
use crate::tables::{Tables, Timing};
use crate::{Bench, Cores, MIB, damaged, noise, with_150_edits};

/// The time of a command on one core. Its output is then kept under the name `kept`.
fn time(bench: &Bench, args: &str, kept: &str) -> Result<Timing> {
    let (insdel, args) =
        (std::path::absolute(insdel_binary()?)?, format!("{args} -o out --threads 1"));
    let timing = bench.time(&insdel, &args, Cores::One, 0, || bench.remove("out"))?;
    fs::rename(bench.path("out"), bench.path(kept))?;
    Ok(timing)
}

/// The same for a command that must give `data`.
fn restoring(bench: &Bench, args: &str, data: &[u8]) -> Result<Timing> {
    let timing = time(bench, args, "restored")?;
    ensure!(fs::read(bench.path("restored"))? == data, "insdel {args} gave wrong data");
    Ok(timing)
}

/// `peer` has par2's times to create and to repair, for the same `data` and damage.
pub fn beside_par2(
    report: &mut Report,
    tables: &mut Tables,
    bench: &Bench,
    data: &[u8],
    peer: Option<[Timing; 2]>,
) -> Result<()> {
    fs::write(bench.path("file"), data)?;
    fs::write(bench.path("copy"), with_150_edits(data))?;
    let sketch = time(bench, "sketch file --edits 1024", "edits")?;
    let repair = restoring(bench, "repair copy edits", data)?;
    let cases = [
        ("`sketch --edits 1024`", sketch, "`protect`", 3.0),
        ("Its `repair` of those 150 edits", repair, "`recover`", 2.0),
    ];
    for (step, (case, ours, earlier, goal)) in cases.into_iter().enumerate() {
        tables.compare_again(case, ours, earlier);
        if let Some(peer) = peer {
            report.checks.speed(case, ours.wall, ("par2", peer[step].wall), Target::AtLeast(goal));
        }
    }
    Ok(())
}

/// `version_1` has the times to protect the same `data`, and to recover it at the same rate.
pub fn version_2(
    report: &mut Report,
    tables: &mut Tables,
    bench: &Bench,
    data: &[u8],
    version_1: [Timing; 2],
) -> Result<()> {
    fs::write(bench.path("file"), data)?;
    let writing = time(bench, "protect file --compact", "stream")?;
    let torn = damaged(&fs::read(bench.path("stream"))?, 1e-3, Unit::Byte)?;
    fs::write(bench.path("stream"), torn)?;
    let reading = restoring(bench, "recover stream", data)?;
    let cases = [("`protect --compact`", writing), ("`recover` of version 2 at 1e-3", reading)];
    for ((case, ours), first) in cases.into_iter().zip(version_1) {
        tables.command(case, ours);
        report.checks.speed(case, ours.wall, ("version 1", first.wall), Target::AtLeast(0.4));
    }
    Ok(())
}

/// Takes the sidecar of [`beside_par2`], and the file and the stream of [`version_2`].
pub fn on_two_cores(
    report: &mut Report,
    tables: &mut Tables,
    bench: &Bench,
    data: &[u8],
) -> Result<()> {
    let (insdel, mut gains) = (std::path::absolute(insdel_binary()?)?, Vec::new());
    // The disk would hide the cores, so these runs discard their output.
    fs::write(bench.path("copy"), damaged(data, 2e-4, Unit::Byte)?)?;
    for (case, args) in [
        ("`protect`", "protect file"),
        ("`protect --compact`", "protect file --compact"),
        ("`recover` of version 2 at 1e-3", "recover stream"),
        ("`sketch --edits 1024`", "sketch file --edits 1024"),
        ("Its `repair` at 2e-4", "repair copy edits"),
    ] {
        let mut failed = false;
        let cases = [(1, Cores::One), (2, Cores::All)];
        let [one, two] = report.time_in_turn(15, cases, |&(threads, cores)| {
            let status = bench.run(&insdel, &format!("{args} --threads {threads}"), cores);
            failed |= !matches!(status, Ok(Some(0)));
        });
        ensure!(!failed, "insdel {args} failed");
        let case = format!("{case} on two cores, output discarded");
        report.checks.speed(&case, two, ("one core", one), Target::AtLeast(1.5));
        gains.push(one / two);
    }
    let gains = range(&gains);
    tables
        .notes
        .push(format!("With the output discarded, two cores are {gains} times as fast as one."));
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
    let worst = ratios.fold(0.0, f64::max);
    let figure = "Sidecars and version 2 on structured data, at worst, in times random data";
    report.checks.figure(figure, worst, "", Target::AtMost(3.0));
    println!("\n`sketch --edits 1024` and stream version 2, on 8 MiB in memory:\n{table}");
    report.paragraph(format!(
        "On zeros, a repeated line or a program, `--edits` and `--compact` take at most {} times \
         as long as on random data.",
        number(worst)
    ));
    Ok(())
}

/// The sidecar that each program needs for 1,000 edits in each segment, and a lost stretch.
pub fn sizes(report: &mut Report, par2: Option<&Par2>) -> Result<()> {
    let data = noise(16 * MIB);
    let percent = |len: u64| 100.0 * len as f64 / data.len() as f64;
    let small = sidecar::sketch(&data, &Settings::for_edits(1024))?;
    let (ours, mut theirs) = (percent(small.len() as u64), Vec::new());
    report.checks.figure(
        "The sidecar of 16 MiB with `--edits 1024`",
        ours,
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
            let least = percent(par2.least_for(&data, &places, &copy)?);
            theirs.push(format!("{}% if they are {spread}", number(least)));
        }
    }
    let mut text = format!(
        "For 1,000 deletions in each segment of 16 MiB of data, and 16 KiB lost, `--edits 1024` \
         takes {}%.",
        number(ours)
    );
    if !theirs.is_empty() {
        text +=
            &format!(" The least file of par2, fitted to them, takes {}.", theirs.join(", and "));
    }
    report.paragraph(text);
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

pub fn growth(report: &mut Report, tables: &mut Tables, bench: &Bench) -> Result<()> {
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
        "recover` after `--compact",
    ]
    .iter()
    .enumerate()
    {
        let ((short, _), (long, memory)) = (runs[step], runs[step + STEPS.len()]);
        let case = format!("`{name}` on all cores, for each MiB of 1 GiB");
        tables.large(&format!("`{name}`"), "1 GiB", &[memory], long / short);
        report.checks.speed(&case, long, ("of 100 MiB", short), Target::AtLeast(0.84));
        let figure = format!("Peak memory of `{name}`, 1 GiB");
        report.checks.figure(&figure, memory / 1e6, "MB", Target::AtMost(200.0));
    }
    Ok(())
}
