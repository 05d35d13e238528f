//! `cargo xtask lint`.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::shell::{cargo, output, run as execute, target_dir};

const NO_STD: [&str; 7] =
    ["codes-core", "codes-math", "vt-family", "constrained", "burst", "permcodes", "insdel-packet"];

/// It brings its own panic handler, which clashes with the one in `std` if any dependency links it.
const NO_STD_CONSUMER: &str = "
#![no_std]
use vt_family::{Code, Error, VtQary};

pub fn repair(received: &[u8], out: &mut [u8]) -> Result<usize, Error> {
    Ok(VtQary::for_message_len(out.len(), 256)?.decode_into(received, out)?.deletions())
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {}
}
";

pub fn run() -> Result<()> {
    execute(&mut cargo("fmt --all --check"))?;
    execute(&mut cargo("clippy --workspace --all-targets --all-features --locked -- -D warnings"))?;
    let mut doc = cargo("doc --workspace --no-deps --all-features --locked");
    execute(doc.env("RUSTDOCFLAGS", "-D warnings"))?;
    check_dependencies()?;
    check_no_std()?;
    check_fuzz_targets_and_firmware()
}

/// Each is a workspace of its own. Nothing is linked, so the host's compiler serves for all.
fn check_fuzz_targets_and_firmware() -> Result<()> {
    // With the workspace's profiles and versions, they share the dependencies that it has built.
    let (manifest, profiles) =
        (fs::read_to_string("Cargo.toml")?, target_dir()?.join("profiles.toml"));
    fs::write(&profiles, &manifest[manifest.find("[profile.").context("no profile")?..])?;
    let check = |folder: &Path, args: &str| {
        fs::copy("Cargo.lock", folder.join("Cargo.lock"))?;
        let mut clippy = cargo(&format!("clippy --quiet {args} --manifest-path"));
        clippy.arg(folder.join("Cargo.toml")).arg("--config").arg(&profiles);
        clippy.arg("--target-dir").arg(target_dir()?).args(["--", "-D", "warnings"]);
        // Given a library to link, libfuzzer-sys compiles no C++.
        execute(clippy.env("CUSTOM_LIBFUZZER_PATH", "unused/libfuzzer.a"))
    };
    for folder in fs::read_dir("crates")? {
        let folder = folder?.path().join("fuzz");
        if folder.join("Cargo.toml").exists() {
            check(&folder, "")?;
        }
    }
    // Only its release profile aborts on a panic, as a program without `std` must.
    check(Path::new("crates/insdel-packet/firmware"), "--release")
}

/// `vt-family` stays light.
fn check_dependencies() -> Result<()> {
    let tree = |args: &str| output(&mut cargo(&format!("tree --locked --prefix none {args}")));
    for (package, allowed) in [
        ("vt-family", &["vt-family", "codes-core", "codes-cpu"][..]),
        ("codes-cpu", &["codes-cpu", "cpufeatures"]),
        ("codes-core", &["codes-core", "bitvec", "spin", "thiserror"]),
    ] {
        for line in tree(&format!("--package {package} --edges normal --depth 1"))?.lines() {
            let name = line.split(' ').next().unwrap_or_default();
            ensure!(allowed.contains(&name), "{package} must not depend on {name}");
        }
    }
    Ok(())
}

/// Builds a `no_std` consumer. It lies outside the workspace, whose features would turn `std` on.
fn check_no_std() -> Result<()> {
    let folder = target_dir()?.join("no-std-consumer");
    let mut manifest = String::from(
        "[workspace]\n[package]\nname = 'no-std-consumer'\nedition = '2024'\n[dependencies]\n",
    );
    let mut source = String::from(NO_STD_CONSUMER);
    for name in NO_STD {
        let path = std::path::absolute(format!("crates/{name}"))?;
        manifest += &format!("{name} = {{ path = {path:?} }}\n");
        source += &format!("extern crate {};\n", name.replace('-', "_"));
    }
    fs::create_dir_all(folder.join("src"))?;
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::write(folder.join("src/lib.rs"), source)?;
    fs::copy("Cargo.lock", folder.join("Cargo.lock"))?;
    execute(cargo("build --quiet").current_dir(folder))
}
