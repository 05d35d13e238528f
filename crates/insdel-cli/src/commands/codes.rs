//! `insdel codes`.

use super::Outcome;

/// Not built yet
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<Outcome> {
    anyhow::bail!("codes is not built yet")
}
