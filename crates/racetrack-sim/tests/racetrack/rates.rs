//! Studies against plain simulation and closed forms.

use std::ops::ControlFlow;
use std::sync::Mutex;

use codes_channel::Rng;
use codes_textbook::observer::assert_cancels;
use racetrack_sim::progress::Progress;
use racetrack_sim::{
    Basis, Decoder, Error, Estimate, Faults, Memory, Noise, Reread, Scheme, SchemeKind, ShiftsIn,
    Study,
};

use crate::{KINDS, assert_refused, random_data};

fn estimate(scheme: Scheme, noise: Noise) -> Estimate {
    Study::new(scheme, noise).unwrap().with_trials(200_000).unwrap().run()
}

/// Shifts and flips that each strike a bit with chance `p`.
pub fn noisy(scheme: &Scheme, p: f64, rng: &mut Rng) -> Vec<Faults> {
    let (len, bits) = (scheme.word_len(), scheme.word_len() * scheme.tracks());
    let mut faults = vec![Faults::NONE; scheme.tracks()];
    for kinds in [[Faults::skip, Faults::repeat], [Faults::flip as fn(_, _) -> _; 2]] {
        let gap = |rng: &mut Rng| ((1.0 - rng.fraction()).ln() / (1.0 - p).ln()) as usize;
        let mut at = gap(rng);
        while at < bits {
            faults[at / len] = kinds[rng.position(2)](faults[at / len], at % len);
            at += 1 + gap(rng);
        }
    }
    faults
}

/// Counts the detected and the silent failures in the second of three arrays.
fn simulate(scheme: Scheme, p: f64, trials: u64) -> [u64; 2] {
    let mut rng = Rng::new(5);
    let mut failures = [0; 2];
    for _ in 0..trials {
        let mut memory = Memory::new(scheme);
        let arrays = [(); 3].map(|()| random_data(&scheme, &mut rng));
        arrays.iter().for_each(|data| memory.push(data).unwrap());
        memory.read(&noisy(&scheme, p, &mut rng)).ok();
        match memory.read(&noisy(&scheme, p, &mut rng)) {
            Ok(data) => failures[1] += u64::from(data != arrays[1]),
            Err(_) => failures[0] += 1,
        }
    }
    failures
}

#[test]
fn studies_agree_with_plain_simulation() {
    const TRIALS: u64 = 100_000;
    let [green_flag, fc1, fc2] = KINDS.map(|kind| Scheme::new(kind, 16).unwrap());
    let fc2 = fc2.with_data_tracks(4).unwrap();
    for (scheme, p) in [
        (green_flag, 5e-3),
        (green_flag.with_decoder(Decoder::Strict).unwrap(), 5e-3),
        (fc1, 1e-2),
        (fc1.with_reread(Reread::AfterDoubleShift), 1e-2),
        (fc2, 2e-3),
        (fc2.with_decoder(Decoder::Erasure).unwrap(), 1e-3),
    ] {
        let estimate = estimate(scheme, Noise::new(p, p).unwrap());
        for (rate, count) in
            [estimate.due(), estimate.sdc()].iter().zip(simulate(scheme, p, TRIALS))
        {
            let expected = rate.probability() * TRIALS as f64;
            let allowed = 4.0 * expected.sqrt() + 1.0;
            assert!((count as f64 - expected).abs() < allowed, "{scheme:?}: {count}, {expected}");
        }
    }
}

#[test]
fn exact_sums_match_closed_forms() {
    let close = |a: f64, b: f64| (a / b - 1.0).abs() < 1e-9;
    let green_flag = Scheme::new(SchemeKind::GreenFlag, 64).unwrap();
    let flips = estimate(green_flag, Noise::new(0.0, 1e-12).unwrap());
    // Two of the six flips in 111000 imitate a shift, and do no harm.
    assert!(close(flips.due().probability(), 4e-12) && close(flips.sdc().probability(), 57e-12));
    assert!(close(flips.sdc().per_bit(), 1e-12));
    assert!(close(flips.sdc().seconds_between(1e9).unwrap(), 125.0));
    assert_eq!(flips.scenarios()[0].basis(), Basis::Exact);
    assert_eq!(flips.scenarios()[0].to_string(), "1 flip");

    let shifts = Noise::new(1e-12, 0.0).unwrap().with_shifts_in(ShiftsIn::Codeword);
    let pairs = estimate(green_flag, shifts);
    assert!(close(pairs.due().probability(), (64 * 63 / 2 / 2) as f64 * 1e-24));
    assert!(close(pairs.scenarios().iter().map(|scenario| scenario.due_share()).sum(), 1.0));
}

#[test]
fn the_tolerant_decoder_survives_every_single_shift() {
    let green_flag = Scheme::new(SchemeKind::GreenFlag, 64).unwrap();
    let noise = Noise::new(1e-9, 0.0).unwrap();
    let due =
        |decoder| estimate(green_flag.with_decoder(decoder).unwrap(), noise).due().probability();
    assert!(due(Decoder::Paper) > 0.5e-9 && due(Decoder::Tolerant) < 70.0 * 70.0 * 1e-18);
}

