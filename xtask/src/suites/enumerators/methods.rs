//! The fast methods against slow ones.

use anyhow::Result;
use codes_channel::Rng;
use enumerators::Distance::{Hamming, Lee};
use enumerators::{BigUint, Congruence, CongruenceCode, DistanceCounter, Method};

use super::vt;
use crate::suite::agree;

/// Compares all residues of each length, counted by `method`, with the default.
fn all_residues(lengths: impl Iterator<Item = usize>, method: Method) -> Result<usize> {
    let (counter, mut codes) = (DistanceCounter::new(Hamming), 0);
    for n in lengths {
        let (code, slow) = (vt(n, 0)?, counter.with_method(method)?);
        agree(&format!("n = {n}"), counter.count_residues(&code)?, slow.count_residues(&code)?)?;
        codes += n + 1;
    }
    Ok(codes)
}

pub fn vt_brute_force(deep: bool) -> Result<String> {
    let longest = if deep { 20 } else { 18 };
    let codes = all_residues(1..=longest, Method::BruteForce)?;
    Ok(format!("all {codes} VT codes up to n = {longest}"))
}

/// Theorem 1 treats each residue by itself, and Algorithm 2 one for each gcd.
pub fn gcd_decides(deep: bool) -> Result<String> {
    let longest = if deep { 140 } else { 64 };
    let codes = all_residues((1..=longest).chain([100, 127]), Method::CharacterSum)?;
    Ok(format!("{codes} VT codes: n up to {longest}, 100 and 127"))
}

/// Counts pairs of words, a position at a time, by both residues and their distance.
pub fn vt_by_residues() -> Result<String> {
    for n in (19..=40).chain([63]) {
        let m = n + 1;
        let mut table = vec![vec![0u128; m]; m * m];
        table[0][0] = 1;
        for position in 1..=n {
            let before = table.clone();
            for (cell, counts) in before.iter().enumerate() {
                for (x, y) in [(0, 1), (1, 0), (1, 1)] {
                    let to = (cell / m + x * position) % m * m + (cell + y * position) % m;
                    table[to][x ^ y..].iter_mut().zip(counts).for_each(|(sum, add)| *sum += add);
                }
            }
        }
        for a in 0..m {
            let expected: Vec<_> = table[a * m + a].iter().copied().map(BigUint::from).collect();
            let pairs = vt(n, a as u64)?.distance_enumerator(Hamming)?;
            agree(&format!("VT_{a}({n})"), pairs.counts(), expected)?;
        }
    }
    Ok("every residue for n = 19 to 40 and 63".into())
}

pub fn theorem_1(deep: bool) -> Result<String> {
    let (mut rng, codes) = (Rng::new(1), if deep { 10_000 } else { 1000 });
    for _ in 0..codes {
        let q = 2 + rng.below(8);
        let n = 1 + rng.position(4096u64.ilog(q) as usize);
        let mut congruences = Vec::new();
        for _ in 0..=rng.below(3) {
            let modulus = 1 + rng.below(if congruences.is_empty() { 13 } else { 4 });
            let weights = (0..n).map(|_| rng.below(41) as i64 - 20);
            let congruence = Congruence::linear(weights, modulus)?;
            congruences.push(congruence.with_residue(rng.below(modulus))?);
        }
        let code = CongruenceCode::new(n, q, congruences)?;
        for distance in [Hamming, Lee] {
            let by = |method| DistanceCounter::new(distance).with_method(method)?.count(&code);
            agree(&format!("{code:?}"), by(Method::CharacterSum)?, by(Method::BruteForce)?)?;
        }
    }
    Ok(format!("{codes} random codes, q up to 9, up to 3 congruences, Hamming and Lee"))
}
