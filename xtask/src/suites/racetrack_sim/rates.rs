//! Failure rates against those of a separate implementation at P(s) = 1e-6, and against plain
//! Monte Carlo.

use anyhow::{Result, ensure};
use racetrack_sim::{Decoder, Estimate, Noise, Scheme, SchemeKind, ShiftsIn, Study};

use super::study::{self, full_size};
use crate::suite::agree;

const FLIPS: [f64; 5] = [0.0, 1e-9, 1e-8, 1e-7, 1e-6];

/// With shifts only in codewords, for each of [`FLIPS`].
struct Reference {
    kind: SchemeKind,
    decoder: Decoder,
    due: [f64; 5],
    sdc: [f64; 5],
}

const WORDS: [Reference; 3] = [
    Reference {
        kind: SchemeKind::GreenFlag,
        decoder: Decoder::Paper,
        due: [1.0e-9, 5.0e-9, 4.1e-8, 4.0e-7, 4.0e-6],
        sdc: [9.7e-10, 5.8e-8, 5.7e-7, 5.7e-6, 5.7e-5],
    },
    Reference {
        kind: SchemeKind::GreenFlag,
        decoder: Decoder::Strict,
        due: [2.0e-9, 7.0e-8, 6.8e-7, 6.8e-6, 6.8e-5],
        sdc: [2.2e-14, 3.0e-12, 2.9e-11, 2.9e-10, 3.0e-9],
    },
    Reference {
        kind: SchemeKind::Fc1,
        decoder: Decoder::Paper,
        due: [1.0e-9, 1.0e-9, 1.0e-9, 1.2e-9, 2.9e-9],
        sdc: [9.2e-10, 9.2e-10, 9.5e-10, 1.2e-9, 5.9e-9],
    },
];

const ARRAYS: Reference = Reference {
    kind: SchemeKind::Fc2,
    decoder: Decoder::Paper,
    due: [7.9e-15, 3.1e-13, 1.6e-11, 1.5e-9, 1.5e-7],
    sdc: [1.4e-25, 6.8e-21, 3.0e-18, 2.6e-15, 2.6e-12],
};

fn estimate(kind: SchemeKind, decoder: Decoder, p_flip: f64, region: ShiftsIn) -> Result<Estimate> {
    let (scheme, noise) =
        (full_size(kind, decoder)?, Noise::new(1e-6, p_flip)?.with_shifts_in(region));
    match kind {
        SchemeKind::Fc2 => study::estimate(scheme, noise, None),
        _ => Ok(Study::new(scheme, noise)?.with_trials(200_000)?.run()),
    }
}

fn factor(a: f64, b: f64) -> f64 {
    (a / b).max(b / a)
}

fn compare(references: &[Reference]) -> Result<String> {
    let (mut due_factor, mut sdc_factor) = (1f64, 1f64);
    for Reference { kind, decoder, due, sdc } in references {
        for (index, p_flip) in FLIPS.into_iter().enumerate() {
            let ours = estimate(*kind, *decoder, p_flip, ShiftsIn::Codeword)?;
            let (our_due, our_sdc) = (ours.due().probability(), ours.sdc().probability());
            due_factor = due_factor.max(factor(our_due, due[index]));
            sdc_factor = sdc_factor.max(factor(our_sdc, sdc[index]));
            ensure!(
                due_factor <= 2.0 && sdc_factor <= 3.0,
                "{kind}, {decoder}, P(f) = {p_flip:e}: DUE {our_due:.1e}, SDC {our_sdc:.1e}"
            );
        }
    }
    Ok(format!("DUEs within a factor of {due_factor:.2}, SDCs of {sdc_factor:.2}"))
}

pub fn words() -> Result<String> {
    compare(&WORDS)
}

pub fn arrays() -> Result<String> {
    compare(&[ARRAYS])
}

pub fn shifts_anywhere() -> Result<String> {
    let due = estimate(SchemeKind::Fc2, Decoder::Paper, FLIPS[1], ShiftsIn::Anywhere)?.due();
    let found = format!("DUE {:.1e} at P(f) = 1e-9", due.probability());
    ensure!(factor(due.probability(), ARRAYS.due[1]) <= 2.0, found);
    Ok(found)
}

