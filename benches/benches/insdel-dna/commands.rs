//! The command on FASTQ files with primers, beside an earlier build of it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Result, ensure};
use benches::{Report, Table, Target, duration, insdel_binary, number, peak_memory_of, range};
use codes_channel::Rng;
use tempfile::TempDir;

const PRIMERS: &str = "ACACGACGCTCTTCCGATCT,AGATCGGAAGAGCACACGTC";
const RELEASE: &str = "commit 9551c1f";

/// A file and its reads.
struct Run {
    folder: TempDir,
    ours: PathBuf,
    reads: f64,
}

impl Run {
    /// `len` random bytes, planned with `options` for the channel that they then go through.
    fn new(len: usize, options: &str, [errors, coverage]: [f64; 2]) -> Result<Self> {
        let mut run = Self { folder: TempDir::new()?, ours: insdel_binary()?, reads: 0.0 };
        fs::write(run.folder.path().join("file"), Rng::new(len as u64).word::<[u8]>(len, 256))?;
        let (third, coverage) = (errors / 3.0, format!("--coverage {coverage}"));
        run.output(&run.ours, &format!("dna encode file -o pool --primers {PRIMERS} --error-rate {errors} {coverage} {options}"))?;
        let channel = format!("--delete {third} --insert {third} --flip {third} {coverage}");
        let report =
            run.output(&run.ours, &format!("dna sequence pool -o reads --json {channel}"))?;
        run.reads =
            serde_json::from_slice::<serde_json::Value>(&report)?["reads"].as_f64().unwrap_or(0.0);
        Ok(run)
    }

    fn command(&self, program: &Path, args: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.folder).args(args.split_whitespace());
        command
    }

    fn output(&self, program: &Path, args: &str) -> Result<Vec<u8>> {
        let output = self.command(program, args).output()?;
        ensure!(output.status.success(), "{args}: {}", String::from_utf8_lossy(&output.stderr));
        Ok(output.stdout)
    }

    /// The times that each program takes with so many threads. They take turns, and must succeed.
    fn times<const N: usize>(
        report: &Report,
        rounds: usize,
        cases: [(&Self, &Path, usize); N],
    ) -> Result<[f64; N]> {
        let mut result = Ok(());
        let times = report.time_in_turn(rounds, cases, |(run, program, threads)| {
            let file = run.output(program, &format!("--threads {threads} dna decode reads"));
            let is_right = |file| Ok(file == fs::read(run.folder.path().join("file"))?);
            match file.and_then(is_right) {
                Ok(true) => {}
                Ok(false) => result = Err(anyhow::anyhow!("the file differs")),
                Err(error) => result = Err(error),
            }
        });
        result.map(|()| times)
    }

    /// The bytes of memory that `args` take at the most, where the system tells.
    fn peak_memory(&self, args: &str) -> Result<Option<f64>> {
        let mut command = self.command(&self.ours, args);
        let (mut child, mut peak) =
            (command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?, None);
        while child.try_wait()?.is_none() {
            peak = peak_memory_of(child.id()).or(peak);
            std::thread::sleep(Duration::from_millis(2));
        }
        ensure!(child.wait()?.success(), "{args} failed");
        Ok(peak)
    }
}

