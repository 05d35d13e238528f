//! Benchmarks of `enumerators`.

fn main() -> anyhow::Result<()> {
    benches::Report::new("enumerators").finish()
}
