//! Two read heads on a racetrack, t cells apart, both miss a bit when the track shifts too far. The
//! first place where their readings differ reveals the slip, provided that no long stretch of the
//! track has the period 1 or 2. This stores text so that it has none, and reads it through a slip.

use constrained::{
    BitSlice, BitVec, Code, Error, LeastPeriodAvoiding, bits_from_bytes, bytes_from_bits,
};

fn without(track: &BitSlice, position: usize) -> BitVec {
    let mut reading = track.to_bitvec();
    reading.remove(position);
    reading
}

/// The first head lost an earlier bit than the second. Up to their first difference the second is
/// right, and from there on the first is, one place late.
fn merge(first: &BitSlice, second: &BitSlice) -> Option<BitVec> {
    let difference = first.iter().zip(second).position(|(a, b)| a != b)?;
    let mut track = second[..=difference].to_bitvec();
    track.extend_from_bitslice(&first[difference..]);
    Some(track)
}

fn main() -> Result<(), Error> {
    let message = bits_from_bytes(b"\0\0\0\0\0\0\0\0UUUUUUUU racetrack");
    let code = LeastPeriodAvoiding::for_message_len(message.len(), 3)?;
    let track = code.encode(&message)?;
    let spacing = code.window();
    println!("{} bits on {} cells, heads {spacing} cells apart", message.len(), track.len());

    for slip in 0..track.len() - spacing {
        let restored = merge(&without(&track, slip), &without(&track, slip + spacing));
        let (decoded, _) = code.decode(&restored.expect("the readings differ"))?;
        assert_eq!(bytes_from_bits(&decoded), bytes_from_bits(&message));
    }
    println!("Every slip was repaired.");

    let plain = merge(&without(&message, 10), &without(&message, 10 + spacing));
    println!("Without the code, a slip at bit 10 is repaired: {}", plain == Some(message));
    Ok(())
}
