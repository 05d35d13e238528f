//! `cargo xtask lint`.

use anyhow::{Result, ensure};

use crate::shell::{cargo, output, run as execute};

pub fn run() -> Result<()> {
    execute(&mut cargo("fmt --all --check"))?;
    execute(&mut cargo("clippy --workspace --all-targets --all-features --locked -- -D warnings"))?;
    let mut doc = cargo("doc --workspace --no-deps --all-features --locked");
    execute(doc.env("RUSTDOCFLAGS", "-D warnings"))?;
    check_dependencies()
}

/// `vt-family` stays light, and nothing under a `no_std` crate turns on `std`.
fn check_dependencies() -> Result<()> {
    let tree = |args: &str| output(&mut cargo(&format!("tree --locked --prefix none {args}")));
    for (package, allowed) in [
        ("vt-family", ["vt-family", "codes-core", "cpufeatures"]),
        ("codes-core", ["codes-core", "bitvec", "thiserror"]),
    ] {
        for line in tree(&format!("--package {package} --edges normal --depth 1"))?.lines() {
            let name = line.split(' ').next().unwrap_or_default();
            ensure!(allowed.contains(&name), "{package} must not depend on {name}");
        }
    }
    for package in ["vt-family", "constrained", "burst", "permcodes"] {
        let features =
            tree(&format!("--package {package} --edges features,no-dev,no-build,no-proc-macro"))?;
        if let Some(line) = features.lines().find(|line| line.contains("feature \"std\"")) {
            anyhow::bail!("{package} must build without std, but needs {line}");
        }
    }
    Ok(())
}
