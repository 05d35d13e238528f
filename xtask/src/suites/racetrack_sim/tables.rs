//! The tables of rates in docs/racetrack.md.

use anyhow::Result;
use insdel_report::Table;
use racetrack_sim::Decoder::{Erasure, Paper, Strict, Tolerant};
use racetrack_sim::SchemeKind::{Fc1, Fc2, GreenFlag};
use racetrack_sim::{Heads, Noise, Rate, Reread, System};

use super::study::{estimate, full_size};

fn chance(p: f64) -> String {
    if p == 0.0 { "0".into() } else { format!("{p:e}") }
}

fn spell(rate: Rate, value: fn(&Rate) -> f64) -> String {
    match rate.is_resolved() {
        true => format!("{:.1e}", value(&rate)),
        false => format!("< {:.1e}", value(&rate.at_upper_limit())),
    }
}

fn per_read(rate: Rate) -> String {
    spell(rate, Rate::probability)
}

pub fn words() -> Result<String> {
    let mut table = Table::new([
        "Scheme",
        "Decoder",
        "DUE at P(f) = 0",
        "SDC at 0",
        "DUE at 1e-7",
        "SDC at 1e-7",
    ]);
    for (kind, decoder) in
        [(GreenFlag, Paper), (GreenFlag, Strict), (GreenFlag, Tolerant), (Fc1, Paper)]
    {
        let mut cells = vec![kind.to_string(), format!("`{decoder}`")];
        for p_flip in [0.0, 1e-7] {
            let found = estimate(full_size(kind, decoder)?, Noise::new(1e-6, p_flip)?, None)?;
            cells.extend([found.due(), found.sdc()].map(per_read));
        }
        table.row(cells);
    }
    Ok(table.markdown())
}

pub fn heads() -> Result<String> {
    let sizes = ["Scheme", "Data bits", "Redundancy", "Spacing", "Guard cells"];
    let rates = ["DUE at P(f) = 0", "SDC at 0", "DUE at 1e-9", "SDC at 1e-9"];
    let mut table = Table::new(sizes.into_iter().chain(rates));
    let mut systems = Vec::new();
    for decoder in [Paper, Tolerant] {
        systems.push((
            format!("GreenFlag, `{decoder}`"),
            System::from(full_size(GreenFlag, decoder)?),
        ));
    }
    for (data_bits, count) in [(57, 2), (57, 3), (57, 4), (1000, 2), (1000, 3)] {
        systems.push((format!("{count} heads"), Heads::new(data_bits, count, 1)?.into()));
    }
    for (name, system) in systems {
        let mut cells = vec![name];
        cells.extend([system.data_bits(), system.redundancy_bits()].map(|bits| bits.to_string()));
        let layout = |heads: &Heads| [heads.spacing(), heads.guard_len()].map(|it| it.to_string());
        cells.extend(system.heads().map(layout).unwrap_or_default());
        for p_flip in [0.0, 1e-9] {
            let found = estimate(system.clone(), Noise::new(1e-6, p_flip)?, None)?;
            cells.extend([found.due(), found.sdc()].map(|rate| spell(rate, Rate::per_bit)));
        }
        table.row(cells);
    }
    Ok(table.markdown())
}

/// FC2's two decoders under each noise and rule for seeks. Bold marks where `erasure` is worse.
fn decoders(settings: &[(f64, f64, Option<usize>)]) -> Result<String> {
    let has_seeks = settings.iter().any(|setting| setting.2.is_some());
    let rates = ["DUE, `paper`", "DUE, `erasure`", "SDC, `paper`", "SDC, `erasure`"];
    let mut table =
        Table::new(["P(s)", "P(f)"].into_iter().chain(has_seeks.then_some("N")).chain(rates));
    for &(p_shift, p_flip, seek_every) in settings {
        let noise = Noise::new(p_shift, p_flip)?;
        let paper = estimate(full_size(Fc2, Paper)?, noise, seek_every)?;
        let erasure = estimate(full_size(Fc2, Erasure)?, noise, seek_every)?;
        let mut cells = vec![chance(p_shift), chance(p_flip)];
        cells.extend(seek_every.map(|reads| reads.to_string()));
        for (paper, erasure) in [(paper.due(), erasure.due()), (paper.sdc(), erasure.sdc())] {
            let is_worse = paper.is_resolved() && erasure.probability() > paper.probability();
            let mark = if is_worse { "**" } else { "" };
            cells.extend([per_read(paper), format!("{mark}{}{mark}", per_read(erasure))]);
        }
        table.row(cells);
    }
    Ok(table.markdown())
}

pub fn erasure() -> Result<String> {
    let noises = [
        (1e-6, 0.0),
        (1e-6, 1e-12),
        (1e-6, 1e-9),
        (1e-6, 1e-7),
        (1e-6, 1e-6),
        (1e-5, 1e-9),
        (1e-5, 1e-5),
        (1e-4, 1e-4),
    ];
    decoders(&noises.map(|(p_shift, p_flip)| (p_shift, p_flip, None)))
}

pub fn runs() -> Result<String> {
    decoders(&[256, 4096].map(|reads| (1e-6, 1e-9, Some(reads))))
}

pub fn sizes() -> Result<String> {
    let mut table = Table::new([
        "Options",
        "Data in stored bits",
        "DUE at P(f) = 1e-9",
        "SDC at 1e-9",
        "DUE at 1e-7",
        "SDC at 1e-7",
    ]);
    let (long, short) = (full_size(Fc2, Paper)?, racetrack_sim::Scheme::new(Fc2, 16)?);
    for (options, scheme) in [
        ("None", long),
        ("`--reread`", long.with_reread(Reread::AfterDoubleShift)),
        ("`--vt-len 16`", short),
        ("`--data-tracks 4`", long.with_data_tracks(4)?),
        ("`--vt-len 16 --data-tracks 4`", short.with_data_tracks(4)?),
    ] {
        let share = scheme.data_bits() as f64 / (scheme.word_len() * scheme.tracks()) as f64;
        let mut cells = vec![options.into(), format!("{:.0}%", 100.0 * share)];
        for p_flip in [1e-9, 1e-7] {
            let found = estimate(scheme, Noise::new(1e-6, p_flip)?, None)?;
            cells.extend([found.due(), found.sdc()].map(|rate| spell(rate, Rate::per_bit)));
        }
        table.row(cells);
    }
    Ok(table.markdown())
}
