//! `insdel codes`.

use codes_catalog::{Entry, entries};
use insdel_report::Table;
use serde_json::{Value, json};

use crate::files::Outputs;
use crate::outcome::Outcome;

/// Lists the codes that info, encode, decode and simulate take
#[derive(clap::Args)]
#[command(after_help = "Example:\n  insdel codes")]
pub struct Args {
    /// Prints one JSON object
    #[arg(long)]
    json: bool,
}

/// Whether the code repairs for certain, or with a measured chance.
pub fn promise(entry: &Entry) -> &'static str {
    if entry.is_likely() { "likely" } else { "guaranteed" }
}

fn describe(entry: &Entry) -> Value {
    let keys = entry.keys().iter();
    let keys = keys.map(|key| json!({ "name": key.name(), "meaning": key.meaning(), "default": key.default_value() }));
    json!({
        "name": entry.name(),
        "crate": entry.crate_name(),
        "promise": promise(entry),
        "summary": entry.summary(),
        "keys": keys.collect::<Value>(),
        "example": entry.example(),
    })
}

pub fn run(args: Args) -> anyhow::Result<Outcome> {
    let stdout = Outputs::without_inputs().printer()?;
    if args.json {
        stdout.json(&json!({ "codes": entries().map(describe).collect::<Value>() }))?;
        return Ok(Outcome::Done);
    }
    let mut table = Table::new(["Example spec", "Keys", "Promise", "Corrects or keeps"]);
    for entry in entries() {
        let keys: Vec<_> = entry.keys().iter().map(|key| key.name()).collect();
        table.row([entry.example(), &keys.join(","), promise(entry), entry.summary()]);
    }
    stdout.print(format_args!(
        "{table}\nn is the codeword length and m the message length; give one of them unless the example has both.\n\
         A guaranteed code repairs every such error. A likely one does so with a measured chance.\n\
         `insdel info SPEC` describes a code and its keys."
    ))?;
    Ok(Outcome::Done)
}
