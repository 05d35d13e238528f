//! A design as text.

use insdel_report::Table;
use insdel_tasks::design::Design;
use insdel_text::design::{spell_weight, spell_word};

/// The text shows a table of checks up to this long.
const MAX_SHOWN: usize = 256;

pub fn text(design: &Design) -> String {
    let mut table =
        Table::new(["code", "undetected errors", "their weight", "detected", "chance per word"]);
    for score in [&design.score].into_iter().chain(&design.baselines) {
        table.row([
            score.name.clone(),
            score.undetected_edges.to_string(),
            spell_weight(score.undetected_weight),
            format!("{:.3}%", 100.0 * score.detected_share),
            score.undetected_probability.map_or("-".into(), spell_weight),
        ]);
    }
    let Design { data, check, q, edges, .. } = design;
    format!(
        "cells: {data} data and {check} check, of {q} levels\nerrors: {edges}, of weight {}\n\n\
         {table}\nThe chance is that a random codeword is read as another.{}\n\n{}",
        spell_weight(design.weight),
        if design.optimal { " The design is proven optimal." } else { "" },
        checks(design)
    )
}

/// The checks in rows, each after the first data word that it covers.
fn checks(Design { checks, code, data, q, .. }: &Design) -> String {
    if checks.len() > MAX_SHOWN {
        return format!("--table F.csv or --json gives the {} checks.", checks.len());
    }
    let row_len = q.pow(16u64.ilog(*q).max(1)) as usize;
    let mut table = Table::new(["data from", "checks"]);
    for (first, row) in code.codewords().step_by(row_len).zip(checks.chunks(row_len)) {
        let row: Vec<_> = row.iter().map(u32::to_string).collect();
        table.row([spell_word(&first[..*data], *q), row.join(" ")]);
    }
    table.to_string()
}
