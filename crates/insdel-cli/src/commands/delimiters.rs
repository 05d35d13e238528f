//! `insdel delimiters`.

use anyhow::Result;
use racetrack_sim::{Delimiter, DelimiterModel};
use serde_json::json;

use crate::files::Outputs;
use crate::outcome::Outcome;
use crate::progress;

/// Finds the shortest delimiters that show shifts on a racetrack, or checks yours
#[derive(clap::Args)]
#[command(after_help = "\
A set is valid if the bits that are read always tell both the net shift and which delimiter was
written. With --check, the exit status is 1 for a set that is not.

Examples:
  insdel delimiters --shifts 2 --flips 1 --count 2
  insdel delimiters --shifts 2 --flips 1 --together --check 00011010")]
pub struct Args {
    /// The largest net shift before the delimiter, up to 8
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    shifts: usize,
    /// The most flips inside the delimiter, up to 4
    #[arg(long, value_name = "F", default_value_t = 0, allow_negative_numbers = true)]
    flips: usize,
    /// Allows shifts and flips at once, instead of one or the other
    #[arg(long, requires = "flips")]
    together: bool,
    /// The delimiters in the set, up to 256; the choice among C of them stores log2 C bits
    #[arg(long, value_name = "C", default_value_t = 1, allow_negative_numbers = true)]
    count: usize,
    /// Checks this set instead of searching, such as 1001010,0111101
    #[arg(long, value_name = "BITS", value_delimiter = ',', num_args = 1.., conflicts_with = "count")]
    check: Vec<Delimiter>,
    /// Prints one JSON object
    #[arg(long)]
    json: bool,
}

fn texts(set: &[Delimiter]) -> Vec<String> {
    set.iter().map(Delimiter::to_string).collect()
}

pub fn run(args: Args) -> Result<Outcome> {
    let model = if args.together {
        DelimiterModel::shifts_and_flips(args.shifts, args.flips)?
    } else {
        DelimiterModel::shifts_or_flips(args.shifts, args.flips)?
    };
    if args.check.is_empty() { search(model, &args) } else { check(model, &args) }
}

fn search(model: DelimiterModel, args: &Args) -> Result<Outcome> {
    let stdout = Outputs::without_inputs().printer()?;
    let clock = progress::clock("searching");
    let set = model.shortest_with_progress(args.count, codes_channel::progress::Progress::NONE)?;
    drop(clock);
    let (length, least, delimiters) = (set.bit_len(), set.lower_bound(), texts(set.delimiters()));
    if args.json {
        stdout
            .json(&json!({ "length": length, "delimiters": delimiters, "lower_bound": least }))?;
        return Ok(Outcome::Done);
    }
    let proof = if least == length {
        "the shortest possible".into()
    } else {
        format!("the shortest found; the search could only rule out lengths below {least}")
    };
    let unit = if length == 1 { "bit" } else { "bits" };
    stdout
        .print(format_args!("{length} {unit} for {model}, {proof}:\n{}", delimiters.join("\n")))?;
    Ok(Outcome::Done)
}

fn check(model: DelimiterModel, args: &Args) -> Result<Outcome> {
    let stdout = Outputs::without_inputs().printer()?;
    let clash = model.find_clash(&args.check)?;
    match clash {
        _ if args.json => stdout.json(&json!({
            "length": args.check[0].bit_len(),
            "delimiters": texts(&args.check),
            "valid": clash.is_none(),
            "clash": clash.map(|clash| clash.to_string()),
        }))?,
        Some(clash) => stdout.print(format_args!(
            "Not valid for {model}: {clash}.\nLeave out --check to search for a valid set."
        ))?,
        None => stdout.print(format_args!("Valid for {model}."))?,
    }
    Ok(if clash.is_none() { Outcome::Done } else { Outcome::DataLost })
}
