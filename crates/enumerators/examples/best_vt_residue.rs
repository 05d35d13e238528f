//! Picks the VT residue for a link that also flips bits: `cargo run --example best_vt_residue 63`.

use enumerators::{CongruenceCode, Distance, DistanceCounter};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let n = std::env::args().nth(1).map_or(Ok(63), |text| text.parse())?;
    let classes =
        DistanceCounter::new(Distance::Hamming).count_residues(&CongruenceCode::vt(n)?)?;
    println!("VT codes of length {n}, the best first, when one bit in 10 000 flips:");
    for class in classes {
        let (a, pairs) = (class.residues[0], class.enumerator);
        let close = pairs.counts().get(2).cloned().unwrap_or_default();
        let bound = pairs.union_bound(1e-4)?;
        println!(
            "a = {a}: {close} pairs two flips apart, decoding fails at most {bound:.3e} of the time"
        );
    }
    Ok(())
}
