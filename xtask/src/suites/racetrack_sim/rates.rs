//! Failure rates at P(s) = 1e-6, against those of a separate implementation.

use anyhow::{Result, ensure};
use racetrack_sim::{Decoder, Estimate, Noise, Scheme, SchemeKind, ShiftsIn, Study};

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
    let scheme = Scheme::new(kind, 64)?.with_decoder(decoder)?;
    let trials = if kind == SchemeKind::Fc2 { 1_000_000 } else { 200_000 };
    let study = Study::new(scheme, Noise::new(1e-6, p_flip)?.with_shifts_in(region))?;
    Ok(study.with_trials(trials)?.run())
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
    Ok(format!("at least {least:.0} times fewer DUEs"))
}
