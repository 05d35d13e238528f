//! Serial numbers as optical barcodes, read by a scanner whose clock slips: it skips some bars and
//! reads others twice. Each label survives any two slips.
//!
//! Run with `cargo run -p kdeletion --example barcodes`.

use kdeletion::{BitVec, Code, Error, SeededResidue, bits_from_bytes, bytes_from_bits};

#[derive(Clone, Copy, Debug)]
enum Slip {
    Skips(usize),
    Doubles(usize),
}

fn scan(label: &BitVec, slips: &[Slip]) -> BitVec {
    let mut bars = label.clone();
    for &slip in slips {
        match slip {
            Slip::Skips(bar) => drop(bars.remove(bar)),
            Slip::Doubles(bar) => bars.insert(bar, label[bar]),
        }
    }
    bars
}

fn main() -> Result<(), Error> {
    use Slip::{Doubles, Skips};

    let code = SeededResidue::for_message_len(64, 2)?;
    let label = code.encode(&bits_from_bytes(b"SN-40721"))?;
    println!("SN-40721 takes {} bars; repeating each bit three times would take 192", label.len());

    let scans: [&[Slip]; 5] = [
        &[],
        &[Skips(80), Skips(3)],
        &[Doubles(55), Skips(20)],
        &[Doubles(61), Doubles(60)],
        &[Skips(75), Doubles(40), Skips(5)],
    ];
    for slips in scans {
        match code.decode(&scan(&label, slips)) {
            Ok((serial, repair)) => {
                let serial = bytes_from_bits(&serial);
                println!("{slips:?}: {} ({repair})", String::from_utf8_lossy(&serial));
            }
            Err(error) => println!("{slips:?}: scan again, {error}"),
        }
    }
    Ok(())
}
