//! Enumerators as tables and plots.

use enumerators::{BigUint, Distance};
use insdel_report::{Plot, Scale, Table};
use insdel_tasks::enumerate::{Counts, Decimal, Enumeration, Options, Pairs, Term};

/// A table rounds a count that has more digits.
const MAX_DIGITS: usize = 80;
/// The residues that a table lists in one cell, and the classes that a plot shows.
const MAX_LISTED: usize = 8;

pub fn title(Enumeration { code, n, q, .. }: &Enumeration, options: &Options) -> String {
    let residues = joined(code.congruences().iter().map(|rule| rule.residue()), ", ");
    let moduli = joined(code.congruences().iter().map(|rule| rule.modulus()), ", ");
    let residue = if options.compare { "a" } else { &residues };
    let name = match options.vt {
        Some(_) if *q == 2 => format!("VT_{residue}({n})"),
        _ => format!("n = {n}, q = {q}, residue {residue} modulo {moduli}"),
    };
    let distance = Distance::from(options.distance);
    if options.by_weight { name } else { format!("{name}, {distance} distance") }
}

pub fn text(title: &str, counts: &Counts) -> String {
    let body = match counts {
        Counts::Pairs(pairs) => distances(pairs),
        Counts::Comparison { classes, .. } => comparison(classes),
        Counts::Weights { cardinality, weight_counts: counts } => {
            let mut table = Table::new(["weight", "codewords"]);
            counts.iter().enumerate().for_each(|(w, it)| table.row([w.to_string(), integer(it)]));
            format!("codewords: {}\n\n{table}{}", integer(cardinality), rounding_note(counts))
        }
        Counts::Extended { terms, .. } => {
            let mut table = Table::new(["distance", "first sum", "second sum", "ordered pairs"]);
            for Term { distance, first, second, count } in terms {
                let [first, second] =
                    [first, second].map(|it| joined(it.iter().map(|it| it.0), ","));
                table.row([distance.to_string(), first, second, count.0.to_string()]);
            }
            format!("\n{table}")
        }
    };
    format!("{title}\n{body}")
}

fn distances(pairs: &Pairs) -> String {
    let mut table = Table::new(["distance", "ordered pairs", "per codeword"]);
    for (distance, (count, &mean)) in pairs.counts.iter().zip(&pairs.log10_neighbours).enumerate() {
        table.row([distance.to_string(), integer(count), power_of_ten(mean)]);
    }
    let bounds = pairs.union_bounds.iter().map(|it| {
        format!("\nunion bound on decoding errors at flip chance {:e}: {:.4e}", it.flip, it.bound)
    });
    format!(
        "codewords: {}\nminimum distance: {}\n\n{table}{}{}",
        integer(&pairs.cardinality),
        minimum(pairs),
        rounding_note(&pairs.counts),
        bounds.collect::<String>(),
    )
}

/// `classes` has the best first.
fn comparison(classes: &[Pairs]) -> String {
    let best = &classes[0];
    let header = ["residues", "codewords", "minimum distance", "pairs there", "per codeword"];
    let bounds = best.union_bounds.iter().map(|it| format!("bound at {:e}", it.flip));
    let mut table = Table::new(header.map(String::from).into_iter().chain(bounds));
    for pairs in classes {
        let mut cells = vec![listed(&pairs.residues), integer(&pairs.cardinality), minimum(pairs)];
        cells.extend(pairs.minimum_distance.map_or(["-", "-"].map(String::from), |least| {
            [integer(&pairs.counts[least]), power_of_ten(pairs.log10_neighbours[least])]
        }));
        cells.extend(pairs.union_bounds.iter().map(|it| format!("{:.4e}", it.bound)));
        table.row(cells);
    }
    format!(
        "\n{table}{}\nbest: a = {}\n\
         The better code has fewer neighbours per codeword at the least distance where two differ.",
        rounding_note(std::slice::from_ref(&best.cardinality)),
        listed(&best.residues)
    )
}

/// The extended enumerator gets no curve.
pub fn plot(title: &str, counts: &Counts) -> Plot {
    let (x, y) = match counts {
        Counts::Weights { .. } => ("weight", "codewords"),
        _ => ("distance", "neighbours per codeword (0 is not drawn)"),
    };
    let mut plot = Plot::new(title, (x, Scale::Linear), (y, Scale::Exponent));
    let mut draw =
        |name: &str, values: Vec<f64>| plot.curve(name, (0..).map(f64::from).zip(values));
    match counts {
        Counts::Pairs(pairs) => draw("neighbours", pairs.log10_neighbours.clone()),
        Counts::Weights { weight_counts, .. } => {
            draw("codewords", weight_counts.iter().map(|count| log10(&count.0)).collect());
        }
        Counts::Comparison { classes, .. } => {
            for pairs in classes.iter().take(MAX_LISTED) {
                draw(&format!("a = {}", listed(&pairs.residues)), pairs.log10_neighbours.clone());
            }
            if classes.len() > MAX_LISTED {
                plot.note(format!("These are the best {MAX_LISTED} of {} classes.", classes.len()));
            }
        }
        Counts::Extended { .. } => {}
    }
    plot
}

fn joined(values: impl Iterator<Item = impl ToString>, separator: &str) -> String {
    values.map(|value| value.to_string()).collect::<Vec<_>>().join(separator)
}

fn minimum(pairs: &Pairs) -> String {
    pairs.minimum_distance.map_or("-".into(), |least| least.to_string())
}

fn listed(residues: &[u64]) -> String {
    let shown = joined(residues.iter().take(MAX_LISTED), ", ");
    match residues.len().saturating_sub(MAX_LISTED) {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

fn log10(count: &BigUint) -> f64 {
    let shift = count.bits().saturating_sub(64);
    let top = (count >> shift).iter_u64_digits().next().unwrap_or(0);
    (top as f64).log10() + shift as f64 * std::f64::consts::LOG10_2
}

fn integer(Decimal(count): &Decimal<BigUint>) -> String {
    let digits = count.to_string();
    if digits.len() <= MAX_DIGITS { digits } else { power_of_ten(log10(count)) }
}

fn rounding_note(counts: &[Decimal<BigUint>]) -> &'static str {
    let most = counts.iter().map(|count| &count.0).max();
    let rounded = most.is_some_and(|most| most.to_string().len() > MAX_DIGITS);
    if rounded { "\nLong counts are rounded here; --json gives every digit.\n" } else { "" }
}

/// Ten to the `exponent`, which may be beyond an `f64`.
fn power_of_ten(exponent: f64) -> String {
    match exponent {
        f64::NEG_INFINITY => "0".into(),
        -3.0..6.0 => format!("{:.4}", 10f64.powf(exponent)),
        _ => {
            // The small addend keeps 9.9999999 from printing as 10.000000.
            let whole = (exponent + 3e-8).floor();
            format!("{:.6}e{whole}", 10f64.powf(exponent - whole))
        }
    }
}
