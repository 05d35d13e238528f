//! `insdel simulate`.

use std::collections::BTreeSet;

use insdel_report::{Plot, Point, Scale, Table};
use insdel_tasks::simulate::{self, Options, Row, Simulation};

use crate::files::{JsonArg, PlotArgs};
use crate::outcome::Outcome;
use crate::{progress, results};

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
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    plotting: PlotArgs,
    #[command(flatten)]
    format: JsonArg,
    /// Prints the same as CSV
    #[arg(long, conflicts_with = "json")]
    csv: bool,
}

pub fn run(Args { specs, options, plotting, format, csv }: Args) -> anyhow::Result<Outcome> {
    let (plot_file, stdout) =
        plotting.create(format.json.then_some("--json").or(csv.then_some("--csv")))?;
    let found =
        progress::watch("simulating", |progress| simulate::run(&specs, &options, progress))?;
    if let Some(file) = plot_file {
        file.save(plot(&found.results).svg()?)?;
    }
    match csv {
        true => stdout.print(results::csv(&found)?)?,
        false => stdout.show(format.json, &found, text)?,
    }
    Ok(Outcome::Done)
}

const KINDS: [&str; 3] = ["delete", "insert", "flip"];

/// In the order of [`KINDS`].
fn chances(row: &Row) -> [f64; 3] {
    [row.delete, row.insert, row.flip]
}

fn text(Simulation { results: rows, .. }: &Simulation) -> String {
    let rate = |value: f64| match value {
        0.0 => "0".into(),
        ..0.01 => format!("{value:.1e}"),
        _ => format!("{value:.4}"),
    };
    let has_reads = rows.iter().any(|row| row.reads > 1);
    let header =
        ["code", "delete", "insert", "flip", "reads", "trials", "right", "refused", "wrong"];
    let mut table = Table::new(header.into_iter().filter(|&name| has_reads || name != "reads"));
    for row in rows {
        let mut cells = vec![row.spec.clone()];
        cells.extend(chances(row).map(|chance| chance.to_string()));
        cells.extend(has_reads.then(|| row.reads.to_string()));
        cells.push(row.trials.to_string());
        let outcomes = [
            (row.right, row.right_interval),
            (row.refused, row.refused_interval),
            (row.wrong, row.wrong_interval),
        ];
        cells.extend(outcomes.map(|(count, (low, high))| {
            format!("{} [{}, {}]", rate(count as f64 / row.trials as f64), rate(low), rate(high))
        }));
        table.row(cells);
    }
    format!("{table}\nRates are for each word, with 95% confidence intervals.")
}

/// The chance with the most values runs along the x axis. Each code, with each number of reads and
/// each value of the other chances, is a curve.
fn plot(rows: &[Row]) -> Plot {
    let richness = |&kind: &usize| {
        let values: BTreeSet<_> = rows.iter().map(|row| chances(row)[kind].to_bits()).collect();
        (values.len(), values.last() > Some(&0))
    };
    let along = (0..3).rev().max_by_key(richness).unwrap_or(0);
    let mut curves: Vec<(String, Vec<(f64, Point)>)> = Vec::new();
    for row in rows {
        let (chances, x) = (chances(row), chances(row)[along]);
        let others = (0..3).filter(|&kind| kind != along && chances[kind] > 0.0);
        let code = match row.reads {
            1 => row.spec.clone(),
            reads => format!("{}, {reads} reads", row.spec),
        };
        let name =
            others.fold(code, |name, kind| format!("{name}, {} {}", KINDS[kind], chances[kind]));
        let point = (x, Point::new(x, row.failure_rate).within(row.failure_low, row.failure_high));
        match curves.iter_mut().find(|(known, _)| *known == name) {
            Some((_, points)) => points.push(point),
            None => curves.push((name, vec![point])),
        }
    }
    let has_zero = rows.iter().any(|row| chances(row)[along] == 0.0);
    let x_scale = if has_zero { Scale::Linear } else { Scale::Log };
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
