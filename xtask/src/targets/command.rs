//! The `insdel` command on other operating systems. It is type-checked, and neither linked nor run.

use anyhow::Result;

use super::toolchain::{compiler, has_library};
use crate::shell::{cargo, run as execute, target_dir};

/// The name of each system, and its target.
pub const SYSTEMS: [(&str, &str); 2] =
    [("windows", "x86_64-pc-windows-msvc"), ("macos", "aarch64-apple-darwin")];

/// The `links` keys of the dependencies that compile C, which needs that system's compiler.
const C_LIBRARIES: [&str; 2] = ["zstd", "lzma"];

pub fn check(triple: &str) -> Result<String> {
    let rustc = compiler();
    if !has_library(&rustc, triple)? {
        return Ok(format!(
            "SKIPPED: {} has no standard library for it: run `rustup target add {triple}`, \
             or name another compiler in TARGETS_RUSTC",
            rustc.display()
        ));
    }
    let mut check = cargo(&format!("check --quiet --locked -p insdel-cli --target {triple}"));
    for library in C_LIBRARIES {
        // Cargo runs no build script whose output the configuration gives.
        check.arg("--config").arg(format!("target.{triple}.{library}.rustc-link-lib=[]"));
    }
    check.env("RUSTC", rustc).env("RUSTFLAGS", "-D warnings");
    execute(check.env("CARGO_TARGET_DIR", target_dir()?.join("foreign")))?;
    Ok("the command passes `cargo check` with warnings denied; not linked or run".into())
}
