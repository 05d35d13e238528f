//! How often a 256-byte packet crosses a serial link with no error, one error, or more. The last
//! figure is what a single-error code would lose.

use codes_channel::{Channel, Error, ErrorClass, ErrorModel, Rng};

const PACKETS: usize = 100_000;

fn main() -> Result<(), Error> {
    let mut link = Channel::new(2e-4, 1e-4, 1e-4)?.link(1);
    let one_error = ErrorModel::from(ErrorClass::Indels(1)).or(ErrorClass::Substitutions(1));
    let mut rng = Rng::new(2);
    let (mut clean, mut single) = (0, 0);
    for _ in 0..PACKETS {
        let sent = rng.word::<[u8]>(256, 256);
        let received = link.transmit(&*sent, 256);
        if received == sent {
            clean += 1;
        } else if one_error.explains(&*sent, &*received) {
            single += 1;
        }
    }
    println!("{} bytes lost and {} gained", link.deletions(), link.insertions());
    println!("{clean} packets clean, {single} with one error, {} worse", PACKETS - clean - single);
    Ok(())
}
