//! Every method against a count by definition, and the refusals.

use std::ops::ControlFlow;
use std::sync::Mutex;

use codes_channel::{all_words, distance, sample_words};
use codes_textbook::observer::assert_cancels;
use enumerators::Distance::{Hamming, Insdel, Lee, Levenshtein};
use enumerators::progress::Progress;
use enumerators::{
    BigUint, BitSlice, Congruence, CongruenceCode, Distance, DistanceCounter, Error, Method,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn by_definition(words: &[Vec<u64>], q: u64, kind: Distance, width: usize) -> Vec<BigUint> {
    let mut counts = vec![0u64; width];
    for (a, b) in words.iter().flat_map(|a| words.iter().map(move |b| (&a[..], &b[..]))) {
        counts[match kind {
            Hamming => distance::hamming(a, b).unwrap(),
            Lee => distance::lee(a, b, q).unwrap() as usize,
            Insdel => distance::insdel(a, b),
            _ => distance::levenshtein(a, b),
        }] += 1;
    }
    counts.into_iter().map(BigUint::from).collect()
}

fn counts(code: &CongruenceCode, kind: Distance, method: Method) -> Vec<BigUint> {
    DistanceCounter::new(kind).with_method(method).unwrap().count(code).unwrap().counts().to_vec()
}

fn vt(n: usize, a: u64) -> CongruenceCode {
    CongruenceCode::vt(n).unwrap().with_residue(a).unwrap()
}

fn refusal<T: std::fmt::Debug>(result: Result<T, Error>) -> String {
    result.unwrap_err().to_string()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 150,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn linear_codes_agree_with_the_definition(
        q in 2..=7u64,
        n in 1..=7usize,
        rules in prop::collection::vec((prop::array::uniform7(-9..=9i64), 1..=8u64, 0..8u64), 0..=2),
    ) {
        let n = n.min(200u64.ilog(q) as usize);
        let holds = |word: &Vec<u64>| rules.iter().all(|(weights, m, a)| {
            let sum: i64 = word.iter().zip(weights).map(|(&x, h)| x as i64 * h).sum();
            (sum - *a as i64) % *m as i64 == 0
        });
        let words: Vec<_> = all_words::<[u64]>(n, q).filter(holds).collect();
        let congruences = rules.iter().map(|(weights, m, a)| {
            Congruence::linear(weights[..n].to_vec(), *m).unwrap().with_residue(a % m).unwrap()
        });
        let code = CongruenceCode::new(n, q, congruences).unwrap();
        prop_assert_eq!(&code.codewords().unwrap(), &words);
        prop_assert_eq!(code.cardinality().unwrap(), words.len().into());
        for kind in [Hamming, Lee, Insdel, Levenshtein] {
            let found = counts(&code, kind, Method::BruteForce);
            prop_assert_eq!(&found, &by_definition(&words, q, kind, found.len()));
            if matches!(kind, Hamming | Lee) {
                prop_assert_eq!(&found, &counts(&code, kind, Method::CharacterSum));
            }
            // Remark 2: at u = v = 1, the extended enumerator is the plain one.
            let mut plain = vec![BigUint::ZERO; found.len()];
            for term in code.extended_enumerator(kind).unwrap() {
                plain[term.distance] += term.count;
            }
            prop_assert_eq!(plain, found);
        }
    }
}

#[test]
fn the_vt_shortcuts_agree_with_the_general_methods() {
    for (n, a) in (1..=13).flat_map(|n| (0..=n as u64).map(move |a| (n, a))) {
        let code = vt(n, a);
        assert_eq!(
            counts(&code, Hamming, Method::Auto),
            counts(&code, Hamming, Method::BruteForce)
        );
    }
    for (n, a) in [(35, 6), (44, 15), (71, 8), (74, 0)] {
        let code = vt(n, a);
        assert_eq!(counts(&code, Hamming, Method::Auto), counts(&code, Lee, Method::CharacterSum));
    }
}

#[test]
fn long_codes_have_known_answers() {
    let pairs = vt(127, 1).distance_enumerator(Hamming).unwrap();
    assert_eq!(pairs.counts()[2].to_string(), "41870681867224849996469922398830854144");
    let code = vt(209, 35);
    let pairs = code.distance_enumerator(Hamming).unwrap();
    assert_eq!(pairs.counts().iter().sum::<BigUint>(), code.cardinality().unwrap().pow(2));
}

#[test]
fn weight_enumerators_agree_with_a_count_by_residue() {
    for (n, q, m, a) in
        [(1, 2, 2, 1), (11, 2, 12, 4), (69, 2, 70, 14), (70, 2, 9, 2), (40, 5, 12, 7)]
    {
        let mut table = vec![vec![BigUint::ZERO; n + 1]; m];
        table[0][0] += 1u8;
        for position in 1..=n {
            let before = table.clone();
            for (residue, symbol) in (0..m).flat_map(|r| (1..q).map(move |x| (r, x))) {
                let row = &mut table[(residue + position * symbol) % m][1..];
                row.iter_mut().zip(&before[residue]).for_each(|(sum, count)| *sum += count);
            }
        }
        let congruence = Congruence::linear(1..=n as i64, m as u64).unwrap();
        let code =
            CongruenceCode::new(n, q as u64, [congruence]).unwrap().with_residue(a as u64).unwrap();
        assert_eq!(code.weight_enumerator().unwrap(), table[a]);
        assert_eq!(code.cardinality().unwrap(), table[a].iter().sum());
    }
}

#[test]
fn a_long_lee_enumerator_is_a_power() {
    // Without a congruence, each position adds the factor 5 + 10z + 10z².
    let mut power = vec![BigUint::from(1u8)];
    for _ in 0..50 {
        let at =
            |i: usize, back: usize| power.get(i.wrapping_sub(back)).cloned().unwrap_or_default();
        power =
            (0..power.len() + 2).map(|i| at(i, 0) * 5u8 + (at(i, 1) + at(i, 2)) * 10u8).collect();
    }
    assert_eq!(counts(&CongruenceCode::new(50, 5, []).unwrap(), Lee, Method::Auto), power);
}

#[test]
fn functions_define_the_same_codes() {
    let moment = |x: &[u64]| (1..).zip(x).map(|(i, &bit)| -i * bit as i64).sum();
    let congruence = Congruence::from_fn(moment, 17).unwrap().with_residue(14).unwrap();
    let code = CongruenceCode::new(16, 2, [congruence]).unwrap();
    assert_eq!(code.codewords(), vt(16, 3).codewords());
    assert_eq!(code.weight_enumerator(), vt(16, 3).weight_enumerator());
    assert_eq!(code.distance_enumerator(Hamming), vt(16, 3).distance_enumerator(Hamming));
    assert!(code.codewords().unwrap().iter().all(|word| code.contains(&word[..])));
    assert!(!code.contains([0u8; 16].as_slice()) && !code.contains([0u8, 0, 1].as_slice()));
}

#[test]
fn lists_of_any_length_and_alphabet_are_counted() {
    for (n, q) in [(70, 2), (9, 1000), (20, 7)] {
        let mut words: Vec<_> = sample_words::<[u64]>(n, q, 1).take(40).collect();
        for kind in [Hamming, Lee, Insdel, Levenshtein] {
            if kind == Insdel {
                words[0].pop();
            }
            let found =
                DistanceCounter::new(kind).count_words(words.iter().map(|w| &w[..]), q).unwrap();
            assert_eq!(found.counts(), by_definition(&words, q, kind, found.counts().len()));
        }
    }
    let none = DistanceCounter::new(Hamming).count_words::<BitSlice>([], 2).unwrap();
    assert_eq!((none.average(), none.minimum_distance()), (vec![0.0], None));
}

#[test]
fn every_residue_lands_in_its_class() {
    let skewed = CongruenceCode::binary_linear(&[2, 4, 4, 6, 10, 12], 14).unwrap();
    let long = CongruenceCode::binary_linear(&(1..40).collect::<Vec<_>>(), 6).unwrap();
    for (code, kind) in
        [(vt(11, 0), Hamming), (vt(8, 0), Insdel), (skewed, Hamming), (long, Hamming)]
    {
        let classes = DistanceCounter::new(kind).count_residues(&code).unwrap();
        let listed: usize = classes.iter().map(|class| class.residues.len()).sum();
        assert_eq!(listed as u64, code.congruences()[0].modulus());
        assert!(classes[0].enumerator.minimum_distance().is_some());
        for class in classes {
            for a in class.residues {
                let alone = code.clone().with_residue(a).unwrap().distance_enumerator(kind);
                assert_eq!(alone.unwrap(), class.enumerator);
            }
        }
    }
}

#[test]
fn the_union_bound_is_exact_for_two_words_and_a_bound_for_more() {
    let failure = |words: &[Vec<u64>], p: f64| {
        let n = words[0].len();
        let likelihood = |x: &[u64], y: &[u64]| {
            let flips = distance::hamming(x, y).unwrap() as i32;
            p.powi(flips) * (1.0 - p).powi(n as i32 - flips)
        };
        let best = |y: Vec<u64>| words.iter().map(|x| likelihood(x, &y)).fold(0.0, f64::max);
        1.0 - all_words::<[u64]>(n, 2).map(best).sum::<f64>() / words.len() as f64
    };
    for p in [0.0, 0.01, 0.2, 0.5] {
        for n in 1..=6 {
            let words = [vec![0u64; n], vec![1; n]];
            let pairs = DistanceCounter::new(Hamming).count_words(words.iter().map(|w| &w[..]), 2);
            assert!((pairs.unwrap().union_bound(p).unwrap() - failure(&words, p)).abs() < 1e-12);
        }
        let bound = vt(8, 0).distance_enumerator(Hamming).unwrap().union_bound(p).unwrap();
        assert!((failure(&vt(8, 0).codewords().unwrap(), p)..=1.0).contains(&bound));
    }
}

#[test]
fn averages_outlast_the_range_of_floats() {
    let pairs = CongruenceCode::new(1100, 2, []).unwrap().distance_enumerator(Hamming).unwrap();
    assert_eq!(pairs.average()[..3], [1.0, 1100.0, 604_450.0]);
    assert_eq!(pairs.average()[550], f64::INFINITY);
    let middle: f64 = (1..=550).map(|i| (f64::from(550 + i) / f64::from(i)).log10()).sum();
    assert!((pairs.log10_average()[550] - middle).abs() < 1e-9);
}

#[test]
fn progress_reaches_one() {
    for method in [Method::Auto, Method::CharacterSum, Method::BruteForce] {
        let highest = Mutex::new(0.0f64);
        let observer = |_, share: f64| {
            let mut highest = highest.lock().unwrap();
            *highest = highest.max(share);
            ControlFlow::Continue(())
        };
        let counter = DistanceCounter::new(Hamming).with_method(method).unwrap();
        counter.with_progress(Progress::new(&observer)).count(&vt(12, 0)).unwrap();
        assert_eq!(highest.into_inner().unwrap(), 1.0);
    }
}

#[test]
fn every_count_can_be_cancelled() {
    fn cancels<T>(call: impl Fn(Progress) -> Result<T, Error>) {
        assert_cancels(|observer| {
            matches!(call(Progress::new(observer)), Err(Error::Cancelled(_)))
        });
    }
    for method in [Method::Auto, Method::CharacterSum, Method::BruteForce] {
        let counter = DistanceCounter::new(Hamming).with_method(method).unwrap();
        cancels(|progress| counter.with_progress(progress).count(&vt(14, 0)));
        cancels(|progress| counter.with_progress(progress).count_residues(&vt(10, 0)));
    }
    let linear = CongruenceCode::binary_linear(&[3; 60], 1001).unwrap();
    cancels(|progress| linear.weight_enumerator_with_progress(progress));
    cancels(|progress| vt(20, 0).extended_enumerator_with_progress(Hamming, progress));
    cancels(|progress| vt(10, 0).extended_enumerator_with_progress(Levenshtein, progress));
}

#[test]
fn bad_parameters_are_named() {
    assert_eq!(refusal(CongruenceCode::vt(0)), "n = 0 is too small; the least is 1");
    assert!(refusal(CongruenceCode::vt(usize::MAX)).ends_with("the most is 4095"));
    assert!(refusal(vt(5, 0).with_residue(6)).ends_with("for the modulus 6; the most is 5"));
    assert!(refusal(CongruenceCode::binary_linear(&[1], 0)).starts_with("modulus = 0"));
    assert!(
        refusal(CongruenceCode::new(3, 2, vt(5, 0).congruences().to_vec())).contains("5 weights")
    );
    for q in [0, 1, u64::MAX] {
        assert!(refusal(CongruenceCode::new(3, q, [])).starts_with("q = "));
    }
    assert!(
        refusal(DistanceCounter::new(Insdel).with_method(Method::CharacterSum)).contains("Lee")
    );
    let list = |words: [&[u8]; 2]| refusal(DistanceCounter::new(Hamming).count_words(words, 2));
    assert!(list([&[0], &[0]]).contains("repeats") && list([&[0], &[2]]).contains("not below 2"));
    assert!(list([&[0], &[0, 1]]).contains("equal lengths"));
    for p in [-0.1, 0.6, f64::NAN] {
        assert!(
            refusal(vt(5, 0).distance_enumerator(Hamming).unwrap().union_bound(p))
                .starts_with("p = ")
        );
    }
    assert!(vt(5, 0).distance_enumerator(Insdel).unwrap().union_bound(0.1).is_err());
}

#[test]
fn large_jobs_are_refused_with_the_limit() {
    assert!(refusal(vt(4095, 0).distance_enumerator(Insdel)).contains("the most is 2"));
    let extreme = |n, q, m| {
        CongruenceCode::new(n, q, [Congruence::linear(vec![i64::MIN; n], m).unwrap()]).unwrap()
    };
    let opaque = CongruenceCode::new(60, 2, [Congruence::from_fn(|_| 0, 7).unwrap()]).unwrap();
    for code in [
        extreme(4095, 1 << 32, u64::MAX),
        extreme(4095, 2, 1 << 31),
        extreme(1, 1 << 32, 1 << 40),
        opaque,
    ] {
        for kind in [Hamming, Lee, Insdel, Levenshtein] {
            assert!(refusal(code.distance_enumerator(kind)).contains("the limit is"));
            assert!(refusal(code.extended_enumerator(kind)).contains("the limit is"));
            assert!(
                refusal(DistanceCounter::new(kind).count_residues(&code)).contains("the limit is")
            );
        }
        assert!(
            code.cardinality().is_err()
                && code.weight_enumerator().is_err()
                && code.codewords().is_err()
        );
    }
    // The modulus promises a small code, but every word is a codeword.
    let all = CongruenceCode::binary_linear(&[0; 28], 1 << 40).unwrap();
    assert!(refusal(all.distance_enumerator(Hamming)).contains("the limit is"));
    assert!(DistanceCounter::new(Lee).count_words([[0u64, 1].as_slice()], u64::MAX).is_err());
}

#[test]
fn a_class_is_planned_for_by_its_own_size() {
    let with_ones = |ones| CongruenceCode::binary_linear(&[1; 30], 31)?.with_residue(ones);
    let small = with_ones(2).unwrap();
    let words = small.codewords().unwrap();
    assert_eq!(words.len(), 435);
    let pairs = small.distance_enumerator(Insdel).unwrap();
    assert_eq!(pairs.counts(), by_definition(&words, 2, Insdel, 61));
    assert!(refusal(with_ones(15).unwrap().distance_enumerator(Insdel)).contains("the limit is"));
}
