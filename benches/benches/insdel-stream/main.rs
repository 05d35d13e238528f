//! Streams and sidecars as whole programs: against par2, through pipes, and on noise.

mod link;
mod par2;
mod pipe;
mod sidecars;
mod sketches;
mod tables;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Result, ensure};
use benches::{
    Plot, Report, Scale, Table, Target, cpu_time_of_children, cpu_time_since, duration,
    insdel_binary, median, number, throughput,
};
use codes_channel::{Channel, Edit, Rng, apply};
use codes_core::{bits_from_bytes, bytes_from_bits};
use insdel_stream::{Options, Unit, protect, recover};

use crate::par2::Par2;
use crate::tables::{Tables, Timing};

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

    /// The times of a program that must end with `status`. `prepare` is not timed. The system
    /// counts CPU time coarsely, so runs go on for a second.
    fn time(
        &self,
        program: &Path,
        args: &str,
        cores: Cores,
        status: i32,
        prepare: impl Fn() -> Result<()>,
    ) -> Result<Timing> {
        // Or a program that waits for the disk could wait for its inputs to be written too.
        for file in fs::read_dir(&self.folder)? {
            fs::File::options().append(true).open(file?.path())?.sync_all()?;
        }
        let (before, clock, mut times) = (cpu_time_of_children(), Instant::now(), Vec::new());
        while times.len() < self.runs || clock.elapsed().as_secs() < 1 {
            prepare()?;
            let start = Instant::now();
            let ended = self.run(program, args, cores)?;
            times.push(start.elapsed().as_secs_f64());
            ensure!(ended == Some(status), "{} {args} ended with {ended:?}", program.display());
        }
        let cpu = cpu_time_since(before).map(|total| total / times.len() as f64);
        Ok(Timing { wall: median(times), cpu })
    }
}

fn on_64_mib(
    report: &mut Report,
    tables: &mut Tables,
    bench: &Bench,
    par2: Option<&Par2>,
) -> Result<()> {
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

    let cases = ["`protect`", "`recover` after 150 deletions and insertions"];
    let torn = with_150_edits(&data);
    let peer = par2.map(|par2| par2.times(&data, &torn, Cores::One)).transpose()?;
    for (step, (ours, goal)) in [(protect, 4.0), (repair, 3.0)].into_iter().enumerate() {
        let (case, peer) = (cases[step], peer.map(|times| times[step]));
        tables.compare(report, case, ours, peer);
        if let Some(peer) = peer {
            report.checks.speed(case, ours.wall, ("par2", peer.wall), Target::AtLeast(goal));
        }
    }
    if let Some(par2) = par2.filter(|_| bench.core.is_some() && !report.quick()) {
        let [create, mend] = par2.times(&data, &torn, Cores::All)?.map(|it| duration(it.wall));
        tables.notes.push(format!(
            "With its helper threads on other cores, par2's first two wall times are {create} and {mend}."
        ));
    }
    sketches::beside_par2(report, tables, bench, &data, peer)?;
    sidecars::speed(report, tables, bench, par2)?;

    let case = "`recover` at 1e-3 edits a byte";
    tables.command("`recover`, undamaged", clean);
    tables.command(case, planned);
    let (checks, one_thread) = (&mut report.checks, ("one thread", planned.wall));
    checks.speed(case, planned.wall, ("undamaged", clean.wall), Target::None);
    checks.speed("The same on all cores", on_all_cores.wall, one_thread, Target::None);
    tables.command("`recover` refusing noise", refusal);
    let figure = "Refusing 64 MiB of noise, in times a clean recovery";
    checks.figure(figure, refusal.wall / clean.wall, "", Target::AtMost(20.0));
    sketches::version_2(report, tables, bench, &data, [protect, planned])?;
    sketches::on_two_cores(report, tables, bench, &data)
}

fn at_each_rate(report: &mut Report, par2: Option<&Par2>) -> Result<()> {
    let data = noise(16 * MIB);
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let mut table = Table::new(["Edits", "Overhead", "Protect", "Recover"]);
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
        report.checks.figure(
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
        let [writing, reading] = [writing, reading].map(|time| throughput(data.len(), time));
        table.row([name, format!("{}%", number(overhead)), writing, reading]);
    }
    report
        .paragraph("The library on 16 MiB of data in memory, planned for the edits that it gets:");
    report.table(&table);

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
        if !report.quick() {
            report.table(&par2.survival(&data)?);
        }
        report.paragraph(par2::OVERHEAD_METHOD);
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
    let mut tables = Tables::new();
    on_64_mib(&mut report, &mut tables, &bench, par2.as_ref())?;
    pipe::measure(&mut report, &mut tables)?;
    if !report.quick() {
        sketches::growth(&mut report, &mut tables, &bench)?;
    }
    if !report.quick() && cfg!(target_os = "linux") {
        sidecars::growth(&mut report, &mut tables, &bench)?;
    }
    tables.publish(&mut report, par2.as_ref());
    at_each_rate(&mut report, par2.as_ref())?;
    if !report.quick() {
        sidecars::damage_borne(&mut report, par2.as_ref())?;
    }
    sketches::sizes(&mut report, par2.as_ref())?;
    link::measure(&mut report)?;
    sketches::on_structured_data(&mut report)?;
    report.finish()
}
