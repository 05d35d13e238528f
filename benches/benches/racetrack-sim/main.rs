//! Benchmarks of `racetrack-sim`.

fn main() -> anyhow::Result<()> {
    benches::Report::new("racetrack-sim").finish()
}
