//! Streams and sidecars as whole programs: against par2, through pipes, and on noise.

mod link;
mod par2;
mod pipe;
mod sidecars;
mod sketches;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Result, ensure};
use benches::{Plot, Report, Scale, Table, Target, insdel_binary, median, throughput};
use codes_channel::{Channel, Edit, Rng, apply};
use codes_core::{bits_from_bytes, bytes_from_bits};
use insdel_stream::{Options, Unit, protect, recover};

use crate::par2::Par2;

const MIB: usize = 1 << 20;

fn noise(len: usize) -> Vec<u8> {
    let mut rng = Rng::new(1);
    (0..len / 8).flat_map(|_| rng.next_u64().to_le_bytes()).collect()
}

/// 75 deletions and 75 insertions at random places.
fn with_150_edits(bytes: &[u8]) -> Vec<u8> {
    let mut rng = Rng::new(2);
    let mut places: Vec<_> = (0..150).map(|_| rng.position(bytes.len())).collect();
    places.sort_unstable();
    let edit = |(index, at)| if index % 2 == 0 { Edit::Delete(at) } else { Edit::Insert(at, 7) };
    apply(bytes, &places.into_iter().enumerate().map(edit).collect::<Vec<_>>())
}

/// Equal parts of deletions, insertions and substitutions.
fn damaged(bytes: &[u8], rate: f64, unit: Unit) -> Result<Vec<u8>> {
    let mut link = Channel::new(rate / 3.0, rate / 3.0, rate / 3.0)?.link(1);
    Ok(match unit {
        Unit::Bit => bytes_from_bits(&link.transmit(&*bits_from_bytes(bytes), 2)),
        _ => link.transmit(bytes, 256),
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Cores {
    One,
    All,
}

/// Runs programs in a folder of its own.
struct Bench {
    folder: tempfile::TempDir,
    runs: usize,
    /// A core that `taskset` can hold a program to.
    core: Option<String>,
}

fn usable_core() -> Option<String> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let list = status.lines().find_map(|line| line.strip_prefix("Cpus_allowed_list:"))?;
    let core = list.trim().rsplit([',', '-']).next()?;
    Command::new("taskset").args(["-c", core, "true"]).status().ok()?.success().then(|| core.into())
}

impl Bench {
    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// The exit status.
    fn run(&self, program: &Path, args: &str, cores: Cores) -> Result<Option<i32>> {
        let mut command = Command::new(program);
        if let (Cores::One, Some(core)) = (cores, &self.core) {
            command = Command::new("taskset");
            command.args(["-c", core]).arg(program);
        }
        command.args(args.split(' ')).current_dir(&self.folder);
        Ok(command.stdout(Stdio::null()).stderr(Stdio::null()).status()?.code())
    }

    fn remove(&self, suffix: &str) -> Result<()> {
        for file in fs::read_dir(&self.folder)? {
            let path = file?.path();
            if path.to_string_lossy().ends_with(suffix) {
                fs::remove_file(path)?;
            }
        }
        Ok(())
    }

    /// The median time of a program that must end with `status`. `prepare` is not timed.
    fn time(
        &self,
        program: &Path,
        args: &str,
        cores: Cores,
        status: i32,
        prepare: impl Fn() -> Result<()>,
    ) -> Result<f64> {
        let mut times = Vec::new();
        for _ in 0..self.runs {
            prepare()?;
            let start = Instant::now();
            let ended = self.run(program, args, cores)?;
            times.push(start.elapsed().as_secs_f64());
            ensure!(ended == Some(status), "{} {args} ended with {ended:?}", program.display());
        }
        Ok(median(times))
    }

    /// The same for the mean CPU time on one core. The system counts it coarsely, so runs go on for
    /// a second.
    fn cpu_time(
        &self,
        program: &Path,
        args: &str,
        status: i32,
        prepare: impl Fn() -> Result<()>,
    ) -> Result<f64> {
        let (start, clock, mut runs) = (children_time(), Instant::now(), 0);
        while clock.elapsed().as_secs() < 1 {
            self.time(program, args, Cores::One, status, &prepare)?;
            runs += self.runs;
        }
        Ok((children_time() - start) / runs as f64)
    }
}

/// The user and system seconds of all programs that have ended, where Linux tells them.
fn children_time() -> f64 {
    let stat = fs::read_to_string("/proc/self/stat").unwrap_or_default();
    let fields = stat.rsplit(')').next().unwrap_or_default().split_whitespace();
    fields.skip(13).take(2).filter_map(|ticks| ticks.parse::<f64>().ok()).sum::<f64>() / 100.0
}

fn on_64_mib(report: &mut Report, bench: &Bench, par2: Option<&Par2>) -> Result<()> {
    let (insdel, data) = (std::path::absolute(insdel_binary()?)?, noise(64 * MIB));
    let time = |args: &str, status| {
        let cores = if args.contains("--threads 1") { Cores::One } else { Cores::All };
        bench.time(&insdel, &format!("{args} -o out"), cores, status, || bench.remove("out"))
    };
    let recovery = |args: &str| {
        let seconds = time(args, 0)?;
        ensure!(fs::read(bench.path("out"))? == data, "insdel {args} gave wrong data");
        Ok(seconds)
    };
    fs::write(bench.path("file"), &data)?;
    let protect = time("protect file --threads 1", 0)?;
    let stream = fs::read(bench.path("out"))?;
    let refusal = time("recover file --threads 1", 2)?;
    fs::write(bench.path("stream"), &stream)?;
    let clean = recovery("recover stream --threads 1")?;
    fs::write(bench.path("stream"), with_150_edits(&stream))?;
    let repair = recovery("recover stream --threads 1")?;
    fs::write(bench.path("stream"), damaged(&stream, 1e-3, Unit::Byte)?)?;
    let (planned, on_all_cores) =
        (recovery("recover stream --threads 1")?, recovery("recover stream")?);

    let cases = ["`protect`, 64 MiB", "`recover` after 150 deletions and insertions"];
    let mut peer = None;
    if let Some(par2) = par2 {
        let torn = with_150_edits(&data);
        let (create, peer_repair) = par2.times(&data, &torn, Cores::One)?;
        peer = Some((create, peer_repair));
        report.speed(cases[0], protect, ("`par2 create -r10`", create), Target::AtLeast(4.0));
        report.speed(cases[1], repair, ("`par2 repair`", peer_repair), Target::AtLeast(3.0));
        if bench.core.is_some() && !report.quick() {
            let (create, peer_repair) = par2.times(&data, &torn, Cores::All)?;
            let baseline = "par2 with its helper threads on other cores";
            report.speed(cases[0], protect, (baseline, create), Target::None);
            report.speed(cases[1], repair, (baseline, peer_repair), Target::None);
        }
    } else {
        report.seconds(cases[0], protect, Target::None);
        report.seconds(cases[1], repair, Target::None);
    }
    report.speed("`recover` at 1e-3 errors a byte", planned, ("undamaged", clean), Target::None);
    report.speed("The same on all cores", on_all_cores, ("one thread", planned), Target::None);
    let figure = "Refusing 64 MiB of noise, in times a clean recovery";
    report.figure(figure, refusal / clean, "", Target::AtMost(20.0));
    sketches::on_64_mib(report, bench, &data, peer)
}

fn at_each_rate(report: &mut Report, par2: Option<&Par2>) -> Result<()> {
    let data = noise(16 * MIB);
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let mut table = Table::new(["Error rate", "Frame", "Protect", "Recover, damaged"]);
    for (rate, unit, percent) in [
        (1e-5, Unit::Byte, 1.5),
        (1e-4, Unit::Byte, 3.0),
        (1e-3, Unit::Byte, 10.0),
        (1e-2, Unit::Byte, 50.0),
        (1e-4, Unit::Bit, 10.0),
    ] {
        let (name, options) =
            (format!("{rate:e} a {unit}"), Options::new().with_unit(unit).with_error_rate(rate)?);
        let stream = protect(&data, &options)?;
        let overhead = 100.0 * (stream.len() as f64 / data.len() as f64 - 1.0);
        report.figure(
            &format!("Overhead on 16 MiB at {name}"),
            overhead,
            "%",
            Target::AtMost(percent),
        );
        let torn = damaged(&stream, rate, unit)?;
        ensure!(recover(&torn)?.0 == data, "wrong data at {name}");
        let writing =
            report.time_slow("protect", || one_thread.install(|| protect(&data, &options)));
        let reading = report.time_slow("recover", || one_thread.install(|| recover(&torn)));
        let frame = format!("{} bytes", options.plan(data.len() as u64)?.frame_len());
        table.row([name, frame, throughput(data.len(), writing), throughput(data.len(), reading)]);
    }
    report.paragraph("The library on 16 MiB in memory, counting the bytes of data:");
    report.paragraph(table.markdown());

    let axes = (("errors a byte", Scale::Log), ("overhead, %", Scale::Log));
    let mut plot = Plot::new("Overhead against error rate, on 16 MiB", axes.0, axes.1);
    for (name, compact) in [("insdel", false), ("insdel --compact", true)] {
        let (options, mut ours) = (Options::new().with_compact(compact), Vec::new());
        for rate in (-28..=-6).map(|quarter| 10f64.powf(f64::from(quarter) / 4.0)) {
            ours.push((
                rate,
                100.0 * options.with_error_rate(rate)?.plan(data.len() as u64)?.overhead(),
            ));
        }
        plot.curve(name, ours);
    }
    if let Some(par2) = par2 {
        plot.curve("par2", par2.overheads(&data, report.quick())?);
        report.paragraph(par2::OVERHEAD_METHOD);
        if !report.quick() {
            report.paragraph(par2.survival(&data)?.markdown());
        }
    }
    report.plot("overhead", plot);
    Ok(())
}

fn main() -> Result<()> {
    let mut report = Report::new("insdel-stream");
    let bench = Bench {
        folder: tempfile::tempdir()?,
        runs: if report.quick() { 3 } else { 5 },
        core: usable_core(),
    };
    let par2 = Par2::find(&bench);
    report.paragraph(match &par2 {
        Some(par2) => {
            format!("The programs read and write cached files. The peer is {}, with `-t1 -T1`, less its time to \
             start. It runs helper threads even so; where `taskset` exists, both programs are held to one core. \
             `insdel` waits until its output is on disk, which par2 does not.", par2.version)
        }
        None => "`par2` is not on the PATH, so the comparison with it is left out. \
                 `pip install par2cmdline-turbo` provides it."
            .into(),
    });
    on_64_mib(&mut report, &bench, par2.as_ref())?;
    if cfg!(target_os = "linux") {
        sidecars::speed(&mut report, &bench, par2.as_ref())?;
    }
    at_each_rate(&mut report, par2.as_ref())?;
    link::measure(&mut report)?;
    pipe::measure(&mut report)?;
    sketches::sizes(&mut report, par2.as_ref())?;
    sketches::on_structured_data(&mut report)?;
    if !report.quick() {
        sketches::growth(&mut report, &bench)?;
        sidecars::damage_borne(&mut report, par2.as_ref())?;
    }
    if !report.quick() && cfg!(target_os = "linux") {
        sidecars::growth(&mut report, &bench)?;
    }
    report.finish()
}
