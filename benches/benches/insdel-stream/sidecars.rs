//! The default sidecar, beside a recovery file of par2 that is no larger.

use std::fs::{self, File};
use std::io::{Seek, SeekFrom, Write};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use benches::{
    Plot, Report, Scale, Target, cpu_time_of_children, cpu_time_since, insdel_binary,
    peak_memory_of,
};
use codes_channel::Rng;
use insdel_stream::Unit;
use insdel_stream::sidecar::{self, Settings};

use crate::par2::Par2;
use crate::tables::Tables;
use crate::{Bench, Cores, MIB, damaged, noise};

const LEN: usize = 64 * MIB;
/// par2's default of 2,000 blocks, and blocks of one sector.
const BLOCK_LENS: [usize; 2] = [33_556, 4096];

const METHOD: &str = "\
In the plot of damage, random stretches are overwritten. Our points are the most that a bisection \
repaired, for one seed. Those of par2 are counted, not run: the most that touch no more blocks than \
its recovery file holds.";

pub fn speed(
    report: &mut Report,
    tables: &mut Tables,
    bench: &Bench,
    par2: Option<&Par2>,
) -> Result<()> {
    let (insdel, data) = (std::path::absolute(insdel_binary()?)?, noise(LEN));
    let time = |args: &str, status| {
        bench.time(&insdel, &format!("{args} --threads 1"), Cores::One, status, || {
            bench.remove("out")
        })
    };
    fs::write(bench.path("file"), &data)?;
    let sketch = time("sketch file -o out", 0)?;
    let size = fs::copy(bench.path("out"), bench.path("small"))?;
    let verify = time("verify file small", 0)?;
    let repair = |copy: &[u8], status| {
        fs::write(bench.path("copy"), copy)?;
        let seconds = time("repair copy small -o out", status)?;
        ensure!(status > 0 || fs::read(bench.path("out"))? == data, "insdel gave wrong data");
        Ok(seconds)
    };
    let cut = |len: usize| [&data[..20 * MIB + 999], &data[20 * MIB + 999 + len..]].concat();
    let hole = repair(&cut(5 * MIB / 2), 0)?;
    let gap = (Settings::new().gap(LEN as u64) / 1024) as f64;
    let (mut peer, mut borne) = (None, format!("{gap} KiB"));
    if let Some(par2) = par2 {
        let count = par2.blocks_within(&data, BLOCK_LENS[0], size)?;
        let most = ((count - 1) * BLOCK_LENS[0]) as f64 / 1024.0;
        report.checks.figure("The hole that par2 always bears", most, "KiB", Target::AtMost(gap));
        borne += &format!(", and par2 one of {most:.0} KiB");
        let create = format!("create -q -t1 -T1 -n1 -s{} -c{count} file.par2 file", BLOCK_LENS[0]);
        peer = Some([
            par2.time(&create, Cores::One, || bench.remove(".par2"))?,
            par2.time("verify -q -t1 -T1 file.par2", Cores::One, || Ok(()))?,
            par2.time_repair(&data, &cut(5 * MIB / 2), Cores::One)?,
        ]);
    }
    tables.notes.push(format!("The default sidecar always bears a hole of {borne}."));
    let cases = [
        ("`sketch` of a 5% sidecar", sketch, 3.0),
        ("`verify`", verify, 5.0),
        ("`repair` of a 2.5 MiB hole", hole, 1.5),
    ];
    for (step, (case, ours, goal)) in cases.into_iter().enumerate() {
        let peer = peer.map(|times| times[step]);
        tables.compare(report, case, ours, peer);
        if let Some(peer) = peer {
            let (case, baseline) = (format!("{case}, CPU"), ("par2", peer.busy()));
            report.checks.speed(&case, ours.busy(), baseline, Target::AtLeast(goal));
        }
    }
    for (case, copy, status) in [
        ("`repair` of 600 stretches of 4 KiB", overwritten(&data, 4096, 600), 0),
        ("`repair` at 1e-3 edits a byte", damaged(&data, 1e-3, Unit::Byte)?, 0),
        ("`repair` refusing an 8 MiB hole", cut(8 * MIB), 1),
        ("`repair` refusing 1e-2 edits a byte", damaged(&data, 1e-2, Unit::Byte)?, 1),
        ("`repair` refusing another file", data.iter().map(|byte| !byte).collect(), 1),
    ] {
        let target = if status > 0 { Target::AtLeast(0.334) } else { Target::None };
        let ours = repair(&copy, status)?;
        tables.command(case, ours);
        report.checks.speed(
            &format!("{case}, CPU"),
            ours.busy(),
            ("that hole", hole.busy()),
            target,
        );
    }
    Ok(())
}

/// The starts of `count` stretches of `len` bytes. More of them include the same first ones.
fn starts(len: usize, count: usize) -> impl Iterator<Item = usize> {
    let mut rng = Rng::new(4);
    (0..count).map(move |_| rng.position(LEN - len))
}

