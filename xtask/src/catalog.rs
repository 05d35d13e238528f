//! The checks and the doc table that follow from the catalog's entries.

use anyhow::{Result, ensure};
use codes_catalog::checks::{Chance, Damage, Effort, Trial};
use codes_catalog::likely::{Rates, Read};
use codes_catalog::{AnyCode, Code, Entry, Symbols, Visitor, entries};
use codes_channel::{Channel, Conformance, Report, Rng, Tally, with_random_edits};
use insdel_report::Table;

use crate::docs::Generated;
use crate::suite::{Messages, Suite, check};

/// Adds each entry's trials and chances to the suite of its crate, or to a new one if the crate has none.
pub fn add_trials(suites: &mut Vec<Suite>, deep: bool) {
    for entry in entries() {
        let found = suites.iter().position(|suite| suite.crate_name == entry.crate_name());
        let index = found.unwrap_or_else(|| {
            suites.push(Suite::new(entry.crate_name()));
            suites.len() - 1
        });
        for trial in entry.checks().trials {
            if let Some(effort) = if deep { Some(trial.deep) } else { trial.plain } {
                suites[index]
                    .guarantee(entry.name(), trial.values, move || run(entry, trial, effort));
            }
        }
        for chance in entry.checks().chances {
            let words = chance.words * if deep { 10 } else { 1 };
            suites[index]
                .chance(entry.name(), claim(chance), move || measure(entry, chance, words));
        }
    }
}

fn claim(Chance { values, reads, damage, most_failures, .. }: &Chance) -> String {
    let percent = |share: f64| (share * 1e6).round() / 1e4;
    let edits = match damage {
        Damage::Rates([delete, insert, flip]) if delete == insert && insert == flip => {
            format!("{}% edits", percent(3.0 * flip))
        }
        Damage::Rates(rates) => {
            let [delete, insert, flip] = rates.map(percent);
            format!("{delete}% lost, {insert}% gained, {flip}% changed")
        }
        Damage::Edits(count) => format!("{count} edits"),
    };
    format!("{values}, {reads} × {edits}: at most {}% fail", percent(*most_failures))
}

fn measure(entry: &Entry, chance: &Chance, words: u64) -> Result<String> {
    let code: AnyCode = format!("{}:{}", entry.name(), chance.values).parse()?;
    let (alphabet, mut rates) = (code.codeword_alphabet(), None);
    let mut channel = Channel::new(0.0, 0.0, 0.0)?;
    if let Damage::Rates([delete, insert, flip]) = chance.damage {
        (rates, channel) =
            (Some(Rates::new(delete, insert, flip)?), Channel::new(delete, insert, flip)?);
    }
    let tally = Tally::count(&code, 1, 0..words, |word, seed| {
        let mut rng = Rng::new(seed);
        let read = |_| match chance.damage {
            Damage::Rates(_) => channel.link(rng.next_u64()).transmit(word, alphabet),
            Damage::Edits(count) => with_random_edits(word, count, alphabet, &mut rng),
        };
        let received: Vec<_> = (0..chance.reads).map(read).collect();
        let reads: Vec<_> = received.iter().map(|read| Read::new(&read[..])).collect();
        Some(code.decode_reads(&reads, rates).ok()?.0)
    });
    let found = format!("{} refused and {} wrong of {words}", tally.refused, tally.wrong);
    ensure!((words - tally.right) as f64 <= chance.most_failures * words as f64, found);
    Ok(found)
}

fn run(entry: &Entry, trial: &Trial, effort: Effort) -> Result<Report> {
    let mut conformance = Conformance::new();
    if let Some(limit) = effort.patterns {
        conformance = conformance.with_pattern_limit(limit);
    }
    if let Some(count) = trial.outside_words {
        conformance = conformance.with_outside_words(count);
    }
    if let Some(limit) = trial.all_words_limit {
        conformance = conformance.with_all_words_limit(limit);
    }
    if !trial.encodes_again {
        conformance = conformance.without_encoding_again();
    }
    let code: AnyCode = format!("{}:{}", entry.name(), trial.values).parse()?;
    Ok(code.visit(CheckSpec(effort.messages.map_or(Messages::All, Messages::Sampled), conformance)))
}

struct CheckSpec(Messages, Conformance);

impl Visitor for CheckSpec {
    type Output = Report;

    fn visit<M: Symbols + ?Sized, W: Symbols + ?Sized>(
        self,
        code: &dyn Code<Message = M, Word = W>,
    ) -> Report {
        check(code, self.0, self.1)
    }
}

pub fn tables() -> [Generated; 2] {
    [
        Generated { file: "docs/codes.md", name: "catalog", render: || overview(false) },
        Generated { file: "docs/codes.md", name: "catalog-likely", render: || overview(true) },
    ]
}

/// The likely codes, which have no lower bound, or the guaranteed ones.
fn overview(likely: bool) -> Result<String> {
    let columns =
        ["Example spec", "Corrects or keeps", "Crate", "Message", "Codeword", "Redundancy"];
    let mut table = Table::new(columns.into_iter().chain((!likely).then_some("Lower bound")));
    for entry in entries().filter(|entry| entry.is_likely() == likely) {
        let code: AnyCode = entry.example().parse()?;
        let bound = code.lower_bound_bits();
        ensure!(!likely || bound.is_none(), "{} is likely, but has a bound", entry.name());
        let mut cells = vec![
            format!("`{}`", entry.example()),
            entry.summary().into(),
            format!("[`{0}`](../crates/{0})", entry.crate_name()),
            code.message_len().to_string(),
            code.codeword_len().to_string(),
            format!("{:.1}", code.redundancy_bits()),
        ];
        cells.extend((!likely).then(|| bound.map_or("-".into(), |bits| format!("{bits:.1}"))));
        table.row(cells);
    }
    Ok(table.markdown())
}
