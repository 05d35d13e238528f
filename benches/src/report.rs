//! One crate's measurements.

use std::fs;
use std::hint::black_box;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use criterion::{Criterion, SamplingMode};

use crate::units::with_unit;
use crate::{Checks, Plot, Table, Target, duration, durations, number};

const LINE_LEN: usize = 105;

/// A row of a section's general table.
#[derive(Debug)]
struct Row {
    case: String,
    measured: String,
    baselines: Vec<String>,
}

fn table(rows: &[Row]) -> Table {
    let columns = if rows.iter().all(|row| row.baselines.is_empty()) { 2 } else { 3 };
    let mut table = Table::new(&["Case", "Measured", "Baseline"][..columns]);
    for row in rows {
        table.row(&[&row.case, &row.measured, &row.baselines.join("; ")][..columns]);
    }
    table
}

/// Breaks a paragraph into lines, but never before a sign or a number, which could start a list.
fn wrapped(text: &str) -> String {
    let may_start = |word: &str| word.starts_with(|c: char| c.is_alphabetic() || "`[(".contains(c));
    let (words, mut lines) = (Vec::from_iter(text.split_whitespace()), Vec::<String>::new());
    for piece in words.chunk_by(|_, next| !may_start(next)).map(|piece| piece.join(" ")) {
        match lines.last_mut() {
            Some(line) if line.chars().count() + piece.chars().count() < LINE_LEN => {
                *line += &format!(" {piece}");
            }
            _ => lines.push(piece),
        }
    }
    lines.join("\n")
}

/// The middle one of `times`, which must not be empty.
pub fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

/// The release build of the `insdel` program.
///
/// # Errors
///
/// If the benchmark was not started by `cargo xtask bench`, which builds it.
pub fn insdel_binary() -> Result<PathBuf> {
    let path = std::env::var_os("INSDEL_BENCH_BINARY");
    Ok(path.context("run this with `cargo xtask bench`, or set INSDEL_BENCH_BINARY")?.into())
}

/// Takes times, all in seconds, and collects them into a section of the report.
///
/// A section has its opening, a general table, further paragraphs and tables, and its plots.
#[derive(Debug)]
pub struct Report {
    /// For figures that the page leaves out, sums up, or shows in a table of another shape.
    pub checks: Checks,
    name: &'static str,
    folder: PathBuf,
    quick: bool,
    headlines: Vec<String>,
    opening: Vec<String>,
    rows: Vec<Row>,
    parts: Vec<String>,
    plots: Vec<(String, Plot)>,
}

impl Report {
    /// An empty section for the crate `name`.
    pub fn new(name: &'static str) -> Self {
        let fallback = || concat!(env!("CARGO_MANIFEST_DIR"), "/../target/bench-report").into();
        let root = PathBuf::from(std::env::var_os("INSDEL_BENCH_REPORT").unwrap_or_else(fallback));
        Self {
            name,
            folder: root.join(name),
            quick: std::env::var_os("INSDEL_BENCH_QUICK").is_some(),
            checks: Checks::new(),
            headlines: Vec::new(),
            opening: Vec::new(),
            rows: Vec::new(),
            parts: Vec::new(),
            plots: Vec::new(),
        }
    }

    /// Whether to leave out the slowest cases.
    pub fn quick(&self) -> bool {
        self.quick
    }

    /// The median time of `work`, by criterion. It makes at least eleven calls.
    ///
    /// # Errors
    ///
    /// If criterion leaves no estimate.
    pub fn time<T>(&self, label: &str, mut work: impl FnMut() -> T) -> Result<f64> {
        let milliseconds = if self.quick { 100 } else { 600 };
        let id: String = label
            .chars()
            .map(|c| if c.is_ascii_alphanumeric() { c } else { '-' })
            .take(60)
            .collect();
        let id = id.to_ascii_lowercase();
        let mut criterion = Criterion::default()
            .output_directory(&self.folder)
            .without_plots()
            .nresamples(1001)
            .sample_size(if self.quick { 10 } else { 20 })
            .warm_up_time(Duration::from_millis(milliseconds / 4))
            .measurement_time(Duration::from_millis(milliseconds));
        let mut group = criterion.benchmark_group("criterion");
        group.sampling_mode(SamplingMode::Flat).bench_function(&id, |b| b.iter(&mut work));
        group.finish();
        let results = self.folder.join("criterion").join(id);
        let estimates = fs::read(results.join("new/estimates.json"))
            .with_context(|| format!("criterion left no estimate for {label}"))?;
        fs::remove_dir_all(results)?;
        let estimates: serde_json::Value = serde_json::from_slice(&estimates)?;
        Ok(estimates["median"]["point_estimate"].as_f64().context("no median")? * 1e-9)
    }

