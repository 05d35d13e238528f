//! A serial port that overruns drops a whole byte from a frame. That is a burst of exactly 8 bits,
//! and a few check bytes bring it back.

use burst::{BurstExactly, Code, Error, bits_from_bytes, bytes_from_bits};

const FRAME_BYTES: usize = 128;

fn main() -> Result<(), Error> {
    let code = BurstExactly::new(8 * FRAME_BYTES, 8)?;
    let payload_bytes = code.message_len() / 8;
    println!("A frame of {FRAME_BYTES} bytes carries {payload_bytes}.");

    let payload: Vec<u8> = b"T=21.5C;".iter().copied().cycle().take(payload_bytes).collect();
    let mut message = bits_from_bytes(&payload);
    message.resize(code.message_len(), false);
    let frame = bytes_from_bits(&code.encode(&message)?);

    for lost in 0..FRAME_BYTES {
        let mut received = frame.clone();
        received.remove(lost);
        let (decoded, _) = code.decode(&bits_from_bytes(&received))?;
        assert_eq!(bytes_from_bits(&decoded)[..payload_bytes], payload);
    }
    println!("Whichever byte is lost, the payload comes back.");

    if let Err(error) = code.decode(&bits_from_bytes(&frame[2..])) {
        println!("With two bytes lost: {error}.");
    }
    Ok(())
}
