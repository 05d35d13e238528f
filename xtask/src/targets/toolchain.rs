//! Finding a compiler and an emulator for a foreign target.

use std::ffi::{OsStr, OsString};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, fs, thread};

use anyhow::{Context, Result, anyhow, bail};

use crate::shell::{cargo, output, run as execute, target_dir};

/// A program that has not ended by then has crashed or hangs.
const TIME_LIMIT: Duration = Duration::from_secs(120);

/// A compiler that can build for one target.
pub struct Toolchain {
    rustc: OsString,
    triple: &'static str,
    /// The target is not installed, so `core` and `alloc` are built from rust-src.
    builds_core: bool,
}

/// `TARGETS_RUSTC` comes before `RUSTC`, which would rebuild xtask with that compiler too.
pub fn compiler() -> OsString {
    ["TARGETS_RUSTC", "RUSTC"].into_iter().find_map(env::var_os).unwrap_or_else(|| "rustc".into())
}

fn folder(rustc: &OsStr, triple: &str, which: &str) -> Result<PathBuf> {
    Ok(output(Command::new(rustc).args(["--target", triple, "--print", which]))?.into())
}

/// Whether the standard library for `triple` is installed.
pub fn has_library(rustc: &OsStr, triple: &str) -> Result<bool> {
    Ok(folder(rustc, triple, "target-libdir")?.exists())
}

impl Toolchain {
    pub fn find(triple: &'static str) -> Result<Self> {
        let rustc = compiler();
        let builds_core = !has_library(&rustc, triple)?;
        if builds_core && !folder(&rustc, triple, "sysroot")?.join("lib/rustlib/src/rust").exists()
        {
            bail!(
                "{} has neither this target nor rust-src: run `rustup component add rust-src`, \
                 or name another compiler in TARGETS_RUSTC",
                rustc.display()
            );
        }
        Ok(Self { rustc, triple, builds_core })
    }

    /// Builds the package in `folder` with the workspace's versions of all dependencies, and
    /// returns the folder of its programs.
    pub fn build(&self, folder: &str) -> Result<PathBuf> {
        fs::copy("Cargo.lock", Path::new(folder).join("Cargo.lock"))?;
        let target = target_dir()?.join("foreign");
        let mut build = cargo(&format!("build --quiet --release --target {}", self.triple));
        if self.builds_core {
            build.arg("-Zbuild-std=core,alloc").env("RUSTC_BOOTSTRAP", "1");
        }
        build.current_dir(folder).env("RUSTC", &self.rustc).env("CARGO_TARGET_DIR", &target);
        execute(&mut build)?;
        Ok(target.join(self.triple).join("release"))
    }
}

pub fn is_installed(emulator: &str) -> bool {
    output(Command::new(emulator).arg("--version")).is_ok()
}

/// Feeds `input` to an emulator, and returns all that it prints until it ends.
pub fn emulate(emulator: &mut Command, input: Vec<u8>) -> Result<Vec<u8>> {
    let name = emulator.get_program().display().to_string();
    emulator.stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = emulator.spawn().with_context(|| format!("cannot start {name}"))?;
    let (mut stdin, mut stdout) = child.stdin.take().zip(child.stdout.take()).context("no pipe")?;
    let (sender, receiver) = std::sync::mpsc::channel();
    thread::spawn(move || stdin.write_all(&input));
    thread::spawn(move || {
        let mut printed = Vec::new();
        sender.send(stdout.read_to_end(&mut printed).map(|_| printed))
    });
    let printed = receiver.recv_timeout(TIME_LIMIT);
    if printed.is_err() {
        child.kill()?;
    }
    child.wait()?;
    Ok(printed.map_err(|_| anyhow!("{name} did not end within {TIME_LIMIT:?}"))??)
}