#[test]
fn monte_carlo_takes_over_from_the_strata() {
    const TRIALS: u64 = 20_000;
    let scheme = Scheme::new(SchemeKind::Fc2, 16).unwrap().with_data_tracks(4).unwrap();
    let found = estimate(scheme, Noise::new(0.01, 0.01).unwrap());
    assert!(found.is_monte_carlo() && found.scenarios().is_empty());
    for (rate, count) in [found.due(), found.sdc()].iter().zip(simulate(scheme, 0.01, TRIALS)) {
        let expected = rate.probability() * TRIALS as f64;
        assert!((count as f64 - expected).abs() < 4.0 * expected.sqrt(), "{count}, {expected}");
    }
    // With every bit flipped, GreenFlag reads 000111, which is no delimiter.
    let green_flag = Scheme::new(SchemeKind::GreenFlag, 64).unwrap();
    assert_eq!(estimate(green_flag, Noise::new(0.0, 1.0).unwrap()).due().probability(), 1.0);
    let wild = estimate(green_flag, Noise::new(1.0, 0.5).unwrap());
    assert!((wild.due().probability() + wild.sdc().probability() - 1.0).abs() < 1e-9);
}

#[test]
fn intervals_hold_the_exact_rate() {
    let (scheme, noise) =
        (Scheme::new(SchemeKind::Fc1, 14).unwrap(), Noise::new(1e-9, 0.0).unwrap());
    let study = Study::new(scheme, noise.with_shifts_in(ShiftsIn::Codeword)).unwrap();
    let exact = study.clone().with_trials(200_000).unwrap().run();
    assert_eq!(exact.scenarios()[0].basis(), Basis::Exact);
    let holds = |&seed: &u64| {
        let sampled = study.clone().with_trials(100_000).unwrap().with_seed(seed).run();
        assert_ne!(sampled.scenarios()[0].basis(), Basis::Exact);
        let (low, high) = sampled.sdc().interval();
        high < 1.02 * low && (low..high).contains(&exact.sdc().probability())
    };
    assert!((0..20).filter(holds).count() >= 17);
}

#[test]
fn threads_do_not_change_the_result() {
    let (scheme, noise) =
        (Scheme::new(SchemeKind::Fc2, 64).unwrap(), Noise::new(1e-6, 1e-9).unwrap());
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| estimate(scheme, noise))
    });
    assert!(one == three && one.trials() <= 200_000);
    assert!(one.scenarios().iter().any(|scenario| scenario.basis() == Basis::Safe));
}

#[test]
fn progress_ends_at_one_and_changes_nothing() {
    let scheme = Scheme::new(SchemeKind::Fc2, 64).unwrap();
    for p in [1e-6, 0.0] {
        let noise = Noise::new(p, p).unwrap();
        let shares = Mutex::new(Vec::new());
        let observer = |_, share| {
            shares.lock().unwrap().push(share);
            ControlFlow::Continue(())
        };
        let study = Study::new(scheme, noise).unwrap().with_trials(200_000).unwrap();
        assert_eq!(
            study.with_progress(Progress::new(&observer)).run(),
            Ok(estimate(scheme, noise))
        );
        let shares = shares.into_inner().unwrap();
        assert!(shares.iter().all(|share| (0.0..=1.0).contains(share)));
        assert_eq!(shares.iter().any(|share| (0.4..0.6).contains(share)), p > 0.0);
        assert_eq!(shares.last(), Some(&1.0));
    }
}

#[test]
fn every_kind_of_study_can_be_cancelled() {
    let scheme = Scheme::new(SchemeKind::Fc1, 16).unwrap();
    let study =
        Study::new(scheme, Noise::new(1e-4, 1e-4).unwrap()).unwrap().with_trials(100_000).unwrap();
    for study in
        [study.clone().with_monte_carlo(), study.clone().with_seek_every(4).unwrap(), study]
    {
        assert_cancels(|observer| {
            let estimate = study.clone().with_progress(Progress::new(observer)).run();
            matches!(estimate, Err(Error::Cancelled(_)))
        });
    }
}

#[test]
fn no_noise_gives_no_failures_and_the_least_gives_some() {
    for scheme in KINDS.map(|kind| Scheme::new(kind, 64).unwrap()) {
        let quiet = estimate(scheme, Noise::new(0.0, 0.0).unwrap());
        assert_eq!([quiet.due().interval(), quiet.sdc().interval()], [(0.0, 0.0); 2]);
        assert_eq!(quiet.due().seconds_between(1.0), Ok(f64::INFINITY));
        assert_refused(quiet.due().seconds_between(f64::NAN), "a positive number");
        let faint = estimate(scheme, Noise::new(1e-30, 1e-30).unwrap()).due();
        assert!(0.0 < faint.interval().0 && faint.interval().1 < 1.2 * faint.probability());
    }
}

#[test]
fn bad_chances_are_refused() {
    for p in [-0.1, 1.5, f64::NAN] {
        assert_refused(Noise::new(p, 0.0), "between 0 and 1");
        assert_refused(Noise::new(0.0, p), "between 0 and 1");
    }
    for scheme in KINDS.map(|kind| Scheme::new(kind, 64).unwrap()) {
        let study = |p_shift, p_flip| Study::new(scheme, Noise::new(p_shift, p_flip).unwrap());
        assert_refused(study(1e-6, 0.0).unwrap().with_seek_every(0), "the least is 1");
        assert_refused(study(1e-200, 0.0), "at least 1e-30");
        assert_refused(study(1e-6, 0.0).unwrap().with_trials(u64::MAX), "the most is");
    }
}
