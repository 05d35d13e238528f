//! Benchmarks of `insdel-cli`.

fn main() -> anyhow::Result<()> {
    benches::Report::new("insdel-cli").finish()
}
