//! What the planner promises, and what it refuses.

use insdel_stream::{Options, Plan, Unit, WriteError as Error, protect};

use crate::support::*;

#[test]
fn a_plan_has_the_length_of_its_stream() {
    let full = segment_len(&rate(1e-2));
    for (options, lens) in
        [(rate(1e-2), [0, 1, full, full + 1]), (segments_of(500), [0, 499, 500, 1501])]
    {
        for len in lens {
            let (data, plan) = (vec![1; len], options.plan(len as u64).unwrap());
            let stream = protect(&data, &options).unwrap();
            assert_eq!(stream.len() as u64, plan.protected_len());
            assert_eq!(assert_recovers(&stream, &data, plan).segments(), plan.segments());
        }
    }
}

#[test]
fn the_default_rate_is_the_same_damage_in_both_units() {
    assert_eq!(
        [Unit::Byte, Unit::Bit].map(|unit| Options::new().with_unit(unit).error_rate()),
        [1e-3, 1.25e-4]
    );
}

#[test]
fn small_inputs_get_a_wider_margin_and_a_shorter_gap() {
    let plans = [3000, 100_000, 3_000_000].map(|len| Options::new().plan(len).unwrap());
    assert!(plans.is_sorted_by(|a, b| a.overhead() > b.overhead()));
    assert_eq!(plans.map(|plan| plan.gap()), [93, 3125, 16 * KIB]);
}

#[test]
fn a_given_gap_holds_at_every_place() {
    let data = random(200, 1);
    for (error_rate, gap) in [(0.0, 1), (0.0, 1000), (1e-3, 700)] {
        let stream = protect(&data, &rate(error_rate).with_gap(gap).unwrap()).unwrap();
        for at in 0..=stream.len() - gap {
            assert_recovers(&[&stream[..at], &stream[at + gap..]].concat(), &data, (gap, at));
        }
    }
}

#[test]
fn the_extremes_are_met() {
    for options in [
        rate(0.08),
        rate(0.01).with_unit(Unit::Bit),
        rate(1e-7).with_burst(Options::MAX_BURST).unwrap(),
        rate(1e-4).with_burst(1000).unwrap(),
        rate(1e-6).with_gap(Options::MAX_GAP).unwrap(),
        rate(f64::MIN_POSITIVE),
        segments_of(1),
    ] {
        let data = random(100, 1);
        assert_recovers(
            &damaged(&protect(&data, &options).unwrap(), &options, 1.0, 1),
            &data,
            options,
        );
    }
}

#[test]
fn impossible_settings_are_refused_with_their_values() {
    let options = Options::new();
    let planned = |options: Options| options.plan(10).map(|_| options);
    for (result, message) in [
        (options.with_error_rate(1.0), "error rate = 1 does not work"),
        (options.with_error_rate(-0.1), "error rate = -0.1"),
        (options.with_error_rate(f64::NAN), "error rate = NaN"),
        (options.with_burst(0), "burst = 0 is too small; the least is 1"),
        (options.with_burst(usize::MAX), "the most is 65536"),
        (options.with_gap(usize::MAX), "the most is 8388608"),
        (options.with_segment_len(0), "segment = 0 is too small"),
        (options.with_segment_len(usize::MAX), "the most is 4194304"),
        (planned(rate(0.3)), "error rate = 3e-1 a byte does not work"),
        (planned(rate(0.999).with_unit(Unit::Bit)), "a bit does not work"),
        (planned(rate(1e-2).with_burst(5000).unwrap()), "for burst = 5000"),
        (planned(rate(5e-2).with_gap(8 * MIB).unwrap()), "gap = 8388608"),
        (options.plan(Plan::MAX_DATA_LEN + 1).map(|_| options), "data length = 281474976710656"),
    ] {
        let Err(Error::Parameter(error)) = result else { panic!("{message}: {result:?}") };
        assert!(error.to_string().contains(message), "{error}");
    }
}
