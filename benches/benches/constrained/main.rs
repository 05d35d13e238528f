//! Benchmarks of `constrained`.

fn main() -> anyhow::Result<()> {
    benches::Report::new("constrained").finish()
}
