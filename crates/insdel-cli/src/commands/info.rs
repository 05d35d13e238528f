//! `insdel info`.

use insdel_report::Table;
use insdel_tasks::codes::{self, Info, NamedCode};

use crate::files::{JsonArg, Outputs};
use crate::outcome::Outcome;

/// Shows a code's lengths, its guarantee, and its redundancy beside the lower bound
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  insdel info vt:n=64\n  insdel info vt-qary-edit:q=4,n=150 --json"
)]
pub struct Args {
    /// The code, such as vt:n=64; `insdel codes` lists them
    spec: String,
    #[command(flatten)]
    format: JsonArg,
}

pub fn run(args: Args) -> anyhow::Result<Outcome> {
    let stdout = Outputs::without_inputs().printer()?;
    stdout.show(args.format.json, &codes::info(&NamedCode::new(&args.spec)?), table)?;
    Ok(Outcome::Done)
}

fn rounded(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}

/// A row for a detail. An upper bound is about the best code, which is seldom this one.
fn detail(name: &str, value: f64) -> [String; 2] {
    match name {
        "upper_bound_bits" => [
            "best redundancy".into(),
            format!("at most {} bits, by a proof that gives no encoder", rounded(value)),
        ],
        "wrong_chance" => ["wrong chance".into(), format!("about {value:.1e}, unless crafted")],
        _ => [name.replace('_', " "), rounded(value).to_string()],
    }
}

fn table(info: &Info) -> Table {
    let word = |len, alphabet| match alphabet {
        2 => format!("{len} bits"),
        _ => format!("{len} symbols, each one of {alphabet}"),
    };
    let scope = info.lower_bound_scope.map_or(String::new(), |scope| format!(" among {scope}"));
    let bound = info
        .lower_bound_bits
        .map_or(String::new(), |bits| format!(" (lower bound {}{scope})", rounded(bits.0)));
    let mut table = Table::new(["code", &info.spec]);
    table.row(["purpose", info.family.summary]);
    if info.likely {
        table.row(["promise", "likely: it repairs with a measured chance, and is rarely wrong"]);
        table.row(["corrects", &format!("{} for certain", info.corrects)]);
    } else {
        table.row(["promise", info.promise]);
        table.row(["corrects", &info.corrects]);
    }
    table.row(["message", &word(info.message_len, info.message_alphabet)]);
    table.row(["codeword", &word(info.codeword_len, info.codeword_alphabet)]);
    table.row(["redundancy", &format!("{} bits{bound}", rounded(info.redundancy_bits.0))]);
    info.details.0.iter().for_each(|&(name, value)| table.row(detail(name, value)));
    for key in &info.family.keys {
        let default = key.default.map_or(String::new(), |value| format!(" (default {value})"));
        table.row([format!("key {}", key.name), format!("{}{default}", key.meaning)]);
    }
    table
}
