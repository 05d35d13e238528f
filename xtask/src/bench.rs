//! `cargo xtask bench`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::shell::{self, cargo};

const REPORT: &str = "docs/performance.md";
/// Starts the line with the machine and the commit, of the page or of one section.
const CONDITIONS: &str = "Measured on ";
const METHOD: &str = "\
`cargo xtask bench` writes this page from the programs in `benches/`, and prints further figures beside
their targets. With a crate's name it rewrites that crate's part alone.

- We ran every peer and baseline ourselves, in the same run, unless its figure is said to be quoted. A
  textbook baseline is the direct method, one symbol at a time.
- Times are medians on one core, for random data, unless stated otherwise. They can differ by a third or
  more between runs on a shared machine.
- Two times in one cell are to encode and to decode. Random edits are deletions, insertions and
  substitutions in equal shares.
- Builds are plain `--release`, with no target flags. The baselines AVX2 and portable are our own paths
  for other CPUs; the latter has SSE2 on x86-64.
";

#[derive(clap::Args)]
pub struct Args {
    /// Only the crates whose name contains this
    filter: Option<String>,
    /// Fewer samples, and the slowest cases left out
    #[arg(long)]
    quick: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let filter = args.filter.as_deref().unwrap_or_default();
    let manifest = fs::read_to_string("benches/Cargo.toml")?;
    let all = declared_targets(&manifest);
    let targets: Vec<_> = all.iter().filter(|name| name.contains(filter)).collect();
    ensure!(!targets.is_empty(), "no benchmark matches {filter:?}; there are {}", all.join(", "));

    let target_dir = shell::target_dir()?;
    let results = target_dir.join("bench-report");
    let binary = target_dir.join(format!("release/insdel{}", std::env::consts::EXE_SUFFIX));
    let conditions = conditions(args.quick)?;
    // One selection of packages for both commands, so that they share their dependencies.
    let packages = "--locked --package benches --package insdel-cli";
    let benches: String = targets.iter().map(|name| format!(" --bench {name}")).collect();
    shell::run(&mut cargo(&format!("build --release {packages} --bin insdel{benches}")))?;
    for name in targets {
        let folder = results.join(name);
        if folder.exists() {
            fs::remove_dir_all(&folder)?;
        }
        let mut bench = cargo(&format!("bench --quiet {packages} --bench {name}"));
        bench.env("INSDEL_BENCH_REPORT", &results).env("INSDEL_BENCH_BINARY", &binary);
        if args.quick {
            bench.env("INSDEL_BENCH_QUICK", "1");
        }
        shell::run(&mut bench)?;
        publish(name, &all, &folder, &conditions)?;
    }
    eprintln!("Wrote {REPORT}");
    Ok(())
}

/// The names of the `[[bench]]` tables of `manifest`. Their order is that of the report.
fn declared_targets(manifest: &str) -> Vec<&str> {
    let tables = manifest.split("[[bench]]").skip(1);
    tables.filter_map(|table| table.split_once("name = \"")?.1.split('"').next()).collect()
}

/// The machine, the compiler and the commit.
fn conditions(quick: bool) -> Result<String> {
    let cpu_info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = cpu_info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    let cpu = model.map_or(std::env::consts::ARCH, |(_, name)| name.trim());
    let widest = [(" avx512_bitalg", " with AVX-512"), (" avx2", " with AVX2")];
    let vectors = widest.iter().find(|(flag, _)| cpu_info.contains(flag)).map_or("", |set| set.1);
    let cores = std::thread::available_parallelism()?;
    let rustc = shell::output(Command::new("rustc").arg("--version"))?;
    let rustc = rustc.split(" (").next().unwrap_or_default();
    let git = |args: &str| shell::output(Command::new("git").args(args.split(' ')));
    let commit = git("rev-parse --short HEAD").unwrap_or_else(|_| "unknown".into());
    let edited = git("status --porcelain -- crates benches").is_ok_and(|list| !list.is_empty());
    let edited = if edited { " with local changes" } else { "" };
    let mode = if quick { ", `--quick`" } else { "" };
    let os = std::env::consts::OS;
    Ok(format!("{cpu}{vectors}, {cores} cores, {os}, {rustc}, commit {commit}{edited}{mode}."))
}

