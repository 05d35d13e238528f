//! The tests of `insdel-packet`. `cargo xtask verify insdel-packet` adds long random streams.

mod adapters;
mod frames;
mod noise;
mod pauses;
mod repairs;

use codes_channel::Rng;
use insdel_packet::{Counts, Format, Receiver};

fn format(edits: usize, burst: usize) -> Format {
    Format::new(edits).unwrap().with_burst(burst).unwrap()
}

fn frame(format: Format, payload: &[u8]) -> Vec<u8> {
    format.encode(payload, &mut [0; Format::MAX_FRAME_LEN]).unwrap().to_vec()
}

/// A receiver for just this length, in memory that starts dirty.
fn receiver(format: Format, max_payload: usize) -> Receiver<Vec<u8>> {
    let memory = vec![0xA5; format.receiver_memory(max_payload)];
    Receiver::with_memory(format, max_payload, memory).unwrap()
}

/// All payloads in `line`, up to its end.
fn receive<M: AsMut<[u8]>>(mut receiver: Receiver<M>, mut line: &[u8]) -> (Vec<Vec<u8>>, Counts) {
    let mut payloads = Vec::new();
    while let Some(packet) = receiver.receive(&mut line) {
        payloads.push(packet.payload().to_vec());
    }
    assert!(line.is_empty());
    while let Some(packet) = receiver.finish() {
        payloads.push(packet.payload().to_vec());
    }
    (payloads, receiver.counts())
}

fn random_bytes(rng: &mut Rng, len: usize) -> Vec<u8> {
    rng.word::<[u8]>(len, 256)
}
