//! `cargo xtask targets`: the `no_std` crates on machines unlike the host, and the command on
//! other operating systems.

mod command;
pub mod firmware;
mod toolchain;

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use codes_catalog::{AnyCode, Code, Entry};

use crate::shell::{cargo, output};
use toolchain::is_installed;
pub use toolchain::{Toolchain, emulate};

/// The package that prints the known answers.
const PROGRAM: &str = "xtask/foreign";

struct Target {
    name: &'static str,
    triple: &'static str,
    emulator: &'static str,
    /// The emulator's arguments before the program's path, in groups that are split at spaces.
    arguments: &'static [&'static str],
}

const TARGETS: [Target; 3] = [
    Target {
        name: "cortex-m0",
        triple: "thumbv6m-none-eabi",
        emulator: "qemu-system-arm",
        arguments: &[
            "-M microbit -nodefaults -display none -nic none",
            "-global nrf51-soc.flash-size=0x200000 -global nrf51-soc.sram-size=0x4000000",
            "-chardev stdio,id=console -semihosting-config enable=on,chardev=console -kernel",
        ],
    },
    Target {
        name: "big-endian",
        triple: "aarch64_be-unknown-none-softfloat",
        emulator: "qemu-aarch64_be",
        arguments: &[],
    },
    Target {
        name: "wasm32",
        triple: "wasm32-unknown-unknown",
        emulator: "node",
        arguments: &["xtask/foreign/run-wasm.js"],
    },
];

#[derive(clap::Args)]
pub struct Args {
    /// Only this target.
    #[arg(value_parser = names())]
    target: Option<String>,
}

fn names() -> Vec<&'static str> {
    let systems = command::SYSTEMS.map(|(name, _)| name);
    TARGETS.iter().map(|target| target.name).chain(systems).collect()
}

/// A target that cannot be built fails the task. One that only lacks its emulator does not, nor
/// does a system whose standard library is missing.
pub fn run(args: &Args) -> Result<()> {
    check_coverage()?;
    let mut failed = Vec::new();
    let mut attempt = |name: &'static str, triple: &str, check: &dyn Fn() -> Result<String>| {
        if args.target.as_ref().is_none_or(|only| only == name) {
            let outcome = check().unwrap_or_else(|error| {
                failed.push(name);
                format!("FAILED: {error:#}")
            });
            println!("{name} ({triple}): {outcome}");
        }
    };
    for target in &TARGETS {
        attempt(target.name, target.triple, &|| check(target));
    }
    for (name, triple) in command::SYSTEMS {
        attempt(name, triple, &|| command::check(triple));
    }
    ensure!(failed.is_empty(), "failed on {}", failed.join(", "));
    Ok(())
}

/// The program must use every `no_std` crate, or a new one would go unbuilt.
fn check_coverage() -> Result<()> {
    fs::copy("Cargo.lock", format!("{PROGRAM}/Cargo.lock"))?;
    let tree = output(cargo("tree --prefix none --edges normal").current_dir(PROGRAM))?;
    for entry in fs::read_dir("crates")? {
        let entry = entry?;
        let source = fs::read_to_string(entry.path().join("src/lib.rs")).unwrap_or_default();
        let name = entry.file_name().display().to_string();
        ensure!(
            !source.contains("#![no_std]")
                || tree.lines().any(|line| line.split(' ').next() == Some(&name)),
            "{name} is no_std, but {PROGRAM}/Cargo.toml does not use it"
        );
    }
    Ok(())
}

fn check(target: &Target) -> Result<String> {
    let toolchain = Toolchain::find(target.triple)?;
    let extension = if target.triple.starts_with("wasm") { "wasm" } else { "" };
    let program = toolchain.build(PROGRAM)?.join("known-answers").with_extension(extension);
    let firmware = match target.triple.starts_with("thumb") {
        true => Some(toolchain.build(firmware::PACKAGE)?.join(firmware::PROGRAM)),
        false => None,
    };
    if !is_installed(target.emulator) {
        return Ok(format!("built, but NOT RUN: {} is missing", target.emulator));
    }
    let mut emulator = Command::new(target.emulator);
    emulator.args(target.arguments.iter().flat_map(|group| group.split(' '))).arg(program);
    let answers = compare(&String::from_utf8_lossy(&emulate(&mut emulator, Vec::new())?))?;
    match firmware {
        Some(program) => Ok(format!("{answers}; {}", firmware::check(target.emulator, &program)?)),
        None => Ok(answers),
    }
}

/// Holds each printed codeword to the catalog's, which the pinned digests hold in turn.
fn compare(printed: &str) -> Result<String> {
    let Some(answers) = printed.strip_suffix("done\n") else {
        let reason = printed.find("failed: ").map_or("no reason given", |at| &printed[at..]);
        bail!("the program stopped after {} lines: {}", printed.lines().count(), reason.trim());
    };
    let mut specs = BTreeSet::new();
    for line in answers.lines() {
        let fields: Vec<_> = line.split(';').collect();
        let [spec, message, word] = fields[..] else { bail!("cannot read the line {line:?}") };
        let entry = Entry::for_spec(spec)?;
        let mut pinned = entry.checks().digests.iter();
        ensure!(
            pinned.any(|(values, _)| spec == format!("{}:{values}", entry.name())),
            "the catalog pins no digest for {spec}"
        );
        let code: AnyCode = spec.parse()?;
        let expected = code.encode(&symbols(message)?)?;
        ensure!(symbols(word)? == expected, "{spec} gives another codeword for {message}");
        specs.insert(spec);
    }
    ensure!(!specs.is_empty(), "the program printed no codeword");
    Ok(format!("{} codewords of {} specs match and decode", answers.lines().count(), specs.len()))
}

/// Reads a list such as `[1, 0, 2]`.
fn symbols(list: &str) -> Result<Vec<u64>> {
    let numbers = list.trim_matches(['[', ']']).split(", ").map(str::parse);
    numbers.collect::<Result<_, _>>().with_context(|| format!("cannot read the symbols {list}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_finished_run_with_the_right_codewords_passes() {
        let word = "vt:n=64".parse::<AnyCode>().unwrap().encode(&[1; 57]).unwrap();
        let line = |spec, bit: u8| format!("{spec};{:?};{word:?}\n", [bit; 57]);
        assert!(compare(&(line("vt:n=64", 1) + "done\n")).is_ok());
        assert!(compare(&(line("vt:n=64", 0) + "done\n")).is_err());
        assert!(compare(&(line("vt:m=57", 1) + "done\n")).is_err());
        assert!(compare(&line("vt:n=64", 1)).is_err());
        assert!(compare("done\n").is_err());
    }
}