fn overwritten(data: &[u8], len: usize, count: usize) -> Vec<u8> {
    let mut copy = data.to_vec();
    starts(len, count).for_each(|start| (start..start + len).for_each(|at| copy[at] = !data[at]));
    copy
}

/// The largest count that `bears` takes, to within 2%.
fn most(mut bears: impl FnMut(usize) -> bool) -> f64 {
    let (mut low, mut high) = (1, MIB);
    while high > low + 1 + low / 50 {
        let middle = (low * high).isqrt().max(low + 1);
        *if bears(middle) { &mut low } else { &mut high } = middle;
    }
    low as f64
}

pub fn damage_borne(report: &mut Report, par2: Option<&Par2>) -> Result<()> {
    const LENS: [usize; 6] = [1, 16, 256, 4096, 64 << 10, MIB];
    let data = noise(LEN);
    let small = sidecar::sketch(&data, &Settings::new())?;
    let axes = (("bytes in each damaged place", Scale::Log), ("places repaired", Scale::Log));
    let mut plot = Plot::new("Damage that 64 MiB bears, with 5% beside it", axes.0, axes.1);
    let curve = |bears: &dyn Fn(usize, usize) -> bool| {
        LENS.map(|len| (len as f64, most(|count| count * len < LEN && bears(len, count))))
    };
    let repairs = |len, count| {
        sidecar::repair(&overwritten(&data, len, count), &small).is_ok_and(|it| it.0 == data)
    };
    plot.curve("insdel", curve(&repairs));
    for (par2, (block_len, name)) in
        par2.iter().cycle().zip(BLOCK_LENS.into_iter().zip(["par2", "par2 -s4096"]))
    {
        let spare = par2.blocks_within(&data, block_len, small.len() as u64)?;
        let is_within = |len, count| {
            let blocks = starts(len, count)
                .flat_map(|start| start / block_len..=(start + len - 1) / block_len);
            blocks.collect::<std::collections::HashSet<_>>().len() <= spare
        };
        plot.curve(name, curve(&is_within));
    }
    report.paragraph(METHOD);
    report.plot("sidecar", plot);
    Ok(())
}

/// The CPU time and the peak memory of `insdel` with `args`, on all cores.
fn watched(bench: &Bench, args: &str) -> Result<(f64, f64)> {
    let (start, mut program) =
        (cpu_time_of_children(), Command::new(std::path::absolute(insdel_binary()?)?));
    program.args(args.split(' ')).current_dir(&bench.folder);
    let (mut child, mut memory) =
        (program.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?, 0.0);
    while child.try_wait()?.is_none() {
        memory = peak_memory_of(child.id()).unwrap_or(memory);
        std::thread::sleep(Duration::from_millis(5));
    }
    ensure!(child.wait()?.success(), "insdel {args} failed");
    Ok((cpu_time_since(start).context("no CPU time")?, memory))
}

/// `repair` has a hole of 4% to fill.
pub fn growth(report: &mut Report, tables: &mut Tables, bench: &Bench) -> Result<()> {
    const STEPS: [&str; 3] =
        ["sketch large -o small --force", "verify large small", "repair large small"];
    let (mut rng, mut runs) = (Rng::new(5), Vec::new());
    for mib in [400, 4096] {
        let mut file = File::create(bench.path("large"))?;
        for _ in 0..mib {
            file.write_all(
                (0..MIB / 8)
                    .map(|_| rng.next_u64().to_le_bytes())
                    .collect::<Vec<_>>()
                    .as_flattened(),
            )?;
        }
        for args in STEPS {
            if args == STEPS[2] {
                file.seek(SeekFrom::Start(99_999_999))?;
                file.write_all(&vec![7; mib * MIB / 25])?;
            }
            file.sync_all()?;
            let rounds = (0..3).map(|_| watched(bench, args)).collect::<Result<Vec<_>>>()?;
            let memory = rounds.iter().map(|round| round.1).fold(0.0, f64::max);
            runs.push((
                benches::median(rounds.iter().map(|round| round.0).collect()) / mib as f64,
                memory,
            ));
        }
    }
    for (step, name) in ["`sketch`", "`verify`", "`repair` of a 4% hole"].into_iter().enumerate() {
        let ((short, _), (long, memory)) = (runs[step], runs[step + STEPS.len()]);
        let case = format!("{name} on all cores, CPU for each MiB of 4 GiB");
        tables.large(name, "4 GiB", &[memory], long / short);
        report.checks.speed(&case, long, ("of 400 MiB", short), Target::AtLeast(0.77));
        report.checks.figure(
            &format!("Peak memory of {name}, 4 GiB"),
            memory / 1e6,
            "MB",
            Target::AtMost(300.0),
        );
    }
    bench.remove("large")
}
