//! Stores a key in the order of the charges of flash cells, and reads it back after a cell fails.

use permcodes::{Code, Error, PermCode, bits_from_bytes, bytes_from_bits};

fn main() -> Result<(), Error> {
    let key = b"a 256-bit key kept in cell order";
    let code = PermCode::for_message_len(8 * key.len())?;
    println!("{} bits take {} cells", code.message_len(), code.codeword_len());

    // The codeword lists the cells from the lowest charge to the highest.
    let mut charges = vec![None; code.codeword_len()];
    for (level, cell) in (1..).zip(code.encode(&bits_from_bytes(key))?) {
        charges[cell as usize] = Some(f64::from(level));
    }

    // All cells leak, which keeps their order, and one can no longer be read.
    charges.iter_mut().flatten().for_each(|charge| *charge *= 0.6);
    charges[17] = None;

    let mut readable: Vec<(u32, f64)> =
        (0..).zip(charges).filter_map(|(cell, charge)| Some((cell, charge?))).collect();
    readable.sort_by(|a, b| a.1.total_cmp(&b.1));
    let order: Vec<u32> = readable.into_iter().map(|(cell, _)| cell).collect();

    let (message, repair) = code.decode(&order)?;
    let recovered = bytes_from_bits(&message);
    assert_eq!(recovered, key);
    println!("repaired {repair}: {}", String::from_utf8_lossy(&recovered));
    Ok(())
}
