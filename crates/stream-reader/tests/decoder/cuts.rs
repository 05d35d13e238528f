//! The events do not depend on how the input is cut.

use codes_channel::{Channel, Rng};
use proptest::prelude::*;
use stream_format::{Options, Unit};
use stream_reader::{Decoder, Order};

use crate::support::*;

fn decoder(kind: usize) -> Decoder<'static> {
    let order = [Order::Sequential, Order::Any][kind % 2];
    match kind / 2 {
        0 => Decoder::whole_input(order),
        1 => Decoder::first_transmission(order),
        _ => Decoder::each_transmission(),
    }
}

/// A few transmissions that may be whole, torn, ruined or repeats, with noise between them.
fn input(seed: u64) -> Vec<u8> {
    let (mut rng, mut input, plain) = (Rng::new(seed), Vec::new(), Options::new());
    let live = plain.with_segment_len(3000).unwrap();
    let choices = [plain, live, plain.with_unit(Unit::Bit), plain.with_compact(true)];
    let mut stream = Vec::new();
    for _ in 0..=rng.below(4) {
        if stream.is_empty() || rng.below(2) == 0 {
            let len = rng.position(300_000) >> rng.below(8);
            stream = stream_of(len, &choices[rng.position(choices.len())]).1;
        }
        let (mut sent, at) = (stream.clone(), rng.position(stream.len()));
        sent.drain(at..at + (rng.position(stream.len() - at) >> rng.below(12)));
        sent.extend(rng.clone().word::<[u8]>(rng.position(300), 256));
        let rate = [0.0, 3e-4, 1e-3, 3e-2][rng.position(4)];
        input.extend(Channel::new(rate, rate, rate).unwrap().link(seed).transmit(&sent[..], 256));
    }
    input
}

/// All events, reports included, as text.
fn decode<'a>(mut decoder: Decoder, pieces: impl Iterator<Item = &'a [u8]>) -> String {
    let mut all: Vec<_> = pieces.flat_map(|piece| feed(&mut decoder, piece)).collect();
    decoder.end();
    all.extend(events(&mut decoder));
    format!("{all:?}")
}

proptest! {
    #[test]
    fn any_cuts_give_the_same_events(
        seed: u64,
        kind in 0..5usize,
        partial: bool,
        lens in prop::collection::vec(prop_oneof![1..4usize, 1..100usize, 1..30_000usize], 1..8),
    ) {
        let (input, new) = (input(seed), || decoder(kind).with_partial(partial));
        let mut rest = &input[..];
        let pieces = lens.iter().cycle().map_while(|&len| {
            rest.split_off(..len.min(rest.len())).filter(|piece| !piece.is_empty())
        });
        prop_assert!(decode(new(), pieces) == decode(new(), [&input[..]].into_iter()));
    }
}