/// Moves the section and the plots that a benchmark left in `folder` into the docs.
fn publish(name: &str, all: &[&str], folder: &Path, conditions: &str) -> Result<()> {
    fs::create_dir_all("docs/plots")?;
    for file in fs::read_dir(folder)? {
        let file = file?;
        if file.path().extension().is_some_and(|extension| extension == "svg") {
            fs::copy(file.path(), PathBuf::from("docs/plots").join(file.file_name()))?;
        }
    }
    let old = fs::read_to_string(REPORT).unwrap_or_default().replace("\r\n", "\n");
    let body = fs::read_to_string(folder.join("section.md"))?;
    let headlines = fs::read_to_string(folder.join("headlines.md"))?;
    let new = Section { name, conditions, headlines: headlines.lines().collect(), body: &body };
    Ok(fs::write(REPORT, updated(&old, all, &new))?)
}

/// What one benchmark adds to the page.
#[derive(Clone)]
struct Section<'a> {
    name: &'a str,
    conditions: &'a str,
    /// Its rows of the opening table, each with a link to the section.
    headlines: Vec<&'a str>,
    body: &'a str,
}

impl<'a> Section<'a> {
    fn read(page: &'a str, name: &'a str) -> Option<Self> {
        let opening = page.split_once("<!-- begin ")?.0;
        let text = page.split_once(&format!("<!-- begin {name} -->\n\n## {name}\n\n"))?.1;
        let text = text.split_once(&format!("<!-- end {name} -->"))?.0;
        let (conditions, body) = match text.strip_prefix(CONDITIONS) {
            Some(own) => own.split_once('\n')?,
            None => (opening.lines().find_map(|line| line.strip_prefix(CONDITIONS))?, text),
        };
        let link = format!("](#{name}) |");
        let headlines = opening.lines().filter(|line| line.contains(&link)).collect();
        Some(Self { name, conditions, headlines, body })
    }
}

/// The page `old` with the section `new`. The commonest conditions stand once, at the top.
fn updated(old: &str, all: &[&str], new: &Section) -> String {
    let section =
        |name| if name == new.name { Some(new.clone()) } else { Section::read(old, name) };
    let sections: Vec<_> = all.iter().copied().filter_map(section).collect();
    let count =
        |conditions: &&str| sections.iter().filter(|it| it.conditions == *conditions).count();
    let shared = sections.iter().map(|it| it.conditions).max_by_key(count).unwrap_or_default();

    let mut page =
        String::from("# Performance\n\n| Task | Size | Ours | Peer |\n|---|---|---|---|\n");
    page.extend(sections.iter().flat_map(|it| &it.headlines).flat_map(|&row| [row, "\n"]));
    page += &format!("\n{CONDITIONS}{shared}\n");
    if count(&shared) < sections.len() {
        page += "A section that was measured otherwise says so, and that holds for its rows above too.\n";
    }
    page += &format!("\n{METHOD}");
    for Section { name, conditions, body, .. } in &sections {
        page += &format!("\n<!-- begin {name} -->\n\n## {name}\n\n");
        if *conditions != shared {
            page += &format!("{CONDITIONS}{conditions}\n\n");
        }
        page += &format!("{}\n\n<!-- end {name} -->\n", body.trim());
    }
    page
}

#[cfg(test)]
mod tests {
    use super::{Section, updated};

    fn run(page: &str, name: &str, conditions: &str) -> String {
        let row = format!("| [Task](#{name}) | {} |", conditions.len());
        let new = Section { name, conditions, headlines: vec![&row], body: "Text." };
        updated(page, &["a", "b", "c"], &new)
    }

    fn run_all(page: &str, conditions: &str) -> String {
        ["a", "b", "c"].iter().fold(page.into(), |page, name| run(&page, name, conditions))
    }

    #[test]
    fn conditions_stand_once_unless_a_section_is_rerun_alone() {
        let page = run_all("", "old.");
        assert_eq!(page.matches("Measured on").count(), 1);

        let mixed = run(&page, "b", "newer.");
        assert!(mixed.contains("| [Task](#a) | 4 |\n| [Task](#b) | 6 |\n| [Task](#c) | 4 |\n\n"));
        assert!(mixed.contains("## b\n\nMeasured on newer.\n\nText."));
        assert_eq!(mixed.matches("Measured on old.").count(), 1);
        assert_eq!(run(&mixed, "a", "old."), mixed);
        assert_eq!(run_all(&mixed, "old."), page);
    }
}
