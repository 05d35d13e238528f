//! `cargo xtask verify`.

use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, anyhow, bail, ensure};
use codes_catalog::entries;
use insdel_report::Table;
use rayon::prelude::*;

use crate::shell::{self, cargo};
use crate::suite::{Fact, Guarantee, Suite};
use crate::{catalog, manual, suites};

#[derive(clap::Args)]
pub struct Args {
    /// Only this crate or code; `burst` is the crate
    filter: Option<String>,
    /// Adds longer words and more messages
    #[arg(long)]
    deep: bool,
    /// Skips `cargo test`
    #[arg(long)]
    no_tests: bool,
}

/// A row of one of the tables, and what failed in it.
type Row = (Vec<String>, Option<String>);

pub fn run(args: &Args) -> Result<()> {
    let mut suites = suites::all(args.deep);
    let mut failures = Vec::new();
    let packages = match &args.filter {
        Some(filter) => format!("--package {}", select(&mut suites, filter)?),
        None => {
            failures.extend(unchecked_entries(&suites));
            "--workspace --exclude benches".into()
        }
    };
    if !args.no_tests {
        shell::run(&mut cargo(&format!("test --locked --quiet {packages}")))?;
    }

    eprintln!("Checking guarantees and papers");
    let guarantees: Vec<_> = suites.iter().flat_map(|suite| &suite.guarantees).collect();
    let facts: Vec<_> = suites.iter().flat_map(|suite| &suite.facts).collect();
    let (guarantees, facts): (Vec<Row>, Vec<Row>) = rayon::join(
        || guarantees.into_par_iter().with_max_len(1).map(guarantee_row).collect(),
        || facts.into_par_iter().with_max_len(1).map(fact_row).collect(),
    );
    let chances: Vec<_> = suites.iter().flat_map(|suite| &suite.chances).collect();
    let chances: Vec<Row> = chances.into_par_iter().with_max_len(1).map(fact_row).collect();
    let pages = if args.filter.is_none() { manual_rows()? } else { Vec::new() };
    let overview = catalog::tables();
    let tables = suites.iter().flat_map(|suite| &suite.tables);
    let tables: Vec<_> = tables.chain(overview.iter().filter(|_| args.filter.is_none())).collect();
    let total = guarantees.len() + chances.len() + facts.len() + pages.len() + tables.len();
    failures.extend(tables.iter().filter_map(|table| Some(format!("{:#}", table.check().err()?))));

    let columns = [
        "Code",
        "Parameters",
        "Messages",
        "Patterns",
        "Of them",
        "Other words",
        "Failures",
        "Seconds",
    ];
    print_table("Each code against its guarantee", &columns, guarantees, &mut failures);
    let columns = ["Code", "Claim", "Result", "Seconds", "Found"];
    print_table("Each likely code against its stated chance", &columns, chances, &mut failures);
    let columns = ["Paper", "Table, example or claim", "Result", "Seconds", "Found"];
    print_table("Each paper against ours", &columns, facts, &mut failures);
    let columns = ["Page", "Result", "Seconds", "Tried"];
    print_table("Each page of the manual", &columns, pages, &mut failures);
    failures.iter().for_each(|failure| eprintln!("FAILED {failure}"));
    println!(
        "\nverify: {} passed, {} failed",
        total.saturating_sub(failures.len()),
        failures.len()
    );
    ensure!(failures.is_empty(), "verification failed");
    Ok(())
}

/// Keeps the checks that `filter` names, and returns their crate.
fn select(suites: &mut Vec<Suite>, filter: &str) -> Result<String> {
    let folders =
        fs::read_dir("crates")?.map(|folder| Ok(folder?.file_name().display().to_string()));
    let mut crates = folders.collect::<Result<Vec<_>>>()?;
    crates.sort();
    if crates.iter().any(|name| name == filter) {
        suites.retain(|suite| suite.crate_name == filter);
        return Ok(filter.into());
    }
    for suite in suites.iter_mut() {
        suite.guarantees.retain(|guarantee| guarantee.code == filter);
        suite.chances.retain(|chance| chance.paper == filter);
        suite.facts.clear();
        suite.tables.clear();
    }
    match suites.iter().find(|suite| !suite.guarantees.is_empty() || !suite.chances.is_empty()) {
        Some(suite) => Ok(suite.crate_name.into()),
        None => bail!(
            "{filter:?} is no crate and no code.\nCrates: {}\nCodes: {}",
            crates.join(", "),
            entries().map(|entry| entry.name()).collect::<Vec<_>>().join(", ")
        ),
    }
}

fn unchecked_entries(suites: &[Suite]) -> Vec<String> {
    let checked = |name| suites.iter().flat_map(|suite| &suite.guarantees).any(|g| g.code == name);
    let unchecked = entries().map(|entry| entry.name()).filter(|&name| !checked(name));
    unchecked.map(|name| format!("{name} is in the catalog, but has no trial")).collect()
}

fn timed<T>(job: impl FnOnce() -> Result<T>) -> (Result<T>, String) {
    let start = Instant::now();
    let result = catch_unwind(AssertUnwindSafe(job)).unwrap_or_else(|_| Err(anyhow!("panicked")));
    (result, format!("{:.1}", start.elapsed().as_secs_f64()))
}

fn guarantee_row(guarantee: &Guarantee) -> Row {
    let Guarantee { code, parameters, check } = guarantee;
    let (result, seconds) = timed(check);
    let mut report = result.unwrap_or_else(|error| {
        let mut report = codes_channel::Report::default();
        (report.failures, report.first_failure) = (1, Some(format!("{error:#}")));
        report
    });
    if report.patterns == 0 && report.failures == 0 {
        (report.failures, report.first_failure) = (1, Some("nothing was tried".into()));
    }
    let cells = vec![
        code.clone(),
        parameters.clone(),
        report.messages.to_string(),
        report.patterns.to_string(),
        if report.sampled { "sampled" } else { "all" }.into(),
        report.outside_words.to_string(),
        report.failures.to_string(),
        seconds,
    ];
    let detail = report.first_failure.unwrap_or_default();
    (cells, (report.failures > 0).then(|| format!("{code} {parameters}: {detail}")))
}

fn fact_row(fact: &Fact) -> Row {
    let Fact { paper, claim, check } = fact;
    let (result, seconds) = timed(check);
    let failure = result.as_ref().err().map(|error| format!("{paper}, {claim}: {error:#}"));
    let verdict = if result.is_ok() { "agrees" } else { "DIFFERS" };
    let found = result.unwrap_or_default();
    (vec![paper.to_string(), claim.clone(), verdict.into(), seconds, found], failure)
}

fn manual_rows() -> Result<Vec<Row>> {
    let row = |page: PathBuf| {
        let (result, seconds) = timed(|| manual::check(&page));
        let page = page.display().to_string();
        let failure = result.as_ref().err().map(|error| format!("{page}: {error:#}"));
        let verdict = if result.is_ok() { "works" } else { "FAILS" };
        (vec![page, verdict.into(), seconds, result.unwrap_or_default()], failure)
    };
    Ok(manual::pages()?.into_par_iter().with_max_len(1).map(row).collect())
}

fn print_table(title: &str, columns: &[&str], rows: Vec<Row>, failures: &mut Vec<String>) {
    if rows.is_empty() {
        return;
    }
    let mut table = Table::new(columns);
    for (cells, failure) in rows {
        table.row(cells);
        failures.extend(failure);
    }
    print!("\n{title}\n\n{table}");
}
