//! `insdel codebook`, from file to table, beside cutadapt where that is installed.

#[path = "../../../xtask/src/suites/codebook/runs.rs"]
mod runs;

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use benches::{
    Report, Table, Target, cpu_time_of_children, cpu_time_since, duration, insdel_binary, number,
    peak_memory_of,
};
use codes_channel::{Channel, Rng};
use tempfile::TempDir;

use self::runs::{CELLS, Run, SAMPLES, SPOTS};

/// cutadapt's fastest case: it looks short words at the read's start up in a table.
const INLINE: Run =
    Run { name: "96 × 12, no flank, 1% edits, `--edits 1`", word_len: 12, count: 96, ..SPOTS };
const MILLION: Run = Run { name: "1,000,000 × 34, no flank", count: 1_000_000, ..SPOTS };

fn spell(bases: &[u8]) -> String {
    bases.iter().map(|&base| char::from(b"ACGT"[usize::from(base)])).collect()
}

/// The seconds of a run, and its output. CPU time leaves out what other programs take.
fn timed(mut command: Command) -> Result<(f64, Vec<u8>)> {
    let (start, before) = (Instant::now(), cpu_time_of_children());
    let output = command.output()?;
    ensure!(output.status.success(), "{command:?} failed");
    Ok((cpu_time_since(before).unwrap_or(start.elapsed().as_secs_f64()), output.stdout))
}

/// A folder with `set.txt`, `reads.fastq`, and for cutadapt `adapters.fasta`.
struct Files {
    run: Run,
    folder: TempDir,
    words: Vec<Vec<u8>>,
    channel: Channel,
}

impl Files {
    fn new(run: Run, rate: f64) -> Result<Self> {
        let (folder, words) = (TempDir::new()?, run.words(&mut Rng::new(1)));
        let lines = |line: &dyn Fn(String) -> String| {
            String::from_iter(words.iter().map(|word| line(spell(word))))
        };
        fs::write(folder.path().join("set.txt"), lines(&|word| word + "\n"))?;
        let adapter = |word| format!(">{word}\n{}{word}\n", run.flanks[0]);
        fs::write(folder.path().join("adapters.fasta"), lines(&adapter))?;
        Ok(Self { run, folder, words, channel: Channel::new(rate / 3.0, rate / 3.0, rate / 3.0)? })
    }

    fn fastq(&self, count: u64) -> String {
        let record = |trial| {
            let (_, read) =
                self.run.read(&self.words, &self.channel, &mut Rng::for_trial(3, trial));
            format!("@read{trial}\n{}\n+\n{}\n", spell(&read), "I".repeat(read.len()))
        };
        (0..count).map(record).collect()
    }

    fn command(&self, program: impl AsRef<std::ffi::OsStr>, args: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.folder).args(args.split_whitespace());
        command.stdout(Stdio::null()).stderr(Stdio::null());
        command
    }

    fn insdel(&self, args: &str) -> Result<Command> {
        let mut command = self.command(insdel_binary()?, &format!("codebook call set.txt {args}"));
        command.args(["--left", self.run.flanks[0], "--right", self.run.flanks[1]]);
        Ok(command)
    }

    /// The seconds for each of `count` reads.
    fn time(&self, command: Command, count: u64) -> Result<f64> {
        fs::write(self.folder.path().join("reads.fastq"), self.fastq(count))?;
        Ok(timed(command)?.0 / count as f64)
    }

    /// The peak memory once all reads are sent, while the program waits for more.
    fn memory(&self) -> Result<Option<f64>> {
        let mut child = self.insdel("")?.stdin(Stdio::piped()).spawn()?;
        let mut input = child.stdin.take().context("no pipe")?;
        input.write_all(self.fastq(20_000).as_bytes())?;
        let peak = peak_memory_of(child.id());
        drop(input);
        ensure!(child.wait()?.success(), "insdel failed");
        Ok(peak)
    }
}

