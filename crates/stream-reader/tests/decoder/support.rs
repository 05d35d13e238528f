//! Streams to feed, and the feeding.

use codes_channel::Rng;
use stream_format::{Options, protect};
use stream_reader::{Decoder, Event, State};

/// Random data, and its stream.
pub fn stream_of(len: usize, options: &Options) -> (Vec<u8>, Vec<u8>) {
    let data = Rng::new(len as u64).word::<[u8]>(len, 256);
    let stream = protect(&data, options).unwrap();
    (data, stream)
}

pub fn events(decoder: &mut Decoder) -> Vec<Event> {
    std::iter::from_fn(|| decoder.poll()).collect()
}

/// Feeds all of `bytes`, or as many as the decoder wants.
pub fn feed(decoder: &mut Decoder, mut bytes: &[u8]) -> Vec<Event> {
    let mut all = Vec::new();
    while !bytes.is_empty() && decoder.state() != State::Finished {
        let count = decoder.feed(bytes);
        assert!(count > 0);
        bytes = &bytes[count..];
        all.extend(events(decoder));
    }
    all
}
