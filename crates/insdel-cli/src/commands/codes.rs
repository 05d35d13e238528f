//! `insdel codes`.

use insdel_report::Table;
use insdel_tasks::codes::{self, Catalog};

use crate::files::{JsonArg, Outputs};
use crate::outcome::Outcome;

/// Lists the codes that info, encode, decode and simulate take
#[derive(clap::Args)]
#[command(after_help = "Example:\n  insdel codes")]
pub struct Args {
    #[command(flatten)]
    format: JsonArg,
}

pub fn run(args: Args) -> anyhow::Result<Outcome> {
    Outputs::without_inputs().printer()?.show(args.format.json, &codes::list(), text)?;
    Ok(Outcome::Done)
}

fn text(catalog: &Catalog) -> String {
    let mut table = Table::new(["Example spec", "Keys", "Promise", "Corrects or keeps"]);
    for family in &catalog.codes {
        let keys: Vec<_> = family.keys.iter().map(|key| key.name).collect();
        table.row([family.example, &keys.join(","), family.promise, family.summary]);
    }
    format!(
        "{table}\nn is the codeword length and m the message length; give one of them unless the example has both.\n\
         A guaranteed code repairs every such error. A likely one does so with a measured chance.\n\
         `insdel info SPEC` describes a code and its keys."
    )
}