fn calls(report: &mut Report) -> Result<()> {
    let version = Command::new("cutadapt").arg("--version").output().ok();
    let cutadapt =
        version.map(|it| format!("cutadapt {}", String::from_utf8_lossy(&it.stdout).trim()));
    let speed = |time: f64| format!("{} reads/s", number(time.recip()));
    for (run, rate, count, options, target, theirs) in [
        (
            SAMPLES,
            0.1,
            200_000,
            "",
            Target::AtLeast(80_000.0),
            Some(("-e 0.2 --revcomp -g ", 3000)),
        ),
        (INLINE, 0.01, 1_000_000, "--edits 1", Target::None, Some(("-e 1 -g ^", 1_000_000))),
        (CELLS, 0.1, 100_000, "", Target::None, None),
        (SPOTS, 0.1, 50_000, "", Target::AtLeast(5000.0), None),
        (MILLION, 0.1, 10_000, "", Target::None, None),
    ] {
        let (files, args) = (Files::new(run, rate)?, format!("reads.fastq --threads 1 {options}"));
        let time = files.time(files.insdel(&args)?, count)?;
        report.figure(run.name, time.recip(), "reads/s", target);
        let mut peer = None;
        if let Some((name, (options, count))) = cutadapt.as_ref().zip(theirs) {
            let args = format!("--action none {options}file:adapters.fasta reads.fastq");
            let theirs = files.time(files.command("cutadapt", &args), count)?;
            report.beside(name, &speed(theirs));
            peer = Some(format!("cutadapt: {}", speed(theirs)));
        }
        if run.name == SAMPLES.name {
            report.headline("`codebook call` at 10% edits", "96 barcodes", &speed(time), peer);
        }
        if run.count == SPOTS.count {
            for (path, name) in [("avx2", "AVX2"), ("portable", "portable")] {
                let mut command = files.insdel(&args)?;
                command.env("INSDEL_CPU", path);
                let lower = files.time(command, count)?;
                report.beside(name, &speed(lower));
            }
        }
        if let Some(peak) =
            (run.count == MILLION.count).then(|| files.memory()).transpose()?.flatten()
        {
            report.figure("Its peak memory", peak / 1e6, "MB", Target::AtMost(500.0));
        }
    }
    report.opening(
        "Each figure is from the CPU time of one whole run. `codebook call` builds its index and \
         reads cached FASTQ, with the reads of \
         [the guide](guides/barcodes.md#how-often-a-call-is-right), at 10% edits unless stated. \
         Cases are words × bases.",
    );
    report.paragraph(match cutadapt {
        Some(_) => {
            "cutadapt gets each word with its flank as an adapter, and `-e 0.2 --revcomp`, or \
             `-e 1` with anchored adapters, which it indexes."
        }
        None => "The peer, cutadapt, was not on the PATH.",
    });
    Ok(())
}

fn designs(report: &mut Report) -> Result<()> {
    const FREE: &str = "--gc 60 --max-run 2 --avoid GGC --forward-only --hairpin 3";
    const BITS: &str = "--edits 2 --alphabet 01 --deletions";
    let design = |options: String| -> Result<String> {
        let mut command = Command::new(insdel_binary()?);
        command.args(format!("codebook design --threads 1 {options}").split_whitespace());
        let (time, words) = timed(command)?;
        let count = words.iter().filter(|&&byte| byte == b'\n').count();
        Ok(format!("{count} in {}", duration(time)))
    };
    let ends = ["", "--end cut", "--right ATCTCG"];
    let mut table = Table::new(["Length", "Edits", "Words", "`--end cut`", "`--right ATCTCG`"]);
    let sizes = [(10, 1, 3), (12, 2, 3), (14, 2, 1), (16, 2, 1), (24, 2, 1), (34, 4, 1)];
    for (len, edits, count) in sizes.into_iter().take(if report.quick() { 1 } else { usize::MAX }) {
        let mut row = vec![len.to_string(), edits.to_string()];
        for end in &ends[..count] {
            row.push(design(format!("--length {len} --edits {edits} {end} {FREE}"))?);
        }
        row.resize(2 + ends.len(), String::new());
        table.row(row);
    }
    report.paragraph(format!("`codebook design`, with the rules of FREE barcodes, `{FREE}`:"));
    report.table(&table);
    if !report.quick() {
        let binary = (11..=16).map(|len| design(format!("--length {len} {BITS}")));
        let binary = binary.collect::<Result<Vec<_>>>()?.join(", ");
        report
            .paragraph(format!("With `{BITS}`, the words found at lengths 11 to 16 are {binary}."));
    }
    Ok(())
}

fn main() -> Result<()> {
    let mut report = Report::new("codebook");
    calls(&mut report)?;
    designs(&mut report)?;
    report.finish()
}