/// Sets the paper decoder's lower limit against the erasure decoder's upper limit.
pub fn erasure_gain() -> Result<String> {
    let mut least = f64::INFINITY;
    for p_flip in [0.0, 1e-9, 1e-6] {
        let due = |decoder| -> Result<_> {
            Ok(estimate(SchemeKind::Fc2, decoder, p_flip, ShiftsIn::Anywhere)?.due().interval())
        };
        least = least.min(due(Decoder::Paper)?.0 / due(Decoder::Erasure)?.1);
        ensure!(least >= 1000.0, "only {least:.0} times fewer DUEs at P(f) = {p_flip:e}");
    }
    Ok(format!("at least {least:.0} times fewer DUEs at P(s) = 1e-6"))
}

/// The stratified rates over runs must meet the intervals of plain Monte Carlo, at noise high
/// enough for that to resolve the detected failures.
pub fn runs(deep: bool) -> Result<String> {
    let short = Scheme::new(SchemeKind::Fc2, 16)?.with_data_tracks(4)?;
    let mut cases = vec![
        (full_size(SchemeKind::Fc1, Decoder::Paper)?, 2e-3, 1e-4, 256, 4_000_000),
        (short, 2e-3, 1e-3, 64, 2_000_000),
    ];
    if deep {
        cases.extend([
            (full_size(SchemeKind::GreenFlag, Decoder::Tolerant)?, 1e-3, 1e-5, 1024, 100_000_000),
            (full_size(SchemeKind::Fc2, Decoder::Paper)?, 1e-4, 1e-4, 256, 1_000_000),
            (full_size(SchemeKind::Fc2, Decoder::Erasure)?, 1e-4, 1e-4, 16, 2_000_000),
        ]);
    }
    let mut ratios = Vec::new();
    for (scheme, p_shift, p_flip, reads, trials) in cases {
        let noise = Noise::new(p_shift, p_flip)?;
        let strata = study::estimate(scheme, noise, Some(reads))?;
        let study = Study::new(scheme, noise)?.with_seek_every(reads)?.with_trials(trials)?;
        let plain = study.with_monte_carlo().run();
        ensure!(
            !strata.is_monte_carlo() && plain.due().is_resolved(),
            "{scheme:?} compares nothing"
        );
        for (ours, theirs) in [(strata.due(), plain.due()), (strata.sdc(), plain.sdc())] {
            let (a, b) = (ours.interval(), theirs.interval());
            ensure!(a.0 <= b.1 && b.0 <= a.1, "{scheme:?}: {a:?} by strata, {b:?} by Monte Carlo");
            if theirs.is_resolved() {
                ratios.push(format!("{:.2}", ours.probability() / theirs.probability()));
            }
        }
    }
    Ok(format!("the intervals meet; ratios {}", ratios.join(" ")))
}

/// The scenarios behind at least 5% of either failure, with their chances and their shares of both.
pub fn scenarios() -> Result<String> {
    let expected = [
        "1 flip | 1 flip: 1.3e-11, 37%, 0%",
        "2 shifts | 1 flip: 9.4e-13, 47%, 0%",
        "1 earlier error + 1 shift | 1 flip: 2.1e-13, 10%, 0%",
        "1 flip | 1 flip | 1 flip: 2.2e-17, 0%, 30%",
        "2 shifts | 1 flip | 1 flip: 2.4e-18, 0%, 54%",
        "1 earlier error + 1 shift | 1 flip | 1 flip: 5.3e-19, 0%, 12%",
    ];
    let scheme = full_size(SchemeKind::Fc2, Decoder::Paper)?;
    let found = study::estimate(scheme, Noise::new(1e-6, 1e-9)?, None)?;
    let mut ours = Vec::new();
    for scenario in found.scenarios() {
        let [due, sdc] = [scenario.due_share(), scenario.sdc_share()].map(|share| 100.0 * share);
        if due.max(sdc) >= 5.0 {
            ours.push(format!("{scenario}: {:.1e}, {due:.0}%, {sdc:.0}%", scenario.probability()));
        }
    }
    agree("scenarios", ours, expected)?;
    Ok(format!("{} scenarios", expected.len()))
}
