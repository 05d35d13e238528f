//! The project's own tasks: `cargo xtask --help` lists them.

mod bench;
mod c;
mod catalog;
mod docs;
mod lint;
mod manual;
mod python;
mod shell;
mod suite;
mod suites;
mod targets;
mod verify;

use clap::Parser;

/// Checks and measures the insdel workspace.
#[derive(Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask")]
enum Task {
    /// Runs rustfmt, clippy and rustdoc with warnings denied, checks the dependency rules, and
    /// compiles the fuzz targets and the firmware.
    #[command(after_help = "Example:\n  cargo xtask lint")]
    Lint,
    /// Runs all tests, then checks every code against its guarantee and every paper's figures.
    #[command(after_help = "Examples:\n  cargo xtask verify\n  cargo xtask verify vt-qary --deep")]
    Verify(verify::Args),
    /// Runs the benchmarks and writes docs/performance.md.
    #[command(after_help = "Examples:\n  cargo xtask bench --quick\n  cargo xtask bench burst")]
    Bench(bench::Args),
    /// Rewrites the generated tables in the docs.
    #[command(after_help = "Example:\n  cargo xtask docs")]
    Docs,
    /// Builds the Python wheel in a virtual environment, and runs ruff, mypy and pytest on it.
    #[command(after_help = "Examples:\n  cargo xtask python\n  cargo xtask python --bench")]
    Python(python::Args),
    /// Builds the packets in C, holds them to those in Rust, and packs them as a zip.
    #[command(after_help = "Examples:\n  cargo xtask c\n  CC=clang cargo xtask c --deep --avr")]
    C(c::Args),
    /// Builds the no_std crates for a Cortex-M0, a big-endian target and wasm32, and runs them.
    /// Checks the command for Windows and macOS.
    #[command(after_help = "Examples:\n  cargo xtask targets\n  cargo xtask targets windows")]
    Targets(targets::Args),
}

fn main() -> anyhow::Result<()> {
    let task = Task::parse();
    std::env::set_current_dir(shell::workspace_root())?;
    match task {
        Task::Lint => lint::run(),
        Task::Verify(args) => verify::run(&args),
        Task::Bench(args) => bench::run(&args),
        Task::Python(args) => python::run(&args),
        Task::C(args) => c::run(&args),
        Task::Targets(args) => targets::run(&args),
        Task::Docs => suites::all(false)
            .iter()
            .flat_map(|suite| &suite.tables)
            .chain(&catalog::tables())
            .try_for_each(docs::Generated::rewrite),
    }
}
