//! `insdel simulate`.

use std::ops::RangeInclusive;

use anyhow::{Result, ensure};
use codes_catalog::{AnyCode, Code, Error, Symbols, Visitor};
use codes_channel::{Sweep, Tally};
use indicatif::ProgressBar;
use insdel_report::{Plot, Point, Scale, Table};
use serde_json::{Value, json};

use crate::files::PlotArgs;
use crate::outcome::Outcome;
use crate::{options, progress, results};

/// Measures how often codes fail on a random channel
#[derive(clap::Args)]
#[command(after_help = "\
Each P is a chance for each symbol, or a list of them; every combination is run. With no P at all,
the channel is --delete 0.001,0.003,0.01,0.03.

Examples:
  insdel simulate tree:n=150,m=225 --delete .02 --insert .02 --flip .02 --reads 1,3 --trials 1000
  insdel simulate vt:n=64 vt-edit:n=64 --delete 0.001,0.003,0.01 --flip 0.001 --plot rates.svg")]
pub struct Args {
    /// The codes, such as vt:n=64; `insdel codes` lists them
    #[arg(required = true, value_name = "SPEC")]
    specs: Vec<String>,
    /// The chance that a symbol starts a deletion
    #[arg(long, value_name = "P", value_delimiter = ',', allow_hyphen_values = true)]
    delete: Vec<f64>,
    /// The chance that a symbol starts an insertion
    #[arg(long, value_name = "P", value_delimiter = ',', allow_hyphen_values = true)]
    insert: Vec<f64>,
    /// The chance that a symbol starts a substitution
    #[arg(long, value_name = "P", value_delimiter = ',', allow_hyphen_values = true)]
    flip: Vec<f64>,
    /// The symbols that each error covers: exactly B, or a range such as 1-3
    #[arg(long, value_name = "B", default_value = "1", value_parser = options::burst_lengths)]
    burst: RangeInclusive<usize>,
    /// Errors come in bursts and vary from read to read, as a nanopore's do; each P is then a mean
    #[arg(long, conflicts_with = "burst")]
    nanopore: bool,
    /// The reads of each word, or a list. A guaranteed code decodes each alone and takes a vote
    #[arg(long, value_name = "R", default_value = "1", value_delimiter = ',')]
    reads: Vec<usize>,
    /// The words sent for each code and channel
    #[arg(long, value_name = "N", default_value = "10000", value_parser = options::count)]
    trials: u64,
    /// The same seed gives the same counts, on any number of threads
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    plotting: PlotArgs,
    /// Prints one JSON object
    #[arg(long)]
    json: bool,
    /// Prints the same as CSV
    #[arg(long, conflicts_with = "json")]
    csv: bool,
}

const KINDS: [&str; 3] = ["delete", "insert", "flip"];
const MAX_ROWS: usize = 100_000;

/// One code on one channel.
struct Row<'a> {
    spec: &'a str,
    /// In the order of [`KINDS`].
    chances: [f64; 3],
    reads: usize,
    tally: Tally,
}

impl Row<'_> {
    fn counts(&self) -> [(&'static str, u64); 3] {
        [("right", self.tally.right), ("refused", self.tally.refused), ("wrong", self.tally.wrong)]
    }
}

struct Trials<'a> {
    sweep: &'a Sweep,
    trials: u64,
    bar: &'a ProgressBar,
}

impl Visitor for Trials<'_> {
    type Output = Result<Vec<Tally>, Error>;

    fn visit<M: Symbols + ?Sized, W: Symbols + ?Sized>(
        self,
        code: &dyn Code<Message = M, Word = W>,
    ) -> Self::Output {
        let (before, total) =
            (self.bar.position(), self.trials as f64 * self.sweep.chances().len() as f64);
        self.sweep.run(
            code,
            0..self.trials,
            codes_channel::progress::Progress::new(&|_, share| {
                self.bar.set_position(before + (share * total) as u64);
                std::ops::ControlFlow::Continue(())
            }),
        )
    }
}

