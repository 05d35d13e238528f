//! `insdel info`.

use codes_catalog::{AnyCode, Code, Entry};
use insdel_report::Table;
use serde_json::{Value, json};

use super::codes::promise;
use crate::files::Outputs;
use crate::outcome::Outcome;

/// Shows a code's lengths, its guarantee, and its redundancy beside the lower bound
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  insdel info vt:n=64\n  insdel info vt-qary-edit:q=4,n=150 --json"
)]
pub struct Args {
    /// The code, such as vt:n=64; `insdel codes` lists them
    spec: String,
    /// Prints one JSON object
    #[arg(long)]
    json: bool,
}

/// Whole numbers print without a fraction.
fn number(value: f64) -> Value {
    if value.fract() == 0.0 && value.abs() < 1e15 { json!(value as i64) } else { json!(value) }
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

pub fn run(args: Args) -> anyhow::Result<Outcome> {
    let stdout = Outputs::without_inputs().printer()?;
    let code: AnyCode = args.spec.parse()?;
    let entry = Entry::for_spec(&args.spec)?;
    if args.json {
        let mut object = json!({
            "spec": args.spec,
            "message_len": code.message_len(),
            "message_alphabet": code.message_alphabet(),
            "codeword_len": code.codeword_len(),
            "codeword_alphabet": code.codeword_alphabet(),
            "redundancy_bits": number(code.redundancy_bits()),
            "lower_bound_bits": code.lower_bound_bits().map(number),
            "lower_bound_scope": code.lower_bound_scope(),
            "promise": promise(entry),
            "corrects": code.corrects().to_string(),
        });
        code.details().iter().for_each(|&(name, value)| object[name] = number(value));
        stdout.json(&object)?;
        return Ok(Outcome::Done);
    }
    let word = |len, alphabet| match alphabet {
        2 => format!("{len} bits"),
        _ => format!("{len} symbols, each one of {alphabet}"),
    };
    let scope = code.lower_bound_scope().map_or(String::new(), |scope| format!(" among {scope}"));
    let bound = code
        .lower_bound_bits()
        .map_or(String::new(), |bits| format!(" (lower bound {}{scope})", rounded(bits)));
    let mut table = Table::new(["code", &args.spec]);
    table.row(["purpose", entry.summary()]);
    if entry.is_likely() {
        table.row(["promise", "likely: it repairs with a measured chance, and is rarely wrong"]);
        table.row(["corrects", &format!("{} for certain", code.corrects())]);
    } else {
        table.row(["promise", promise(entry)]);
        table.row(["corrects", &code.corrects().to_string()]);
    }
    table.row(["message", &word(code.message_len(), code.message_alphabet())]);
    table.row(["codeword", &word(code.codeword_len(), code.codeword_alphabet())]);
    table.row(["redundancy", &format!("{} bits{bound}", rounded(code.redundancy_bits()))]);
    for &(name, value) in code.details() {
        table.row(detail(name, value));
    }
    for key in entry.keys() {
        let default =
            key.default_value().map_or(String::new(), |value| format!(" (default {value})"));
        table.row([format!("key {}", key.name()), format!("{}{default}", key.meaning())]);
    }
    stdout.print(table)?;
    Ok(Outcome::Done)
}
