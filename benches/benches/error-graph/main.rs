//! Benchmarks of `error-graph`.

fn main() -> anyhow::Result<()> {
    benches::Report::new("error-graph").finish()
}
