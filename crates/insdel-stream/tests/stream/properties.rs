//! Seeded properties of the reader.

use std::io::Read;

use insdel_stream::{Options, Reader, Unit, protect, recover};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::support::*;

fn any_options() -> impl Strategy<Value = Options> {
    let segment_len = proptest::option::of(200..5000usize);
    (-6.0..-1.7, any::<bool>(), prop_oneof![Just(1), 2..40usize], segment_len).prop_map(
        |(exponent, bits, burst, segment_len)| {
            let (unit, size) = if bits { (Unit::Bit, 8.0) } else { (Unit::Byte, 1.0) };
            let error_rate = 10f64.powf(exponent) / size / burst as f64;
            let options = rate(error_rate).with_unit(unit).with_burst(burst).unwrap();
            segment_len.map_or(options, |len| options.with_segment_len(len).unwrap())
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_planned_damage_and_gap_are_survived_in_reads_of_any_size(
        options in any_options(),
        len in 0..12_000usize,
        gap_start: Index,
        read_len in prop_oneof![1..20usize, 20..20_000usize],
        seed: u64,
    ) {
        let data = random(len, seed);
        let mut stream = protect(&data, &options)?;
        let gap = options.plan(len as u64)?.gap();
        let start = gap_start.index(stream.len() - gap);
        stream.drain(start..start + gap);
        let stream = damaged(&stream, &options, 1.0, seed);
        let mut recovered = Vec::new();
        Reader::new(Trickle(&stream, read_len)).read_to_end(&mut recovered)?;
        prop_assert!(recovered == data);
    }

    #[test]
    fn any_damage_gives_the_data_or_an_honest_loss(
        options in any_options(),
        len in 0..12_000usize,
        times in 1.0..30.0,
        stretches in proptest::collection::vec(any::<(Index, Index)>(), 1..6),
        seed: u64,
    ) {
        let data = random(len, seed);
        let stream = protect(&data, &options)?;
        let stretch = |(a, b): &(Index, Index)| {
            let (a, b) = (a.index(stream.len()), b.index(stream.len()));
            &stream[a.min(b)..a.max(b)]
        };
        let spliced = stretches.iter().map(stretch).collect::<Vec<_>>().concat();
        let torn = damaged(&spliced, &options, times, seed);
        match recover(&torn) {
            Ok((recovered, _)) => prop_assert!(recovered == data),
            Err(insdel_stream::Error::NotAStream { .. }) => {}
            Err(_) => drop(assert_loses(&torn, &data)),
        }
    }
}