pub fn speeds(report: &mut Report) -> Result<()> {
    let (ours, release) =
        (insdel_binary()?, std::env::var_os("INSDEL_BENCH_RELEASE").map(PathBuf::from));
    let cases = [
        (1_500_000, [0.03, 5.0], 8.0),
        (1_500_000, [0.003, 5.0], 20.0),
        (100_000, [0.10, 10.0], 0.8),
        (100_000, [0.15, 20.0], 0.8),
        (100_000, [0.02, 1.5], 0.8),
        (10_000_000, [0.03, 5.0], 8.0),
        (10_000_000, [0.003, 5.0], 20.0),
    ];
    let earlier = format!("Version 1 at {RELEASE}");
    let header = ["File", "Edits", "Coverage", "Version 2", "Version 1", &earlier];
    let columns = header.len() - usize::from(release.is_none());
    let (mut table, mut slower) = (Table::new(&header[..columns]), Vec::new());
    for (len, channel @ [errors, coverage], goal) in
        cases.into_iter().take(if report.quick() { 2 } else { 7 })
    {
        let (size, edits) = (format!("{} MB", len as f64 / 1e6), format!("{:.1}%", 100.0 * errors));
        let case = format!("{size}, {edits} edits, {coverage} reads a strand");
        let [first, second] = [Run::new(len, "--tag 1", channel)?, Run::new(len, "", channel)?];
        let earlier = release.as_deref().unwrap_or(&ours);
        let [one, two, old] = Run::times(
            report,
            if len < 10_000_000 { 3 } else { 1 },
            [(&first, &ours, 1), (&second, &ours, 1), (&first, earlier, 1)],
        )?;
        if release.is_some() {
            report.checks.speed(&case, one, (RELEASE, old), Target::AtLeast(goal));
        }
        let as_many = one * second.reads / first.reads;
        report.checks.speed(
            &format!("{case}, version 2"),
            two,
            ("as many reads of version 1", as_many),
            Target::AtLeast(0.75),
        );
        slower.push(two / as_many);
        if (len, errors) == (1_500_000, 0.03) {
            let task = "`dna decode` at 3% edits, 5 reads a strand";
            let ours = format!("{}, {} reads/s", duration(two), number(second.reads / two));
            report.headline(task, &size, &ours, None);
        }
        let cells =
            [size, edits, coverage.to_string(), duration(two), duration(one), duration(old)];
        table.row(&cells[..columns]);
    }
    report.paragraph(
        "`dna decode` reads FASTQ with two primers of 20 bases. Each pool is planned for its \
         simulated channel, with 5% dropout. Times at 10 MB are of one run. The earlier build, \
         which `INSDEL_BENCH_RELEASE` names, reads only version 1.",
    );
    report.table(&table);
    let slower = range(&slower);
    report
        .paragraph(format!("For each read, version 2 takes {slower} times as long as version 1."));
    Ok(())
}

pub fn growth(report: &mut Report) -> Result<()> {
    let (ours, len) = (insdel_binary()?, if report.quick() { 300_000 } else { 1_000_000 });
    let [small, large] = [Run::new(len, "", [0.03, 5.0])?, Run::new(10 * len, "", [0.03, 5.0])?];
    let [tenth, one, two] =
        Run::times(report, 3, [(&small, &ours, 1), (&large, &ours, 1), (&large, &ours, 2)])?;
    let size = format!("{} MB", len / 100_000);
    report.checks.speed(
        &format!("{size}, two cores"),
        two,
        ("one core", one),
        Target::AtLeast(1.7),
    );
    report.checks.figure(
        &format!("Decoding {size}, one core"),
        large.reads / one,
        "reads/s",
        Target::None,
    );
    report.checks.figure(
        "Its time over that of a tenth of the file",
        one / tenth,
        "",
        Target::AtMost(12.0),
    );
    let mut text = format!(
        "At {size} and 3% edits, two cores are {} times as fast as one, and the time is {} times \
         that for a tenth of the file.",
        number(one / two),
        number(one / tenth),
    );
    if let Some(peak) = large.peak_memory("dna decode reads")? {
        let each = number(peak / large.reads);
        text += &format!(" On all cores, decoding peaks at {each} bytes of memory a read.");
        report.checks.figure(
            "Its peak memory, on all cores",
            peak / large.reads,
            "bytes a read",
            Target::AtMost(120.0),
        );
    }
    let encoding = report.time_slow("encode", || large.output(&ours, "dna encode file").is_ok());
    report.checks.seconds(
        &format!("Planning and encoding {size}, all cores"),
        encoding,
        Target::None,
    );
    text += &format!(" Planning and encoding take {} on all cores.", duration(encoding));

    // A file of holes takes no room on the disk.
    let huge = if report.quick() { 100 } else { 1000 };
    fs::File::create(large.folder.path().join("huge"))?.set_len(huge * 1_000_000)?;
    if let Some(peak) = large.peak_memory("dna encode huge")? {
        text += &format!(" Encoding {huge} MB peaks at {} MB.", number(peak / 1e6));
        report.checks.figure(
            &format!("Peak memory for encoding {huge} MB"),
            peak / 1e6,
            "MB",
            Target::AtMost(300.0),
        );
    }
    report.paragraph(text);
    Ok(())
}
