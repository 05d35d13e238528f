//! Benchmarks of `vt-family`.

fn main() -> anyhow::Result<()> {
    benches::Report::new("vt-family").finish()
}
