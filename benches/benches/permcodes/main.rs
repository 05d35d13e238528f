//! Benchmarks of `permcodes`.

fn main() -> anyhow::Result<()> {
    benches::Report::new("permcodes").finish()
}
