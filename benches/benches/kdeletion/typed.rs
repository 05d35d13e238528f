//! The time to repair a typed word.

use anyhow::{Result, ensure};
use benches::{Report, Target};
use codes_channel::Rng;
use kdeletion::{Code, LikelyCode, Read, Typed};

/// The decoder tries every word at the distance that it needs, so a swap and k − 1 substitutions
/// take as long as anything that it repairs or refuses.
pub fn run(report: &mut Report) -> Result<()> {
    let mut rng = Rng::new(1);
    for (q, m, k) in [(10, 12, 2), (32, 39, 2), (32, 26, 3), (64, 64, 3)] {
        let (code, spec) = (Typed::for_message_len(m, q, k)?, format!("typed:q={q},m={m},k={k}"));
        let mut message = rng.word::<[u8]>(m, q);
        message[..2].copy_from_slice(&[0, 1]);
        let mut word = code.encode(&message)?;
        word.swap(0, 1);
        (1..k).for_each(|edit| word[4 * edit] = (word[4 * edit] + 1) % q as u8);
        let repair = || code.decode_reads(&[Read::new(&word[..])], None);
        ensure!(repair()?.0 == message, "{spec} gave a wrong message");
        let target = if k == 2 { Target::AtMost(0.01) } else { Target::None };
        let time = report.time(&spec, repair)?;
        report.seconds(&format!("`{spec}`: slowest repair"), time, target);
    }
    Ok(())
}
