//! A beacon sends its six-byte address as 255 unnumbered packets of three bytes. One listener hears
//! three of them. Another hears a third of them, among packets of a second beacon.

use rs_insdel::{Code, Error, RsInsdel};

type Packet = [u8; 3];

fn symbol([a, b, c]: Packet) -> u64 {
    u32::from_le_bytes([a, b, c, 0]).into()
}

fn packet(symbol: u64) -> Packet {
    let [a, b, c, ..] = symbol.to_le_bytes();
    [a, b, c]
}

fn send(code: &RsInsdel, address: [Packet; 2]) -> Result<Vec<Packet>, Error> {
    Ok(code.encode(&address.map(symbol))?.into_iter().map(packet).collect())
}

fn listen(code: &RsInsdel, heard: &[Packet]) -> Result<[Packet; 2], Error> {
    let symbols: Vec<u64> = heard.iter().copied().map(symbol).collect();
    let (message, repair) = code.decode(&symbols)?;
    let address = [packet(message[0]), packet(message[1])];
    println!("{} packets give {:02x?} after {repair}", heard.len(), address.as_flattened());
    Ok(address)
}

fn main() -> Result<(), Error> {
    let code = RsInsdel::new(255, 256)?;
    let address = [[0x02, 0x1b, 0x44], [0x11, 0x3a, 0xb7]];
    let ours = send(&code, address)?;
    let theirs = send(&code, [[0x02, 0x9c, 0x07], [0x55, 0x60, 0x01]])?;

    let far = [ours[9], ours[130], ours[131]];
    assert_eq!(listen(&code, &far)?, address);
    // The positions tell the listener where the beacon is in its cycle.
    println!("those were packets {:?}", code.locate(far.map(symbol))?.unwrap_or_default());

    let near: Vec<Packet> = (0..255)
        .filter_map(|slot| match slot % 6 {
            0 => Some(theirs[slot]),
            1 | 4 => Some(ours[slot]),
            _ => None,
        })
        .collect();
    assert_eq!(listen(&code, &near)?, address);
    Ok(())
}
