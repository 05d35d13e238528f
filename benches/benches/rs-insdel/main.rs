//! Benchmarks of `rs-insdel`.

fn main() -> anyhow::Result<()> {
    benches::Report::new("rs-insdel").finish()
}
