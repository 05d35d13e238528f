//! Benchmarks of `burst`.

fn main() -> anyhow::Result<()> {
    benches::Report::new("burst").finish()
}
