//! What the codes cost, beside the paper's formulas and baselines.

use anyhow::{Result, ensure};
use burst::*;
use insdel_report::Table;

use crate::suite::agree;

fn cost(code: impl Code) -> usize {
    code.codeword_len() - code.message_len()
}

pub fn reference() -> Result<String> {
    // n, b, lower bound, exactly b, interleaved, up to b, and the most for a window.
    let table = [
        (256, 2, "9.0", 14, 16, 9, None),
        (255, 3, "10.0", 18, 21, 29, Some(47)),
        (256, 4, "11.0", 23, 28, 48, Some(77)),
        (256, 8, "14.9", 42, 48, 157, None),
        (1024, 2, "11.0", 17, 20, 11, None),
        (1023, 3, "12.0", 22, 27, 34, Some(57)),
        (1024, 4, "13.0", 28, 36, 57, Some(95)),
        (1024, 8, "17.0", 44, 64, 189, None),
        (4096, 2, "13.0", 19, 24, 13, None),
        (4095, 3, "14.0", 24, 33, 38, Some(65)),
        (4096, 4, "15.0", 30, 44, 64, Some(110)),
        (4096, 8, "19.0", 53, 80, 213, None),
        (65_536, 2, "17.0", 23, 32, 17, None),
        (65_535, 3, "18.0", 28, 45, 47, Some(82)),
        (65_536, 4, "19.0", 34, 60, 78, Some(140)),
        (65_536, 8, "23.0", 57, 112, 251, None),
    ];
    for (n, b, bound, exactly, interleaved, up_to, window) in table {
        let what = format!("n = {n}, b = {b}");
        agree(&what, format!("{:.1}", burst_redundancy_lower_bound(n, b)?), bound)?;
        let ours = [
            cost(BurstExactly::new(n, b)?),
            cost(InterleavedVt::new(n, b)?),
            cost(BurstUpTo::new(n, b)?),
        ];
        agree(&what, ours, [exactly, interleaved, up_to])?;
        if let Some(most) = window {
            let ours = cost(BurstWindow::new(n, b)?);
            ensure!(ours <= most, "{what}: a window costs {ours} bits, not {most}");
        }
    }
    let window = cost(BurstWindow::new(1024, 4)?);
    Ok(format!("{} rows; a window of 4 at n = 1024 costs {window} bits", table.len()))
}

pub fn seeded() -> Result<String> {
    // n, b, and the bits of `BurstRun` and `BurstAny`.
    let table = [
        (256, 4, 25, 32),
        (256, 32, 53, 116),
        (1024, 4, 29, 38),
        (1024, 8, 33, 49),
        (1024, 16, 41, 72),
        (4096, 4, 33, 45),
        (4096, 8, 37, 52),
        (65_536, 4, 41, 55),
        (65_536, 32, 69, 132),
    ];
    for (n, b, run, any) in table {
        let ours = [cost(BurstRun::new(n, b)?), cost(BurstAny::new(n, b)?)];
        agree(&format!("n = {n}, b = {b}"), ours, [run, any])?;
    }
    Ok(format!(
        "{} rows; a lost byte in 1024 bits costs {}",
        table.len(),
        cost(BurstRun::new(1024, 8)?)
    ))
}

const COLUMNS: [&str; 7] = [
    "Lower bound",
    "`burst`",
    "`burst-cheng`",
    "`burst-upto`",
    "`burst-window`",
    "`burst-run`",
    "`burst-any`",
];

/// The bits in each of [`COLUMNS`].
fn costs(n: usize, b: usize) -> Result<[String; 7]> {
    Ok([
        format!("{:.1}", burst_redundancy_lower_bound(n, b)?),
        cost(BurstExactly::new(n, b)?).to_string(),
        cost(InterleavedVt::new(n, b)?).to_string(),
        cost(BurstUpTo::new(n, b)?).to_string(),
        if matches!(b, 3 | 4) { cost(BurstWindow::new(n, b)?).to_string() } else { "-".into() },
        cost(BurstRun::new(n, b)?).to_string(),
        cost(BurstAny::new(n, b)?).to_string(),
    ])
}

