//! What a smaller FC2 array costs in space, and how many more years it is sure to run unharmed.

use racetrack_sim::{Decoder, Error, Noise, Scheme, SchemeKind, Study};

const BYTES_PER_SECOND: f64 = 1e9;
const YEAR: f64 = 365.25 * 86_400.0;

fn main() -> Result<(), Error> {
    let noise = Noise::new(1e-6, 1e-7)?;
    println!("VT length  data tracks  decoder  rate  years to a DUE  years to an SDC");
    for (vt_len, data_tracks) in [(64, 64), (32, 26), (16, 4)] {
        for decoder in [Decoder::Paper, Decoder::Erasure] {
            let scheme = Scheme::new(SchemeKind::Fc2, vt_len)?
                .with_data_tracks(data_tracks)?
                .with_decoder(decoder)?;
            let estimate = Study::new(scheme, noise)?.run();
            let rate = scheme.data_bits() as f64 / (scheme.word_len() * scheme.tracks()) as f64;
            let due = estimate.due().at_upper_limit().seconds_between(BYTES_PER_SECOND)? / YEAR;
            let sdc = estimate.sdc().at_upper_limit().seconds_between(BYTES_PER_SECOND)? / YEAR;
            println!(
                "{vt_len:9}  {data_tracks:11}  {decoder:7}  {rate:.2}  {due:14.1e}  {sdc:15.1e}"
            );
        }
    }
    Ok(())
}
