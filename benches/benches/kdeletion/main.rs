//! Benchmarks of `kdeletion`.

fn main() -> anyhow::Result<()> {
    benches::Report::new("kdeletion").finish()
}