/// Holds every code to its cost, at more sizes than the manual prints.
pub fn recorded() -> Result<String> {
    let table = [
        (256, 2, "9.0 14 16 9 - 23 29"),
        (256, 3, "10.0 18 21 29 45 24 31"),
        (256, 4, "11.0 23 28 48 72 25 32"),
        (256, 8, "14.9 42 48 157 - 29 44"),
        (1024, 2, "11.0 17 20 11 - 27 34"),
        (1024, 3, "12.0 22 27 34 55 28 37"),
        (1024, 4, "13.0 28 36 57 90 29 38"),
        (1024, 8, "17.0 44 64 189 - 33 49"),
        (1024, 16, "25.0 83 112 651 - 41 72"),
        (4096, 2, "13.0 19 24 13 - 31 40"),
        (4096, 3, "14.0 24 33 38 63 32 42"),
        (4096, 4, "15.0 30 44 64 105 33 45"),
        (4096, 8, "19.0 53 80 213 - 37 52"),
        (4096, 16, "27.0 100 144 736 - 45 76"),
        (4096, 32, "43.0 164 256 2625 - 61 124"),
        (65_536, 2, "17.0 23 32 17 - 39 51"),
        (65_536, 3, "18.0 28 45 47 80 40 53"),
        (65_536, 4, "19.0 34 60 78 135 41 55"),
        (65_536, 8, "23.0 57 112 251 - 45 64"),
        (65_536, 16, "31.0 104 208 840 - 53 84"),
        (65_536, 32, "47.0 199 384 3047 - 69 132"),
    ];
    for (n, b, bits) in table {
        agree(&format!("n = {n}, b = {b}"), costs(n, b)?.join(" "), bits)?;
    }
    Ok(format!("{} rows", table.len()))
}

pub fn costs_table() -> Result<String> {
    let mut table = Table::new(["n", "b"].into_iter().chain(COLUMNS));
    for (n, bursts) in [(256, &[2, 4, 8][..]), (1024, &[2, 3, 4, 8, 16]), (65_536, &[4, 8, 32])] {
        for &b in bursts {
            table.row([n.to_string(), b.to_string()].into_iter().chain(costs(n, b)?));
        }
    }
    Ok(table.markdown())
}

fn cheng(n: f64, b: f64) -> f64 {
    b * (n / b + 1.0).log2()
}

/// The spec of our code for the same errors, a name, a formula, and its value for n and b.
type Formula = (&'static str, &'static str, &'static str, fn(f64, f64) -> Option<f64>);

const FORMULAS: [Formula; 9] = [
    ("burst", "Formula (1)", "log n + (b − 1) log log n + b − log b", |n, b| {
        Some(n.log2() + (b - 1.0) * n.log2().log2() + b - b.log2())
    }),
    ("burst-cheng", "Cheng 1", "b log(n/b + 1)", |n, b| Some(cheng(n, b))),
    ("burst", "Cheng 2", "n/b + (b − 1) log 3", |n, b| Some(n / b + (b - 1.0) * 3f64.log2())),
    ("burst", "Cheng 3", "2n/b + (b − 1 − n/b) log 3 + 2 log(n/b + 1) − 2", |n, b| {
        let columns = n / b;
        Some(2.0 * columns + (b - 1.0 - columns) * 3f64.log2() + 2.0 * (columns + 1.0).log2() - 2.0)
    }),
    (
        "burst-upto",
        "Corollary 4",
        "(b − 1) log n + (c − 1) log log n + c + log log b, with c = b(b − 1)/2",
        |n, b| {
            let c = b * (b - 1.0) / 2.0;
            Some((b - 1.0) * n.log2() + (c - 1.0) * n.log2().log2() + c + b.log2().log2())
        },
    ),
    (
        "burst-upto",
        "Cheng 1 at every level",
        "log 2n, plus i log(n/i + 1) for each i from 3 to b",
        |n, b| {
            let levels: f64 = (3..=b as u32).map(|level| cheng(n, level.into())).sum();
            Some((2.0 * n).log2() + levels)
        },
    ),
    ("burst-upto", "Bours", "At least n/b", |n, b| Some(n / b)),
    ("burst-window", "Theorem 9", "4 log n + 2 log log n + 6", |n, b| {
        (b == 3.0).then(|| 4.0 * n.log2() + 2.0 * n.log2().log2() + 6.0)
    }),
    ("burst-window", "Theorem 11, corrected", "7 log n + 3 log log n + 10", |n, b| {
        (b == 4.0).then(|| 7.0 * n.log2() + 3.0 * n.log2().log2() + 10.0)
    }),
];

pub fn formulas_table() -> Result<String> {
    let mut table = Table::new(["Compare with", "Source", "Formula", "b = 3", "b = 4", "b = 8"]);
    for (spec, name, formula, value) in FORMULAS {
        let values = [3.0, 4.0, 8.0]
            .map(|b| value(1024.0, b).map_or("-".into(), |bits| format!("{bits:.1}")));
        table.row([format!("`{spec}`"), name.into(), formula.into()].into_iter().chain(values));
    }
    Ok(table.markdown())
}
