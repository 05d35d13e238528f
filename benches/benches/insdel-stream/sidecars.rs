//! The default sidecar, beside a recovery file of par2 that is no larger.

use std::fs::{self, File};
use std::io::{Seek, SeekFrom, Write};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Result, ensure};
use benches::{Plot, Report, Scale, Target, insdel_binary, peak_memory_of};
use codes_channel::Rng;
use insdel_stream::Unit;
use insdel_stream::sidecar::{self, Settings};

use crate::par2::{self, Par2};
use crate::{Bench, MIB, children_time, damaged, noise};

const LEN: usize = 64 * MIB;
/// par2's default of 2,000 blocks, and blocks of one sector.
const BLOCK_LENS: [usize; 2] = [33_556, 4096];

const METHOD: &str = "\
Rows that say CPU are means of user and system time, on one core. There par2 has its default of 2,000 \
blocks, and as many recovery blocks as fit the size of the default sidecar. In the plot of damage, random \
stretches of 64 MiB of random data are overwritten. The points of `insdel` are the most that a bisection \
repaired, for one seed. Those of par2 are the most that touch no more blocks than its recovery file holds.";

pub fn speed(report: &mut Report, bench: &Bench, par2: Option<&Par2>) -> Result<()> {
    let (insdel, data) = (std::path::absolute(insdel_binary()?)?, noise(LEN));
    let time = |args: &str, status| {
        bench.cpu_time(&insdel, &format!("{args} --threads 1"), status, || bench.remove("out"))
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
    report.figure(
        "The longest hole that the default sidecar of 64 MiB always bears",
        gap,
        "KiB",
        Target::None,
    );
    let cases = ["`sketch`, 64 MiB, CPU", "`verify`, CPU", "`repair` of a hole of 2.5 MiB, CPU"];
    if let Some(par2) = par2 {
        let count = par2.blocks_within(&data, BLOCK_LENS[0], size)?;
        let most = ((count - 1) * BLOCK_LENS[0]) as f64 / 1024.0;
        report.figure("The same for par2 at that size", most, "KiB", Target::AtMost(gap));
        let cpu_time = |args: &str, prepare: &dyn Fn() -> Result<()>| {
            let start = bench.cpu_time(par2::program(), "-V", 0, || Ok(()))?;
            Ok::<_, anyhow::Error>(bench.cpu_time(par2::program(), args, 0, prepare)? - start)
        };
        let create = format!("create -q -t1 -T1 -n1 -s{} -c{count} file.par2 file", BLOCK_LENS[0]);
        let create = cpu_time(&create, &|| bench.remove(".par2"))?;
        report.speed(cases[0], sketch, ("`par2 create`", create), Target::AtLeast(3.0));
        let check = cpu_time("verify -q -t1 -T1 file.par2", &|| Ok(()))?;
        report.speed(cases[1], verify, ("`par2 verify`", check), Target::AtLeast(5.0));
        let tear = || {
            bench
                .remove("file.1")
                .and_then(|()| Ok(fs::write(bench.path("file"), cut(5 * MIB / 2))?))
        };
        let mend = cpu_time("repair -q -t1 -T1 file.par2", &tear)?;
        ensure!(fs::read(bench.path("file"))? == data, "par2 gave wrong data");
        report.speed(cases[2], hole, ("`par2 repair`", mend), Target::AtLeast(1.5));
    } else {
        cases
            .iter()
            .zip([sketch, verify, hole])
            .for_each(|(case, time)| report.seconds(case, time, Target::None));
    }
    for (case, copy, status) in [
        ("`repair` of 600 stretches of 4 KiB", overwritten(&data, 4096, 600), 0),
        ("`repair` of edits at 1e-3", damaged(&data, 1e-3, Unit::Byte)?, 0),
        ("Refusing a hole of 8 MiB", cut(8 * MIB), 1),
        ("Refusing edits at 1e-2", damaged(&data, 1e-2, Unit::Byte)?, 1),
        ("Refusing another file", data.iter().map(|byte| !byte).collect(), 1),
    ] {
        let target = if status > 0 { Target::AtLeast(0.334) } else { Target::None };
        report.speed(&format!("{case}, CPU"), repair(&copy, status)?, ("that hole", hole), target);
    }
    report.paragraph(METHOD);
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
    report.plot("sidecar", plot);
    Ok(())
}

/// The CPU time and the peak memory of `insdel` with `args`, on all cores.
fn watched(bench: &Bench, args: &str) -> Result<(f64, f64)> {
    let (start, mut program) =
        (children_time(), Command::new(std::path::absolute(insdel_binary()?)?));
    program.args(args.split(' ')).current_dir(&bench.folder);
    let (mut child, mut memory) =
        (program.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?, 0.0);
    while child.try_wait()?.is_none() {
        memory = peak_memory_of(child.id()).unwrap_or(memory);
        std::thread::sleep(Duration::from_millis(5));
    }
    ensure!(child.wait()?.success(), "insdel {args} failed");
    Ok((children_time() - start, memory))
}

/// `repair` has a hole of 4% to fill.
pub fn growth(report: &mut Report, bench: &Bench) -> Result<()> {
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
    for (step, name) in ["`sketch`", "`verify`", "`repair` of a hole of 4%"].into_iter().enumerate()
    {
        let ((short, _), (long, memory)) = (runs[step], runs[step + STEPS.len()]);
        let case = format!("{name} on all cores, CPU for each MiB of 4 GiB");
        report.speed(&case, long, ("of 400 MiB", short), Target::AtLeast(0.77));
        report.figure(
            &format!("Peak memory of {name}, 4 GiB"),
            memory / 1e6,
            "MB",
            Target::AtMost(300.0),
        );
    }
    bench.remove("large")
}
