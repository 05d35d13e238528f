//! What `kdel` spends, and how often a seed works.

use anyhow::{Result, ensure};
use codes_channel::Rng;
use codes_core::bits;
use kdeletion::*;

use crate::suite::agree;

pub fn redundancy() -> Result<String> {
    for (m, k, spent, prime) in [
        (64, 2, 28, 3_803_783),
        (128, 2, 31, 30_430_199),
        (256, 2, 35, 486_886_823),
        (32, 3, 33, 121_721_987),
        (64, 3, 37, 1_947_552_263),
    ] {
        let code = SeededResidue::for_message_len(m, k)?;
        agree("redundancy and prime", (code.codeword_len() - m, code.modulus()), (spent, prime))?;
    }
    Ok("28, 31 and 35 bits for k = 2; 33 and 37 for k = 3".into())
}

/// The front page's table: m, k, the messages behind it, and the percentage of seeds accepted.
const RATES: [(usize, usize, usize, f64); 8] = [
    (1024, 1, 2000, 67.0),
    (64, 2, 2000, 42.0),
    (128, 2, 2000, 32.0),
    (256, 2, 1000, 45.0),
    (32, 3, 600, 32.0),
    (64, 3, 300, 27.0),
    (16, 4, 100, 42.0),
    (32, 4, 40, 30.0),
];

/// The deep run repeats the measurement. The other takes a part of it, and allows for chance.
pub fn acceptance(deep: bool) -> Result<String> {
    let mut found = Vec::new();
    for (m, k, messages, stated) in RATES.into_iter().filter(|&(_, k, ..)| deep || k < 4) {
        let (code, mut rng) = (SeededResidue::for_message_len(m, k)?, Rng::new(1));
        let messages = if deep { messages } else { messages / 10 };
        let mut tried = 0;
        for _ in 0..messages {
            let word = code.encode(&rng.word::<BitSlice>(m, 2))?;
            tried += 1 + bits::load(&word[code.check_len()..][..SeededResidue::SEED_LEN]);
        }
        let percent = 100.0 * messages as f64 / tried as f64;
        let deviation = (stated * (100.0 - stated) / tried as f64).sqrt();
        let allowed = if deep { 0.5 } else { 4.0 * deviation };
        ensure!(
            (percent - stated).abs() <= allowed,
            "m = {m}, k = {k}: {percent:.1}%, not {stated}%"
        );
        found.push(format!("{percent:.0}%"));
    }
    Ok(format!("{}, in line with the front page", found.join(", ")))
}
