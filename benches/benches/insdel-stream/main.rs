//! Benchmarks of `insdel-stream`.

fn main() -> anyhow::Result<()> {
    benches::Report::new("insdel-stream").finish()
}