    /// The time of `work` for one of `inputs`. Taking them in turn keeps the branch predictor from
    /// learning one.
    ///
    /// # Errors
    ///
    /// As for [`Self::time`].
    pub fn time_each<T, R>(
        &self,
        label: &str,
        inputs: &[T],
        mut work: impl FnMut(&T) -> R,
    ) -> Result<f64> {
        let all = || black_box(inputs).iter().for_each(|input| drop(black_box(work(input))));
        Ok(self.time(label, all)? / inputs.len() as f64)
    }

    /// The median time of three calls (one with `--quick`), for work that takes 0.1 s or more.
    pub fn time_slow<T>(&self, label: &str, mut work: impl FnMut() -> T) -> f64 {
        let [time] = self.time_in_turn(3, [()], |()| work());
        println!("{label}: {}", duration(time));
        time
    }

    /// The median time of `work` for each of `cases`, over so many `rounds` (one with `--quick`).
    /// The cases take turns, so that a machine whose speed drifts slows them all alike.
    pub fn time_in_turn<C, T, const N: usize>(
        &self,
        rounds: usize,
        cases: [C; N],
        mut work: impl FnMut(&C) -> T,
    ) -> [f64; N] {
        let mut times = [const { Vec::new() }; N];
        for _ in 0..if self.quick { 1 } else { rounds } {
            for (case, times) in cases.iter().zip(&mut times) {
                let start = Instant::now();
                black_box(work(case));
                times.push(start.elapsed().as_secs_f64());
            }
        }
        times.map(median)
    }

    /// A row of the general table. One that would repeat the last is left out.
    pub fn row(&mut self, case: &str, measured: String) {
        if !self.rows.last().is_some_and(|row| row.case == case && row.measured == measured) {
            self.rows.push(Row { case: case.into(), measured, baselines: Vec::new() });
        }
    }

    /// Adds a baseline to the last row.
    pub fn beside(&mut self, name: &str, measured: &str) {
        if let Some(row) = self.rows.last_mut() {
            row.baselines.push(format!("{name}: {measured}"));
        }
    }

    /// A row, and [`Checks::speed`]. Baselines of one case in succession share the row.
    pub fn speed(&mut self, case: &str, time: f64, baseline: (&str, f64), target: Target) {
        self.checks.speed(case, time, baseline, target);
        self.row(case, duration(time));
        self.beside(baseline.0, &duration(baseline.1));
    }

    /// A row, and [`Checks::seconds`].
    pub fn seconds(&mut self, figure: &str, time: f64, target: Target) {
        self.checks.seconds(figure, time, target);
        self.row(figure, duration(time));
    }

    /// A row for the times to encode and to decode. `target` is for each.
    pub fn pair(&mut self, case: &str, times: [f64; 2], target: Target) {
        for (action, time) in ["encode", "decode"].into_iter().zip(times) {
            self.checks.seconds(&format!("{case}: {action}"), time, target);
        }
        self.row(case, durations(&times));
    }

    /// A row, and [`Checks::figure`].
    pub fn figure(&mut self, figure: &str, value: f64, unit: &str, target: Target) {
        self.checks.figure(figure, value, unit, target);
        self.row(figure, with_unit(number(value), unit));
    }

    /// A row of the table that opens the page. It repeats a measurement of this section.
    pub fn headline(&mut self, task: &str, size: &str, ours: &str, peer: Option<String>) {
        let peer = peer.as_deref().unwrap_or("-");
        self.headlines.push(format!("| [{task}](#{}) | {size} | {ours} | {peer} |", self.name));
    }

    /// A paragraph before the general table.
    pub fn opening(&mut self, text: &str) {
        self.opening.push(wrapped(text));
    }

    /// A paragraph after it.
    pub fn paragraph(&mut self, text: impl AsRef<str>) {
        self.parts.push(wrapped(text.as_ref()));
    }

    /// A table of another shape, among those paragraphs.
    pub fn table(&mut self, table: &Table) {
        self.parts.push(table.markdown());
    }

    /// A plot at the end of the section, stored as `CRATE-NAME.svg`.
    pub fn plot(&mut self, name: &str, plot: Plot) {
        self.plots.push((format!("{}-{name}.svg", self.name), plot));
    }

    /// Prints the figures beside their targets, and leaves the section, its headlines and its plots
    /// for `cargo xtask bench`.
    ///
    /// # Errors
    ///
    /// If a file cannot be written.
    pub fn finish(self) -> Result<()> {
        fs::create_dir_all(&self.folder)?;
        println!("{}", self.checks);
        self.parts.iter().for_each(|part| println!("{}\n", part.trim()));
        fs::write(self.folder.join("headlines.md"), self.headlines.join("\n"))?;
        let mut parts = self.opening;
        parts.extend((!self.rows.is_empty()).then(|| table(&self.rows).markdown()));
        parts.extend(self.parts);
        for (file, plot) in self.plots {
            fs::write(self.folder.join(&file), plot.svg()?)?;
            parts.push(format!("![{}](plots/{file})", plot.title()));
        }
        let section = parts.iter().map(|part| part.trim()).collect::<Vec<_>>().join("\n\n");
        Ok(fs::write(self.folder.join("section.md"), section)?)
    }
}