pub fn run(args: Args) -> Result<Outcome> {
    let mut lists = [args.delete.clone(), args.insert.clone(), args.flip.clone()];
    if lists.iter().all(Vec::is_empty) {
        lists[0] = vec![0.001, 0.003, 0.01, 0.03];
    }
    lists.iter_mut().filter(|list| list.is_empty()).for_each(|list| list.push(0.0));
    let count = lists
        .iter()
        .fold(args.specs.len() * args.reads.len(), |count, list| count.saturating_mul(list.len()));
    ensure!(
        count <= MAX_ROWS,
        "the lists make {count} combinations; shorten them to at most {MAX_ROWS}"
    );

    let sweep =
        Sweep::new(&lists[0], &lists[1], &lists[2], args.burst.clone())?.with_seed(args.seed);
    let sweep = if args.nanopore { sweep.like_nanopore() } else { sweep };
    let sweeps = args.reads.iter().map(|&reads| sweep.clone().with_reads(reads));
    let sweeps = sweeps.collect::<Result<Vec<_>, _>>()?;
    let codes = args.specs.iter().map(|spec| spec.parse()).collect::<Result<Vec<AnyCode>, _>>()?;
    for (spec, code) in args.specs.iter().zip(&codes) {
        let (inserted, most) = (sweep.inserted(code.codeword_len()), Sweep::MAX_INSERTED);
        ensure!(
            inserted <= most as f64,
            "a word of {spec} would gain about {inserted:.0} symbols, and the most is {most}; \
             lower --insert or --burst"
        );
    }
    let format = args.json.then_some("--json").or(args.csv.then_some("--csv"));
    let (plot_file, stdout) = args.plotting.create(format)?;

    let bar = progress::things("simulating", args.trials.saturating_mul(count as u64));
    let mut rows = Vec::new();
    for (spec, code) in args.specs.iter().zip(&codes) {
        for (sweep, &reads) in sweeps.iter().zip(&args.reads) {
            let tallies = code.visit(Trials { sweep, trials: args.trials, bar: &bar })?;
            let row = |(chances, tally)| Row { spec, chances, reads, tally };
            rows.extend(sweep.chances().zip(tallies).map(row));
        }
    }
    drop(bar);

    if let Some(file) = plot_file {
        file.save(plot(&rows, &lists).svg()?)?;
    }
    if args.json || args.csv {
        let results: Value = rows.iter().map(|row| object(row, &args.burst)).collect();
        let all = json!({ "seed": args.seed, "nanopore": args.nanopore, "results": results });
        if args.csv { stdout.print(results::csv(&all))? } else { stdout.json(&all)? }
    } else {
        stdout.print(format_args!(
            "{}\nRates are for each word, with 95% confidence intervals.",
            table(&rows)
        ))?;
    }
    Ok(Outcome::Done)
}

fn object(row: &Row<'_>, burst: &RangeInclusive<usize>) -> Value {
    let mut object = json!({ "spec": row.spec });
    KINDS.into_iter().zip(row.chances).for_each(|(kind, chance)| object[kind] = json!(chance));
    object["burst_min"] = json!(burst.start());
    object["burst"] = json!(burst.end());
    object["reads"] = json!(row.reads);
    object["trials"] = json!(row.tally.trials());
    for (name, count) in row.counts() {
        object[name] = json!(count);
        object[format!("{name}_interval")] = json!(row.tally.interval(count));
    }
    object
}

fn table(rows: &[Row<'_>]) -> Table {
    let rate = |value: f64| {
        if value == 0.0 {
            "0".into()
        } else if value < 0.01 {
            format!("{value:.1e}")
        } else {
            format!("{value:.4}")
        }
    };
    let has_reads = rows.iter().any(|row| row.reads > 1);
    let header =
        ["code", "delete", "insert", "flip", "reads", "trials", "right", "refused", "wrong"];
    let mut table = Table::new(header.into_iter().filter(|&name| has_reads || name != "reads"));
    for row in rows {
        let trials = row.tally.trials();
        let mut cells = vec![row.spec.to_owned()];
        cells.extend(row.chances.map(|chance| chance.to_string()));
        cells.extend(has_reads.then(|| row.reads.to_string()));
        cells.push(trials.to_string());
        cells.extend(row.counts().map(|(_, count)| {
            let (low, high) = row.tally.interval(count);
            format!("{} [{}, {}]", rate(count as f64 / trials as f64), rate(low), rate(high))
        }));
        table.row(cells);
    }
    table
}

/// The longest list runs along the x axis. Each code, with each number of reads and each value of
/// the other lists, is a curve.
fn plot(rows: &[Row<'_>], lists: &[Vec<f64>; 3]) -> Plot {
    let richness =
        |kind: &usize| (lists[*kind].len(), lists[*kind].iter().any(|&chance| chance > 0.0));
    let along = (0..3).rev().max_by_key(richness).unwrap_or(0);
    let mut curves: Vec<(String, Vec<(f64, Point)>)> = Vec::new();
    for row in rows {
        let others = (0..3).filter(|&kind| kind != along && row.chances[kind] > 0.0);
        let code = match row.reads {
            1 => row.spec.to_owned(),
            reads => format!("{}, {reads} reads", row.spec),
        };
        let name = others
            .fold(code, |name, kind| format!("{name}, {} {}", KINDS[kind], row.chances[kind]));
        let failures = row.tally.refused + row.tally.wrong;
        let (x, (low, high)) = (row.chances[along], row.tally.interval(failures));
        let point =
            (x, Point::new(x, failures as f64 / row.tally.trials() as f64).within(low, high));
        match curves.iter_mut().find(|(known, _)| *known == name) {
            Some((_, points)) => points.push(point),
            None => curves.push((name, vec![point])),
        }
    }
    let x_scale = if lists[along].contains(&0.0) { Scale::Linear } else { Scale::Log };
    let x_label = format!("chance for each symbol: {}", KINDS[along]);
    let mut plot = Plot::new(
        "Words refused or decoded wrongly",
        (&x_label, x_scale),
        ("failure rate", Scale::Log),
    );
    for (name, mut points) in curves {
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        plot.curve(name, points.into_iter().map(|(_, point)| point));
    }
    plot
}
